"""The report of `annotate`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ccscurate.library.annotation import Matches
from ccscurate.report.page import Note, Page, Rows, Section, number
from ccscurate.report.plots import BLUE, GREY, ORANGE, RED, Plot
from ccscurate.report.shrinkage import draw_shrinkage, thinned

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_SHOWN = 300
_FEWEST_FOR_BIAS = 10


def annotation_page(
    summary: Mapping[str, Any], features: pd.DataFrame, entries: pd.DataFrame, matches: Matches, rows: np.ndarray
) -> Page:
    best = matches.pairs[matches.pairs["rank"] == 1]
    facts = {
        "Features": f"{summary['n_features']:,}",
        "Library entries": f"{summary['n_entries']:,}",
        "Features with one match": f"{summary['n_unique']:,}",
        "Median m/z error": f"{number(summary['median_mz_error_ppm'], '+.1f')} ppm",
        "Median CCS error": f"{number(summary['median_ccs_error_pct'], '+.2f')} %",
    }
    sections = [
        Section("Features", _overview(summary, features, matches, best)),
        Section("Errors of the best matches", _errors(summary, best)),
        Section("Best matches", [_best_matches(features, entries, matches, best, rows)] if len(best) else []),
    ]
    return Page("Annotation", summary, "good" if summary["n_mz_and_ccs"] else "warning", facts, sections)


def _overview(summary: Mapping[str, Any], features: pd.DataFrame, matches: Matches, best: pd.DataFrame) -> list[Any]:
    options = summary["options"]
    blocks: list[Any] = [
        f"A match lies within {options['ppm']:g} ppm and {options['ccs_pct']:g} % of a library entry of the same "
        "polarity, charge and gas. It is a candidate, not an identification: isomers often share both values."
    ]
    if (features["mz"] + features["ccs"]).notna().any():
        blocks.append(Plot("The features, by what they match in.", partial(_draw_map, features, matches, best)))
    if summary["n_mz_matches"]:
        draw = partial(draw_shrinkage, matches.by_mass, matches.by_both, ("By m/z", "By m/z and CCS"))
        blocks.append(Plot("Library entries that fit a feature, before and after its CCS is used.", draw, (9, 2.8)))
    return blocks


def _errors(summary: Mapping[str, Any], best: pd.DataFrame) -> list[Any]:
    if best.empty:
        return []
    options = summary["options"]
    blocks: list[Any] = []
    for column, flag, unit in (("mz_error_ppm", "ppm", "ppm"), ("ccs_error_pct", "ccs_pct", "%")):
        median = summary[f"median_{column}"]
        if best[column].count() >= _FEWEST_FOR_BIAS and abs(median) > options[flag] / 3:
            text = f"The errors centre on {median:+.2f} {unit}, so true matches may lie beyond the tolerance."
            blocks.append(Note(f"{text} Check the calibration, or widen --{flag.replace('_', '-')}."))
    caption = "Feature less library. True matches form a peak; chance matches spread evenly up to the tolerance."
    return [*blocks, Plot(caption, partial(_draw_errors, best, options), (9, 2.8))]


def _best_matches(
    features: pd.DataFrame, entries: pd.DataFrame, matches: Matches, best: pd.DataFrame, rows: np.ndarray
) -> Rows:
    best = best.sort_values("score", ascending=False, kind="stable", ignore_index=True)
    feature, entry = best["feature"].to_numpy(), best["entry"].to_numpy()
    frame = best.assign(
        row=rows[feature],
        mz=features["mz"].to_numpy()[feature],
        others=matches.by_both[feature] - 1,
        **{name: entries[name].array.take(entry) for name in ("name", "adduct")},
    )
    columns: dict[str, Any] = {
        "row": "Row",
        "mz": ("m/z", ".4f"),
        "ccs": ("CCS (Å²)", ".1f"),
        "name": "Best match",
        "adduct": "Adduct",
        "mz_error_ppm": ("m/z error (ppm)", "+.1f"),
        "ccs_error_pct": ("CCS error (%)", "+.2f"),
        "score": ("Score", ".2f"),
        "others": "Other matches",
    }
    return Rows(frame, columns, limit=_ROWS_SHOWN, file="annotations.csv")


def _draw_map(features: pd.DataFrame, matches: Matches, best: pd.DataFrame, figure: Figure) -> None:
    confirmed = np.zeros(len(features), bool)
    confirmed[best["feature"][best["ccs_error_pct"].notna()]] = True
    layers = (
        ("No match", matches.by_mass == 0, GREY, ".", 0.3),
        ("CCS differs", (matches.by_mass > 0) & (matches.by_both == 0), RED, "x", 0.9),
        ("m/z alone", (matches.by_both > 0) & ~confirmed, ORANGE, "s", 0.9),
        ("m/z and CCS", confirmed, BLUE, "o", 0.9),
    )
    axes = figure.subplots()
    for name, chosen, colour, marker, alpha in layers:
        points = features[["mz", "ccs"]][chosen].dropna()
        if len(points):
            shown, label = thinned(points), f"{name} ({len(points):,})"
            axes.scatter(shown["mz"], shown["ccs"], s=14, color=colour, marker=marker, alpha=alpha, label=label)
    axes.set(xlabel="m/z", ylabel="CCS (Å²)")
    figure.legend(loc="outside right upper")


def _draw_errors(best: pd.DataFrame, options: Mapping[str, Any], figure: Figure) -> None:
    panels = (("mz_error_ppm", "ppm", "m/z error (ppm)"), ("ccs_error_pct", "ccs_pct", "CCS error (%)"))
    panels = tuple(panel for panel in panels if best[panel[0]].count())  # type: ignore[assignment]
    for axes, (column, flag, name) in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        axes.hist(best[column].dropna().clip(-options[flag], options[flag]), 21, range=(-options[flag], options[flag]))
        axes.set(xlabel=name, ylabel="Features")
        axes.locator_params("y", integer=True)
