"""Two simulated tables of 200,000 rows matched and summarised, against a pandas read and merge of them."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from harness import command, ratio, seconds, show

from ccscurate import compare

ROWS = int(sys.argv[1]) if len(sys.argv) > 1 else 200_000
ADDUCTS = ["[M+H]+", "[M+Na]+", "[M+NH4]+", "[M-H]-"]
BASELINE = "import sys, pandas; pandas.read_csv(sys.argv[1]).merge(pandas.read_csv(sys.argv[2]), on=['name', 'adduct'])"


def simulate(folder: Path, *, inchikeys: bool) -> list[Path]:
    """Each table lacks a tenth of the other's ions, and has its rows in another order."""
    random, size = np.random.default_rng(0), ROWS * 11 // 10
    mz = random.uniform(100, 1200, size)
    ions = pd.DataFrame(
        {
            "name": [f"Compound {number}" for number in range(size)],
            "adduct": random.choice(ADDUCTS, size),
            "class": random.choice([f"Class {number}" for number in range(40)], size),
            "mz": mz.round(4),
            "ccs": (11 * np.sqrt(mz) * random.normal(1, 0.03, size)).round(2),
        }
    )
    if inchikeys:
        letters = random.integers(ord("A"), ord("Z") + 1, (size, 14), np.uint8)
        ions["inchikey"] = [f"{row.tobytes().decode()}-UHFFFAOYSA-N" for row in letters]
    measured = ions.assign(ccs=(ions["ccs"] * random.normal(0.994, 0.006, size)).round(2))
    paths = [folder / "measured.csv", folder / "reference.csv"]
    measured.head(ROWS).sample(frac=1, random_state=0).to_csv(paths[0], index=False)
    ions.tail(ROWS).to_csv(paths[1], index=False)
    return paths


def read_and_merge(first: Path, second: Path) -> pd.DataFrame:
    return pd.read_csv(first).merge(pd.read_csv(second), on=["name", "adduct"])


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for what, inchikeys in (("InChIKey", True), ("name", False)):
            paths = simulate(folder, inchikeys=inchikeys)
            assert len(compare(*paths).pairs) == len(read_and_merge(*paths))
            slower = ratio(partial(compare, *paths), partial(read_and_merge, *paths), 9)
            show(f"`compare`: 200,000 rows by {what}, against a pandas read and merge", slower, "×", at_most=5)
        baseline = seconds(partial(subprocess.run, [sys.executable, "-c", BASELINE, *paths], check=True), 2)
        arguments = ("compare", paths[0], "--reference", paths[1], "-o", folder / "out")
        elapsed, peak = min(command(*arguments, "--no-report") for _ in range(2))
        show("`compare`: the whole command, against a script that reads and merges", elapsed / baseline, "×", at_most=5)
        show("`compare`: peak memory", peak, "MB")
        command(*arguments)
        show("`compare`: size of the report", (folder / "out" / "report.html").stat().st_size / 1e6, "MB", at_most=10)


if __name__ == "__main__":
    main()
