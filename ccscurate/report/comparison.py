"""The report of `compare`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ccscurate.comparison.conclusion import signed
from ccscurate.report.page import Page, Rows, Section, Tone, number
from ccscurate.report.plots import Plot

_FIGURES = {
    "mean_bias": "Mean bias (%)",
    "sd_bias": "SD (%)",
    "mean_abs_bias": "Mean absolute (%)",
    "p95_abs_bias": "95th percentile (%)",
    "within_1": "Within 1 % (%)",
    "within_2": "Within 2 % (%)",
    "pearson_r": "r against CCS′",
}
_ION: dict[str, Any] = {"dataset": "Data set", "row": "Row", "name": "Name", "adduct": "Adduct"}
_VALUES: dict[str, Any] = {
    "ccs": ("CCS (Å²)", ".2f"),
    "reference_ccs": ("Reference (Å²)", ".2f"),
    "bias_pct": ("Bias (%)", "+.2f"),
}
_ROWS_SHOWN = 100
_GOOD_PCT = 1


def comparison_page(
    summary: Mapping[str, Any],
    pairs: pd.DataFrame,
    unmatched: pd.DataFrame,
    statistics: pd.DataFrame,
    plots: dict[str, Plot],
) -> Page:
    *bland_altman, distributions, matrix = plots.values()
    entries, reference = summary["datasets"], summary["reference"]
    # With one data set, its whole conclusion is the headline.
    texts = [entry["conclusion"] * (len(entries) > 1) for entry in entries if entry["n"]]
    sections = [
        Section(
            "Bias against size", [block for pair in zip(texts, bland_altman, strict=True) for block in pair if block]
        ),
        Section("Bias distributions", [distributions]),
        Section("All pairs of data sets", [matrix]),
        Section("Outliers", _outliers(pairs, summary["constants"])),
        Section("Statistics", _statistics(statistics)),
        Section("How the ions were matched", _matching(entries, pairs, unmatched)),
    ]
    title = f"CCS bias against {reference['name']}, {reference['notation']}"
    return Page(title, summary, _tone(entries), _facts(entries), sections)


def _tone(entries: list[dict[str, Any]]) -> Tone:
    if any(entry["pattern"] == "too_few" for entry in entries):
        return "bad"
    agree = all(entry["pattern"] == "scatter" and entry["mean_abs_bias_pct"] <= _GOOD_PCT for entry in entries)
    return "good" if agree else "warning"


def _facts(entries: list[dict[str, Any]]) -> dict[str, str]:
    if len(entries) > 1:
        found = (entry for entry in entries if entry["n"])
        return {
            f"{entry['name']}: mean bias of {entry['n']:,} pairs": signed(entry["mean_bias_pct"]) for entry in found
        }
    entry = entries[0]
    return {
        "Pairs": f"{entry['n']:,}",
        "Mean bias": signed(entry["mean_bias_pct"]),
        "Mean absolute bias": f"{entry['mean_abs_bias_pct']:.2f} %",
        "Within 1 %": f"{entry['within_1_pct']:.0f} %",
        "Within 2 %": f"{entry['within_2_pct']:.0f} %",
        "Outliers": f"{entry['n_outliers']:,}",
    }


def _outliers(pairs: pd.DataFrame, constants: Mapping[str, Any]) -> list[str | Rows]:
    rule = (
        "The offset, the trend with size, and clear shifts of a polarity, adduct or class are removed first. An "
        f"outlier is then more than {constants['outlier_sds']:g} robust SD, and more than "
        f"{constants['outlier_floor_pct']:g} %, from the rest."
    )
    odd = pairs[pairs["outlier"]].sort_values("residual_pct", key=abs, ascending=False, kind="stable")
    if odd.empty:
        return [f"{rule} There is none."]
    columns = {
        **_ION,
        **_VALUES,
        "residual_pct": ("Residual (%)", "+.2f"),
        "matched_by": "Matched by",
        "mz_mismatch": "m/z differs",
    }
    advice = "Outliers stay in the statistics. Check their identity, and look for a second conformer or protomer."
    return [f"{rule} {advice}", Rows(odd, columns, limit=_ROWS_SHOWN, file="pairs.csv")]


def _statistics(table: pd.DataFrame) -> list[str | Rows | Section]:
    shown = table[["dataset", "by", "group", "n"]].assign(**{stem: _with_intervals(table, stem) for stem in _FIGURES})
    blocks: list[str | Rows | Section] = [
        "Bias is 100 × (measured − reference)/reference. The 95th percentile is that of the absolute bias. In brackets "
        "are 95 % confidence intervals; “?” is a bound that so few ions cannot set."
    ]
    for by, rows in shown.groupby("by", sort=False):
        group = {} if by == "all" else {"group": by.capitalize()}
        block = Rows(rows, {"dataset": "Data set", **group, "n": ("n", ","), **_FIGURES}, file="statistics.csv")
        blocks.append(block if by == "all" else Section(f"By {by}", [block], folded=len(rows) > 12))
    return blocks


def _with_intervals(table: pd.DataFrame, stem: str) -> list[str]:
    unit, spec = "_pct" * (stem != "pearson_r"), ".0f" if stem.startswith("within") else ".2f"
    texts = []
    for value, low, high in table[[stem + unit, f"{stem}_low{unit}", f"{stem}_high{unit}"]].to_numpy():
        interval = (
            "" if pd.isna(low) and pd.isna(high) else f" ({number(low, spec, '?')},\u00a0{number(high, spec, '?')})"
        )
        texts.append((number(value, spec) + interval).replace("-", "−"))
    return texts


def _matching(entries: list[dict[str, Any]], pairs: pd.DataFrame, unmatched: pd.DataFrame) -> list[Rows | Section]:
    ways = ["; ".join(f"{way}: {count:,}" for way, count in entry["matched_by"].items()) for entry in entries]
    counts: dict[str, Any] = {
        "name": "Data set",
        "n": ("Pairs", ","),
        "ways": "Matched by",
        "n_unmatched": ("Unmatched rows", ","),
    }
    blocks: list[Rows | Section] = [
        Rows(pd.DataFrame(entries).assign(ways=ways), {**counts, "n_ambiguous": ("Of them ambiguous", ",")})
    ]
    both = {
        **_ION,
        "reference_name": "Name in the reference",
        "mz": ("m/z", ".4f"),
        "reference_mz": ("Reference m/z", ".4f"),
    }
    flagged = {**both, "bias_pct": _VALUES["bias_pct"]}
    lists = (
        ("Pairs whose m/z values disagree", pairs[pairs["mz_mismatch"]], flagged, "pairs.csv"),
        ("Pairs whose structures differ", pairs[pairs["structure_mismatch"]], flagged, "pairs.csv"),
        (
            "Ambiguous repeats",
            unmatched[unmatched["reason"] == "ambiguous"],
            {**_ION, "ccs": _VALUES["ccs"]},
            "unmatched.csv",
        ),
    )
    for title, rows, columns, file in lists:
        if len(rows):
            listing = Rows(rows, columns, limit=_ROWS_SHOWN, file=file)
            blocks.append(Section(f"{title} ({len(rows):,})", [listing], folded=len(rows) > 10, tone="warning"))
    return blocks
