"""`annotate` on simulated features and a simulated library. An argument scales both sizes, such as 0.1."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import fresh, seconds, show

N_FEATURES, N_ENTRIES = 1_000_000, 200_000


def simulate(folder: Path, scale: float) -> None:
    """Entries come in groups of four isomers. Half of the features are noisy copies of entries."""
    random = np.random.default_rng(1)
    n, m = int(N_FEATURES * scale), int(N_ENTRIES * scale)
    mz = np.repeat(random.uniform(100, 1200, m // 4), 4)
    negative = np.repeat(random.random(m // 4) < 0.4, 4)
    library = pd.DataFrame(
        {
            "name": [f"Simulated compound {number}" for number in range(m)],
            "formula": [f"C{5 + i % 60}H{8 + i % 97}N{1 + i % 7}O{1 + i % 13}" for i in np.arange(m) // 4],
            "adduct": np.where(negative, "[M-H]-", "[M+H]+"),
            "charge": np.where(negative, -1, 1),
            "mz": mz.round(5),
            "ccs": (11 * mz**0.48 * random.normal(1, 0.04, m)).round(2),
            "class": [f"Simulated class {number % 80}" for number in range(m)],
        }
    )
    library.to_csv(folder / "library.csv", index=False)
    copies = library.iloc[random.integers(m, size=n)].reset_index(drop=True)
    mz = np.where(random.random(n) < 0.5, copies["mz"] * random.normal(1, 2e-6, n), random.uniform(100, 1200, n))
    features = {
        "feature": np.arange(n),
        "mz": mz.round(5),
        "ccs": (copies["ccs"] * (mz / copies["mz"]) ** 0.48 * random.normal(1, 0.007, n)).round(2),
        "charge": copies["charge"],
        "rt_min": random.uniform(0, 20, n).round(3),
        "intensity": random.integers(100, 10**7, n),
    }
    pd.DataFrame(features).to_csv(folder / "features.csv", index=False)


def ours(folder: Path) -> float:
    from ccscurate import annotate

    return seconds(lambda: annotate(folder / "features.csv", folder / "library.csv", out=folder / "out"))


def baseline(folder: Path) -> float:
    result = folder / "out" / "annotations.csv"
    return seconds(lambda: pd.read_csv(result, low_memory=False).to_csv(folder / "copy.csv", index=False))


def main(scale: float = 1) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        fresh(simulate, folder, scale)
        time, peak = fresh(ours, folder)
        reference, _ = fresh(baseline, folder)
    what = f"`annotate`: {N_FEATURES * scale:,.0f} features against {N_ENTRIES * scale:,.0f} entries, with the report"
    show(f"{what}, against a pandas read and write of the result", time / reference, "×", at_most=2)
    show("`annotate`: peak memory", peak, "MB", at_most=2000)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
