"""Trends of the series that the library's example imports."""

from __future__ import annotations

from pathlib import Path

from ccscurate.examples import Example
from ccscurate.workflows.trends import evaluate_trends, fit_trends

ORDER = 70
_LIBRARY, _TABLE = "results/library/library.db", "inputs/simulated_series.csv"


def build(folder: Path) -> list[Example]:
    fitted, evaluated = "results/trends", "results/evaluate"
    fit_trends(folder / _LIBRARY, out=folder / fitted)
    evaluate_trends(folder / _TABLE, out=folder / evaluated)
    return [
        Example(
            "Fit class trends",
            "How CCS grows with mass in each class of your library, with intervals for the filter.",
            f"ccscurate trends fit {_LIBRARY} -o {fitted}",
            f"{fitted}/report.html",
        ),
        Example(
            "Test the trends",
            "Whether a 99 % interval holds 99 % of compounds that it has not seen.",
            f"ccscurate trends evaluate {_TABLE} -o {evaluated}",
            f"{evaluated}/report.html",
        ),
    ]
