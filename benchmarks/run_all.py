"""Runs every benchmark, or those named, and prints the table of docs/benchmarks.md."""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    print("| Figure | Measured | Target |\n|---|---|---|", flush=True)
    scripts = sorted(Path(__file__).parent.glob("bench_*.py"))
    chosen = [script for script in scripts if not sys.argv[1:] or script.stem.removeprefix("bench_") in sys.argv[1:]]
    sys.exit(max(subprocess.run([sys.executable, script], check=False).returncode for script in chosen))
