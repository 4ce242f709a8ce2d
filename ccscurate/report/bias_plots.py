"""The figures of a bias report."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ccscurate.report.plots import BLUE, GREY, ORANGE, PALETTE, RED, Plot, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SIZE_AXIS = "CCS′ = CCS·√μ/|z| of the reference (Å²·Da½)"
_MOST_POINTS = 20_000
_MOST_FLIERS = 300
_POLARITIES = (("positive", BLUE, "o"), ("negative", ORANGE, "s"), ("", GREY, "D"))


def bias_plots(summary: Mapping[str, Any], pairs: pd.DataFrame) -> dict[str, Plot]:
    """The figures, by the names of their files."""
    by_name = dict(tuple(pairs.groupby("dataset", sort=False)))
    entries = [entry for entry in summary["datasets"] if entry["n"]]
    reference = summary["reference"]
    plots = {}
    for entry in entries:
        caption = (
            f"{entry['name']}, {entry['notation']}, against {reference['name']}, {reference['notation']}. Dashed: the "
            "mean bias, and the limits of agreement (± 1.96 SD). Solid: the least-squares trend."
        )
        if entry["n"] > _MOST_POINTS:
            caption += f" About {_MOST_POINTS:,} of the {entry['n']:,} pairs are drawn."
        draw = partial(_bland_altman, entry, reference, by_name[entry["name"]])
        plots[f"bland_altman_{entry['name']}"] = Plot(caption, draw)
    caption = (
        "Bias of each data set. Box: the quartiles and the median. Whiskers: the last values within 1.5 box lengths."
    )
    plots["distributions"] = Plot(
        caption, partial(_distributions, entries, reference, by_name), (9, 1.2 + 0.55 * len(entries))
    )
    names = [*(entry["name"] for entry in summary["datasets"]), reference["name"]]
    caption = (
        "Mean bias of each row's data set against each column's, with the mean absolute bias and the number of pairs."
    )
    side = min(len(names), 12)
    plots["matrix"] = Plot(caption, partial(_matrix, names, summary["matrix"]), (2.6 + 1.15 * side, 1.2 + 0.7 * side))
    return plots


def thinned(frame: pd.DataFrame) -> pd.DataFrame:
    """No more rows than a figure can show."""
    return frame.iloc[:: 1 + (len(frame) - 1) // _MOST_POINTS] if len(frame) else frame


def dots(count: int) -> dict[str, Any]:
    """The size and shade of markers for this many points."""
    return {"s": 16, "alpha": 0.8, "linewidths": 0} if count < 1000 else {"s": 4, "alpha": 0.3, "linewidths": 0}


def _bland_altman(entry: Mapping[str, Any], reference: Mapping[str, str], pairs: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    shown = thinned(pairs[~pairs["outlier"]])
    for polarity, colour, marker in _POLARITIES:
        if len(mine := shown[shown["polarity"] == polarity]):
            style = {"color": colour, "marker": marker, "label": polarity or "polarity unknown", **dots(len(shown))}
            axes.scatter(mine["reduced_ccs"], mine["bias_pct"], **style)
    if len(odd := thinned(pairs[pairs["outlier"]])):
        axes.scatter(odd["reduced_ccs"], odd["bias_pct"], s=24, marker="x", linewidths=1, color=RED, label="outlier")
    axes.axhline(0, color=GREY, linewidth=0.8)
    for key, colour, name in (
        ("mean_bias_pct", RED, "mean"),
        ("lower_limit_pct", "black", "± 1.96 SD"),
        ("upper_limit_pct", "black", ""),
    ):
        if entry[key] is not None:
            axes.axhline(entry[key], color=colour, linestyle="--", linewidth=1, label=name)
    if entry["trend_slope"] is not None:
        ends = pairs["reduced_ccs"].agg(["min", "max"]).to_numpy()
        line = entry["trend_intercept_pct"] + entry["trend_slope"] * ends
        axes.plot(
            ends, line, color="black", linewidth=1.2, label=f"trend, r = {entry['pearson_r']:.2f}".replace("-", "−")
        )
    title = f"{label(entry['name'])} against {label(reference['name'])} (n = {entry['n']:,})"
    axes.set(title=title, xlabel=SIZE_AXIS, ylabel=f"Bias of {entry['notation']} against {reference['notation']} (%)")
    figure.legend(loc="outside right center")


def _distributions(
    entries: list[Mapping[str, Any]], reference: Mapping[str, str], by_name: dict[str, pd.DataFrame], figure: Figure
) -> None:
    from matplotlib.cbook import boxplot_stats

    axes = figure.subplots()
    boxes = boxplot_stats([by_name[entry["name"]]["bias_pct"].to_numpy() for entry in entries])
    for box, entry in zip(boxes, entries, strict=True):
        fliers = np.sort(box["fliers"])
        box["fliers"] = fliers[np.linspace(0, len(fliers) - 1, min(len(fliers), _MOST_FLIERS)).astype(int)]
        box["label"] = f"{label(entry['name'])}\n{entry['notation']}, n = {entry['n']:,}"
    styles: dict[str, Any] = {
        "medianprops": {"color": "black"},
        "flierprops": {"markersize": 3, "markeredgecolor": GREY},
    }
    drawn = axes.bxp(boxes, orientation="horizontal", patch_artist=True, widths=0.55, **styles)
    for number, patch in enumerate(drawn["boxes"]):
        patch.set(facecolor=PALETTE[number % len(PALETTE)], alpha=0.65)
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.invert_yaxis()
    axes.set(xlabel=f"Bias against {label(reference['name'])}, {reference['notation']} (%)")


def _matrix(names: list[str], entries: list[Mapping[str, Any]], figure: Figure) -> None:
    axes: Axes = figure.subplots()
    means = np.full((len(names), len(names)), np.nan)
    largest = max([1.0, *(abs(entry["mean_bias_pct"]) for entry in entries if entry["n"])])
    for entry in entries:
        row, column = names.index(entry["name"]), names.index(entry["reference"])
        text = "no pairs"
        if entry["n"]:
            means[row, column] = entry["mean_bias_pct"]
            text = f"{entry['mean_bias_pct']:+.2f} %\n|{entry['mean_abs_bias_pct']:.2f}| %\nn = {entry['n']:,}"
        axes.text(column, row, text.replace("-", "−"), ha="center", va="center", fontsize=min(8, 96 / len(names)))
    # The pale middle of the scale keeps black text readable.
    axes.imshow(means, cmap="RdBu_r", vmin=-2 * largest, vmax=2 * largest, aspect="auto", interpolation="none")
    shown = [label(name, 22) for name in names]
    axes.set_xticks(range(len(names)), shown, rotation=20, ha="right")
    axes.set_yticks(range(len(names)), shown)
    axes.set(xlabel="Taken as the reference")
    axes.grid(False)
