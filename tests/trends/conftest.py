import numpy as np
import pandas as pd
import pytest

# Each simulated class: the factor and the exponent of its power law, and its relative scatter.
CLASSES = {"Loose": (9.0, 0.53, 0.01), "Compact": (16.0, 0.40, 0.03), "Middle": (12.0, 0.46, 0.02)}


@pytest.fixture(scope="session")
def simulate():
    """Makes ``n`` simulated compounds of each class, with one ion each."""

    def simulate(n, seed=0):
        random, parts = np.random.default_rng(seed), []
        for name, (a, k, scatter) in CLASSES.items():
            mz = random.uniform(200, 900, n)
            ccs = a * mz**k * random.normal(1, scatter, n)
            parts.append(pd.DataFrame({"name": [f"{name} {i}" for i in range(n)], "mz": mz, "ccs": ccs, "class": name}))
        return pd.concat(parts, ignore_index=True).assign(charge=1)

    return simulate
