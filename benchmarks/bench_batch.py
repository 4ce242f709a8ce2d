"""`calibrate batch` and `calibrate stepped`, as whole processes, against a pandas loop that only reads and writes.

Usage: bench_batch.py [RUNS]. The runs are copies of the real single-field samples, with a tune run for every 25.
"""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pyarrow as pa
from harness import SHARED, command, seconds, show
from pyarrow import csv

SINGLE, STEPPED = SHARED / "calibration/drift_single_field", SHARED / "calibration/drift_stepped_field"
AUTOCCS_STEPPED_PER_LOOP = 1.3


def make_runs(folder: Path, count: int) -> None:
    rows = []
    for name in ("features", "frames"):
        (folder / name).mkdir()
    for number in range(count):
        kind, polarity = "AgTune" if number % 50 < 2 else "Dorrestein", ("POS", "Neg")[number % 2]
        run, pattern = f"run{number:04}_{polarity}", f"{kind}*_{polarity}_*"
        shutil.copyfile(next((SINGLE / "IV_Features_csv").glob(pattern)), folder / f"features/{run}.csv")
        shutil.copyfile(next((SINGLE / "IV_ImsMetadata").glob(pattern)), folder / f"frames/{run}_FrameMetadata.txt")
        rows.append((run, polarity, kind, number))
    runs = pd.DataFrame(rows, columns=["RawFileName", "IonPolarity", "SampleType", "AcquiredTime"])
    runs.to_csv(folder / "runs.csv", index=False)
    runs.head(count // 5).to_csv(folder / "fifth.csv", index=False)


def pandas_loop(folder: Path) -> None:
    (folder / "loop").mkdir()
    for path in sorted((folder / "features").iterdir()):
        pd.read_csv(path).to_csv(folder / "loop" / path.name, index=False)


def arrow_loop(folder: Path) -> None:
    """The least that any tool must do: parse three columns, pass the others on as text, and write, on all cores."""

    def copy(path: Path) -> None:
        types = dict.fromkeys(pd.read_csv(path, nrows=0).columns, pa.string())
        types |= dict.fromkeys(("Peak m/z", "Peak RT", "Peak charge"), pa.float64())
        table = csv.read_csv(path, csv.ReadOptions(use_threads=False), None, csv.ConvertOptions(column_types=types))
        csv.write_csv(table, folder / "loop" / path.name)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(copy, (folder / "features").iterdir()))


def batch(folder: Path, runs: str, out: str) -> tuple[float, float]:
    return command(
        *("calibrate", "batch", "--runs", folder / runs, "--features", folder / "features", "--platform", "dt"),
        *("--frame-metadata", folder / "frames", "--calibrants", "tune-mix", "-o", folder / out),
    )


def stepped(folder: Path) -> float:
    return command(
        *("calibrate", "stepped", "--features", STEPPED / "IV_Features_csv", "--length", 78.236),
        *("--frame-metadata", STEPPED / "IV_ImsMetadata", "--targets", STEPPED / "TargetList_NeutralMass.csv"),
        *("-o", folder / "stepped"),
    )[0]


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        make_runs(folder, count)
        loop = seconds(lambda: pandas_loop(folder))
        floor = seconds(lambda: arrow_loop(folder))
        shutil.rmtree(folder / "loop")
        fifth_mb = batch(folder, "fifth.csv", "fifth")[1]
        repeats = []
        for _ in range(3):
            shutil.rmtree(folder / "whole", ignore_errors=True)
            repeats.append(batch(folder, "runs.csv", "whole"))
        whole, whole_mb = sorted(repeats)[1]
        what = f"`calibrate batch`: {count} runs"
        show(f"{what}, whole process, speed against a pandas loop", loop / whole, "×", at_least=8)
        show("For scale: a bare, threaded pyarrow copy of them, speed against that loop", loop / floor, "×")
        show(f"{what}, peak memory", whole_mb, "MB", at_most=500)
        show(f"`calibrate batch`: {count // 5} runs, peak memory", fifth_mb, "MB", at_most=500)
        speed = AUTOCCS_STEPPED_PER_LOOP * loop * 500 / count / stepped(folder)
        show("`calibrate stepped`: the real job, speed against AutoCCS's 1.3 loops", speed, "×", at_least=10)


if __name__ == "__main__":
    if not SINGLE.is_dir():
        sys.exit("This benchmark needs ../shared/data, the folder of real files.")
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
