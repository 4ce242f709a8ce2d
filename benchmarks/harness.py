"""What the benchmarks share. A speed is a ratio to a baseline that was timed in the same run."""

from __future__ import annotations

import multiprocessing
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The shortest of several runs. Caches stay warm between them: use `fresh` where that would flatter."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def ratio(work: Callable[[], object], baseline: Callable[[], object], rounds: int) -> float:
    """The median ratio of times, with the two taking turns so that a busy spell of the machine slows both."""
    return statistics.median(seconds(work) / seconds(baseline) for _ in range(rounds))


def fresh(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """What a module-level function returns in a new process, and that process's peak memory in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, arguments).result()


def command(*arguments: object) -> tuple[float, float]:
    """Seconds and peak MB of a whole ``ccscurate`` process, start-up included."""
    import psutil

    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "ccscurate", *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        try:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
        except psutil.Error:
            continue
    if process.returncode not in (0, 1):
        raise RuntimeError(f"ccscurate {arguments[0]} failed")
    return time.perf_counter() - start, peak / 1e6


def show(what: str, value: float, unit: str, *, at_most: float | None = None, at_least: float | None = None) -> None:
    """Print a figure, with its target if it has one, as a row of a Markdown table."""
    target = ""
    if at_most is not None:
        target = f"at most {at_most:,g} {unit}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        target = f"at least {at_least:,g} {unit}: {'met' if value >= at_least else 'MISSED'}"
    print(f"| {what} | {value:,.{0 if value >= 100 else 2}f} {unit} | {target} |", flush=True)


def _with_peak(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, float]:
    return function(*arguments), _peak_bytes() / 1e6


def _peak_bytes() -> int:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":  # ru_maxrss would include the parent's memory at the fork
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
