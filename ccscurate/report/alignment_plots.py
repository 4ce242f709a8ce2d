"""The figures of `align`. Long traces are thinned by their maxima, so that no narrow peak drops out of a figure."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ccscurate.alignment.outcome import Outcome
from ccscurate.alignment.shifts import spread
from ccscurate.report.plots import BLUE, GREY, ORANGE, RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CLOSE_UPS = 8
_POINTS = 1200
_MOST_ROWS = 300
_MOST_LABELS = 30


def heat_maps(outcome: Outcome, figure: Figure) -> None:
    from matplotlib.colors import PowerNorm
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    shown, scans = _busy_scans(outcome), outcome.source.scans
    rows = spread(outcome.chosen, _MOST_ROWS)
    maps = [
        np.array([_thinned(counts[at, shown]) for at in rows])
        for counts in (outcome.source.counts, outcome.moved.counts)
    ]
    norm = PowerNorm(0.5, np.median(maps[0]), maps[0].max(), clip=True)
    extent = (scans[shown][0] - 0.5, scans[shown][-1] + 0.5, len(rows) - 0.5, -0.5)
    panels = figure.subplots(2, 1, sharex=True)
    for axes, values, title in zip(panels, maps, ("Before", "After"), strict=True):
        image = axes.imshow(values, aspect="auto", interpolation="nearest", cmap="viridis", norm=norm, extent=extent)
        axes.set(title=title, ylabel="Separation")
        axes.grid(False)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.yaxis.set_major_formatter(
            FuncFormatter(lambda at, _: str(outcome.source.numbers[rows[int(at)]]) if 0 <= at < len(rows) else "")
        )
    panels[1].set_xlabel("Scan")
    ticks = norm.inverse(np.array([0, 0.25, 0.5, 0.75, 1]))
    figure.colorbar(image, ax=panels, label="Intensity", pad=0.01, aspect=35, ticks=ticks, format="%.4g")


def sums(outcome: Outcome, figure: Figure) -> None:
    axes, shown = figure.subplots(), _busy_scans(outcome)
    _both_sums(axes, outcome, shown)
    tallest = outcome.peaks.nlargest(_MOST_LABELS, "intensity")
    for at, scan in tallest["scan"].items():
        peak = outcome.profile.peaks[at]
        top = outcome.moved.after[max(int(peak.centre - peak.fwhm / 4), 0) : int(peak.centre + peak.fwhm / 4) + 2].max()
        axes.annotate(str(at + 1), (scan, top), (0, 4), textcoords="offset points", ha="center", fontsize=8)
    for scan in outcome.narrow_bands:
        axes.axvline(scan, color=RED, linestyle=":")
    axes.set(xlabel="Scan", ylabel="Summed intensity", xlim=outcome.source.scans[shown][[0, -1]])
    axes.margins(y=0.08)
    figure.legend(loc="outside upper right", ncols=2)


def close_ups(outcome: Outcome, figure: Figure) -> None:
    tallest = outcome.peaks.nlargest(CLOSE_UPS, "intensity").sort_index()
    panels = figure.subplots(-(-len(tallest) // 4), min(len(tallest), 4), squeeze=False).ravel()
    for axes, at in zip(panels, tallest.index, strict=False):
        peak = outcome.profile.peaks[at]
        visits = [float(warp.sources(np.array(peak.centre))) for warp in outcome.shifts.warps]
        start, stop = min(*visits, peak.centre) - 2.5 * peak.fwhm, max(*visits, peak.centre) + 2.5 * peak.fwhm
        _both_sums(axes, outcome, slice(max(int(start), 0), int(stop) + 2))
        axes.set_title(f"Peak {at + 1}")
        axes.locator_params(nbins=3)
    for axes in panels[len(tallest) :]:
        axes.remove()
    figure.supxlabel("Scan", fontsize=9)


def shift_curves(outcome: Outcome, figure: Figure) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize
    from matplotlib.ticker import MaxNLocator

    axes, scans = figure.subplots(), outcome.source.scans
    colours = ScalarMappable(Normalize(outcome.numbers[0], outcome.numbers[-1]), "viridis")
    last = len(scans) - 1
    for number, warp in zip(outcome.numbers, outcome.shifts.warps, strict=True):
        positions = np.unique(np.clip([0, *warp.scans, last], 0, last)).astype(int)
        x, y = scans[positions], np.interp(positions, warp.scans, warp.shifts)
        style: dict[str, Any] = {
            "color": colours.to_rgba(np.array(number)),
            "rasterized": len(outcome.chosen) * len(x) > 5000,
        }
        axes.plot(x[1:-1], y[1:-1], linewidth=0.9, **style)
        axes.plot([*x[:2], np.nan, *x[-2:]], [*y[:2], np.nan, *y[-2:]], ":", linewidth=0.5, **style)
    axes.set(xlabel="Scan", ylabel="Shift (scans)")
    figure.colorbar(colours, ax=axes, label="Separation", pad=0.01, ticks=MaxNLocator(integer=True))


def single_shifts(outcome: Outcome, figure: Figure) -> None:
    from matplotlib.ticker import MaxNLocator

    axes = figure.subplots()
    axes.plot(outcome.numbers, [warp.shifts[0] for warp in outcome.shifts.warps], "o-", markersize=4, linewidth=0.7)
    if left := outcome.with_status("empty", "uncorrelated"):
        axes.plot(left, [0] * len(left), "x", color=RED, markersize=9, label="Left in place")
        axes.legend()
    axes.axhline(0, color=GREY, linewidth=0.7)
    axes.set(xlabel="Separation", ylabel="Shift (scans)")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))


def _both_sums(axes: Axes, outcome: Outcome, shown: slice) -> None:
    scans = _thinned(outcome.source.scans[shown])
    axes.plot(scans, _thinned(outcome.moved.before[shown]), color=ORANGE, linewidth=1.1, label="Before")
    axes.plot(scans, _thinned(outcome.moved.after[shown]), color=BLUE, linewidth=0.8, label="After")


def _busy_scans(outcome: Outcome) -> slice:
    """The scans around the peaks: one narrow peak in a long window would else be a hairline."""
    peaks = outcome.profile.peaks
    if not peaks:
        return slice(None)
    largest = max(float(np.abs(warp.shifts).max()) for warp in outcome.shifts.warps)
    margin = int(largest + 3 * outcome.shifts.settings.width + (peaks[-1].stop - peaks[0].start) / 20)
    return slice(max(peaks[0].start - margin, 0), peaks[-1].stop + margin)


def _thinned(values: np.ndarray) -> np.ndarray:
    return np.maximum.reduceat(values, np.arange(0, len(values), -(-len(values) // _POINTS)))
