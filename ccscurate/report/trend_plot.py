"""Draws groups' trends with their bands, in small panels."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from ccscurate.report.plots import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, Plot, label
from ccscurate.schemas.trends import Group, TrendModels
from ccscurate.trends.bands import band

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Panel = TypeVar("_Panel")
_ACROSS, _PER_FIGURE, _HEIGHT = 3, 12, 2.5
_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, GREY)


def panel_plots(caption: str, panels: Sequence[_Panel], draw: Callable[[Axes, _Panel], None]) -> list[Plot]:
    """Small panels, a dozen to a figure."""
    pages = [panels[start : start + _PER_FIGURE] for start in range(0, len(panels), _PER_FIGURE)]
    return [
        Plot(caption, partial(_draw_page, page, draw), (9, _HEIGHT * math.ceil(len(page) / _ACROSS)), own_margins=True)
        for page in pages
    ]


def _draw_page(panels: Sequence[_Panel], draw: Callable[[Axes, _Panel], None], figure: Figure) -> None:
    """Margins and labels have fixed places: fitting them would take longer than all the rest of a report."""
    lines = math.ceil(len(panels) / _ACROSS)
    margins = {"left": 0.07, "right": 0.98, "top": 1 - 0.11 / lines, "bottom": 0.18 / lines}
    grid = figure.add_gridspec(lines, _ACROSS, wspace=0.3, hspace=0.45, **margins)
    for at, panel in enumerate(panels):
        axes = figure.add_subplot(grid[at])
        draw(axes, panel)
        axes.set_title(axes.get_title(), fontsize=8, y=1)
        axes.locator_params(nbins=4)
        axes.xaxis.set_label_coords(0.5, -0.15)
        axes.yaxis.set_label_coords(-0.19, 0.5)


def charge_colour(charge: float) -> str:
    """The colour of a charge's band, and of its points."""
    return _COLOURS[min(int(abs(charge)), len(_COLOURS)) - 1]


def draw_trend(
    axes: Axes, models: TrendModels, group: Group, level: float = 0.99, charges: Iterable[int] = (1,)
) -> None:
    """CCS against m/z, with a line and a band for each charge that the group covers, a title and the axes' labels.

    The band is for an ion without formula or adduct. A published curve also shows its confidence band, darker.
    """
    for charge in sorted({int(abs(charge)) for charge in charges}):
        curves, colour = band(models, group, level, charge), charge_colour(charge)
        if curves.empty:
            continue
        mz = curves["mz"]
        axes.fill_between(mz, curves["ccs_low"], curves["ccs_high"], color=colour, alpha=0.15, linewidth=0)
        if "fit_low" in curves:
            axes.fill_between(mz, curves["fit_low"], curves["fit_high"], color=colour, alpha=0.25, linewidth=0)
        axes.plot(mz, curves["ccs_expected"], color=colour, linewidth=1.2, label=f"|z| = {charge}")
    axes.set(title=label(group.name or "All ions", 42), xlabel="m/z", ylabel="CCS (Å²)")
