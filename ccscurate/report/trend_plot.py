"""Draws one group's trend with its bands."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ccscurate.report.plots import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, label
from ccscurate.schemas.trends import Group, TrendModels
from ccscurate.trends.bands import band

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, GREY)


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
