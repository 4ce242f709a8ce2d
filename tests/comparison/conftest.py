import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def simulate():
    """``simulate(n, bias, ...)`` gives a table and its reference. ``bias`` is a function of CCS′, in %."""

    def simulate(n, bias=lambda size: 0 * size, sd=0.0, seed=0, adduct="[M+H]+"):
        random = np.random.default_rng(seed)
        mz = np.linspace(150, 900, n)
        ccs = 10.5 * np.sqrt(mz) * random.normal(1, 0.02, n)
        reference = pd.DataFrame({"name": [f"ion {i}" for i in range(n)], "adduct": adduct, "mz": mz, "ccs": ccs})
        size = ccs * np.sqrt(mz * 28.0134 / (mz + 28.0134))
        return reference.assign(ccs=ccs * (1 + (bias(size) + random.normal(0, sd, n)) / 100)), reference

    return simulate
