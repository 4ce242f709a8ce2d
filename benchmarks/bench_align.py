"""Warping, against dtaidistance's warping_path_fast with a 5 % window; and the memory for 100 long separations."""

import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
from harness import SHARED, command, fresh, seconds, show
from pyarrow import csv

from ccscurate.examples.separations import drifting, simulate_matrix

REAL = SHARED / "alignment" / "tunemix_50_separations.txt"


def simulate(scans: int, count: int) -> np.ndarray:
    centres = scans * np.array([0.14, 0.28, 0.36, 0.46, 0.56, 0.66, 0.78])
    heights = np.array([1200, 900, 900, 800, 350, 400, 230])
    return simulate_matrix(scans, drifting(centres, count, 0.02), centres / 110, heights, baseline=0.05)


def ours(counts: np.ndarray) -> float:
    """All that `align` does short of writing files, for each separation that has signal."""
    from ccscurate import align

    return seconds(lambda: align(counts, reference=27), repeats=3) / counts.any(axis=0).sum()


def baseline(counts: np.ndarray) -> float:
    from dtaidistance import dtw

    reference, sample = (np.array(counts[:, at], float) for at in (26, 10))
    return seconds(lambda: dtw.warping_path_fast(sample, reference, window=len(counts) // 20), repeats=3)


if __name__ == "__main__":
    data = np.loadtxt(REAL, np.int64) if REAL.exists() else simulate(22_000, 50)
    kind = "real" if REAL.exists() else "simulated"
    ratio = fresh(baseline, data)[0] / fresh(ours, data)[0]
    show(f"`align`: speed per {kind} separation of 22,000 scans, against `dtaidistance`", ratio, "×", at_least=10)
    with tempfile.TemporaryDirectory() as folder:
        path, large = Path(folder, "separations.txt"), simulate(220_000, 100)
        table = pa.table({str(at): large[:, at] for at in range(100)})
        csv.write_csv(table, path, csv.WriteOptions(include_header=False, delimiter="\t"))
        _, peak = command("align", path, "-o", Path(folder, "aligned"))
        show("`align`: the whole command on 100 separations of 220,000 scans, peak memory", peak, "MB", at_most=1000)
