"""Rebuilds reference_data/trends from the Compendium: python scripts/fit_shipped_models.py path/to/allMASTER.csv"""

import hashlib
import shutil
import sys
import tempfile
from pathlib import Path

import ccscurate
from ccscurate.library import compendium

SOURCE = f"Unified CCS Compendium at commit {compendium.COMMIT[:7]}. {compendium.CITATION}"
TARGET = Path(__file__).resolve().parents[1] / "reference_data" / "trends"

if __name__ == "__main__":
    if len(sys.argv) != 2 or hashlib.sha256(Path(sys.argv[1]).read_bytes()).hexdigest() != compendium.SHA256:
        sys.exit(f"Give the path of an unchanged copy of {compendium.URL}")
    for method in ("calibrated", "published"):
        with tempfile.TemporaryDirectory() as folder:
            print(ccscurate.fit_trends(sys.argv[1], method=method, source=SOURCE, out=folder, report=False))
            shutil.copyfile(Path(folder, "models.json"), TARGET / f"{method}.json")
