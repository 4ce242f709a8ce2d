"""Figures that the reports on features share."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ccscurate.report.plots import BLUE, GREY

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BINS = {"0": 0, "1": 1, "2": 2, "3": 3, "4–5": 4, "6–10": 6, "11–20": 11, "21–50": 21, "over 50": 51}
_MOST_POINTS = 10_000


def draw_shrinkage(before: np.ndarray, after: np.ndarray, names: tuple[str, str], figure: Figure) -> None:
    """How many candidates the features have before and after a step. Features that never had one are left out."""
    axes = figure.subplots()
    edges, had_some = np.array(list(_BINS.values())), before > 0
    shown = max(4, int(np.searchsorted(edges, before.max(), "right")))
    for counts, name, colour, shift in ((before, names[0], GREY, -0.2), (after, names[1], BLUE, 0.2)):
        heights = np.bincount(np.searchsorted(edges, counts[had_some], "right") - 1, minlength=shown)
        bars = axes.bar(np.arange(shown) + shift, heights, 0.4, color=colour, label=name)
        axes.bar_label(bars, [f"{height:,}" if height else "" for height in heights], fontsize=8)
    axes.set_xticks(range(shown), list(_BINS)[:shown])
    axes.set(xlabel="Candidates of one feature", ylabel="Features")
    axes.locator_params("y", integer=True)
    axes.margins(y=0.12)
    axes.grid(False, axis="x")
    figure.legend(loc="outside right upper")


def thinned(points: pd.DataFrame) -> pd.DataFrame:
    """Evenly spaced rows, few enough to draw quickly."""
    return points.iloc[:: len(points) // _MOST_POINTS + 1]
