"""The report of `correct`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from ccscurate.report.bias_plots import SIZE_AXIS, dots, thinned
from ccscurate.report.page import Page, Rows, Section, Tone
from ccscurate.report.plots import BLUE, GREEN, GREY, RED, Plot, label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TONES: dict[str, Tone] = {"helps": "good", "unproven": "warning", "does_not_help": "bad"}
_MOST_FIGURES = 8
_MODELS = (
    "The models are a constant factor; a line against CCS′; and that line with terms for class and adduct, which are "
    "shrunk towards it. The last three columns give each model's mean leave-one-out error on the standards that were "
    "fitted. The bias after correction also counts the standards that were left out, and the cost of choosing a model."
)
_CORRECTIONS = {
    "run": "Run",
    "polarity": "Polarity",
    "n_ions": ("Ions", ","),
    "n_standards": ("Standards", ","),
    "model": "Model",
    "mean_abs_bias_before_pct": ("Before (%)", ".2f"),
    "mean_abs_bias_after_pct": ("After (%)", ".2f"),
    "wilcoxon_p": ("p", ".2g"),
    "verdict": "Verdict",
    **{model: (f"{model.capitalize()} (%)", ".3f") for model in ("constant", "linear", "class")},
}
_STANDARDS = {
    "run": "Run",
    "row": "Row",
    "name": "Name",
    "adduct": "Adduct",
    "matched_by": "Found by",
    "ccs": ("CCS (Å²)", ".2f"),
    "reference_ccs": ("Reference (Å²)", ".2f"),
    "bias_before_pct": ("Before (%)", "+.2f"),
    "bias_after_pct": ("After (%)", "+.2f"),
    "used": "Fitted",
}


def correction_page(summary: Mapping[str, Any], standards: pd.DataFrame) -> Page:
    entries = summary["corrections"]
    done = [entry for entry in entries if entry["model"]]
    plots: list[Plot | str] = [_plot(entry, standards) for entry in done[:_MOST_FIGURES]]
    if len(done) > _MOST_FIGURES:
        plots.append(f"The first {_MOST_FIGURES} of {len(done)} corrections are drawn; the table below has them all.")
    table = pd.DataFrame([entry | entry.get("model_errors_pct", {}) for entry in entries]).reindex(
        columns=list(_CORRECTIONS)
    )
    table["verdict"] = table["verdict"].str.replace("_", " ")
    worst_first = standards.sort_values("bias_after_pct", key=abs, ascending=False, kind="stable")
    listing = Rows(worst_first, _shown(_STANDARDS, standards), file="standards.csv")
    sections = [
        Section("The standards, before and after", plots),
        Section("Corrections", [Rows(table, _shown(_CORRECTIONS, table), file="summary.json"), _MODELS]),
        Section("Standards", [Section("The largest remaining bias first", [listing], folded=len(standards) > 30)]),
    ]
    facts = {
        "Standards": f"{summary['n_standards']:,}",
        "Mean absolute bias before": f"{summary['mean_abs_bias_before_pct']:.2f} %",
        "After, leave-one-out": f"{summary['mean_abs_bias_after_pct']:.2f} %",
        "Values corrected": f"{summary['n_corrected']:,}",
        "Extrapolated": f"{summary['n_extrapolated']:,}",
    }
    partly = summary["verdict"] == "helps" and summary["n_not_corrected"]
    return Page("Internal correction", summary, "warning" if partly else _TONES[summary["verdict"]], facts, sections)


def _shown(columns: Mapping[str, Any], frame: pd.DataFrame) -> dict[str, Any]:
    return {name: heading for name, heading in columns.items() if name != "run" or frame["run"].nunique() > 1}


def _plot(entry: Mapping[str, Any], standards: pd.DataFrame) -> Plot:
    keys = ["run", "polarity", "gas"]
    mine = standards[(standards[keys] == [entry[key] for key in keys]).all(axis=1)]
    where = ", ".join(filter(None, (entry["run"], entry["polarity"] and f"{entry['polarity']} ions", entry["gas"])))
    caption = (
        f"{where}: {entry['model']} model. Left, the bias of each standard, and the common line that is divided out. "
        "Right, its bias after a correction that was made without it."
    )
    return Plot(caption, partial(_before_and_after, entry, mine, label(where, 80)))


def _before_and_after(entry: Mapping[str, Any], standards: pd.DataFrame, title: str, figure: Figure) -> None:
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    fitted, left_out = thinned(standards[standards["used"]]), thinned(standards[~standards["used"]])
    for axes, when, colour in zip(panels, ("before", "after"), (BLUE, GREEN), strict=True):
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.scatter(fitted["reduced_ccs"], fitted[f"bias_{when}_pct"], color=colour, **dots(len(fitted)))
        axes.scatter(left_out["reduced_ccs"], left_out[f"bias_{when}_pct"], marker="x", color=RED, label="left out")
        axes.set(
            title=f"{when.capitalize()}: mean absolute bias {entry[f'mean_abs_bias_{when}_pct']:.2f} %",
            xlabel=SIZE_AXIS,
        )
    ends = fitted["reduced_ccs"].agg(["min", "max"]).to_numpy()
    panels[0].plot(ends, entry["intercept_pct"] + entry["slope"] * ends, color="black", linewidth=1.2)
    panels[0].set(ylabel="Bias (%)")
    if len(left_out):
        panels[1].legend(frameon=True)
    figure.suptitle(title, fontsize=10)
