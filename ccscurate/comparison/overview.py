"""What `compare` says about all its data sets together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ccscurate.comparison.bias import FEW_PAIRS, Compared, Rules
from ccscurate.comparison.ion_set import IonSet
from ccscurate.comparison.matching import Matching
from ccscurate.comparison.statistics import MIN_PAIRS, bias_pct

IMPLAUSIBLE_BIAS_PCT = 10
_REASONS = pd.array(["no_match", "ambiguous", "different_gas", "no_ccs"], dtype="str")
_MAIN_FIGURES = ("mean_bias_pct", "sd_bias_pct", "mean_abs_bias_pct", "p95_abs_bias_pct", "pearson_r")


def unmatched_rows(results: Sequence[Compared], reference: IonSet) -> pd.DataFrame:
    """The unpaired rows of each data set, then the reference's rows that no data set paired with."""
    frames = []
    left, repeated = np.ones(len(reference.ions), bool), np.zeros(len(reference.ions), bool)
    for result in results:
        matching = result.matching
        frames.append(_with_reasons(result.data, matching.partner < 0, matching.repeated[0], reference.gases))
        left[matching.pairs[1]] = False
        repeated |= matching.repeated[1]
    frames.append(_with_reasons(reference, left, repeated, [result.data.gases[0] for result in results]))
    return pd.concat(frames, ignore_index=True)


def _with_reasons(data: IonSet, left: np.ndarray, repeated: np.ndarray, other_gases: list[str]) -> pd.DataFrame:
    ions = data.ions.loc[left, ["row", "name", "adduct", "mz", "ccs", "gas"]]
    reason = np.select([ions["ccs"].isna(), ~ions["gas"].isin(other_gases), repeated[left]], [3, 2, 1], 0)
    return ions.assign(dataset=data.name, reason=_REASONS.take(reason))


def bias_matrix(results: Sequence[Compared], reference: IonSet, rules: Rules) -> list[dict[str, Any]]:
    """Every data set against every other, the reference among them, in both directions."""
    matchings = [(result.data.name, reference.name, result.matching) for result in results]
    for first, second in combinations((result.data for result in results), 2):
        matchings.append((first.name, second.name, rules.apply(first, second)))
    return [entry for named in matchings for entry in _both_ways(*named)]


def _both_ways(first: str, second: str, matching: Matching) -> Iterator[dict[str, Any]]:
    sides = [
        (name, ions["ccs"].to_numpy()[at])
        for name, ions, at in zip((first, second), matching.sides, matching.pairs, strict=True)
    ]
    for (name, values), (reference, references) in (sides, sides[::-1]):
        bias = pd.Series(bias_pct(values, references))
        means = {"mean_bias_pct": bias.mean(), "mean_abs_bias_pct": bias.abs().mean()}
        yield {"name": name, "reference": reference, "n": len(bias), **means}


def dataset_entry(result: Compared) -> dict[str, Any]:
    """A data set in the summary."""
    pairs, matching = result.pairs, result.matching
    entry = {"name": result.data.name, "n": len(pairs), **dict.fromkeys(_MAIN_FIGURES)}
    counts = dict.fromkeys(("outlier", "mz_mismatch", "structure_mismatch"), 0)
    if len(pairs):
        entry |= result.statistics.drop(columns=["dataset", "by", "group", "n"]).iloc[0].to_dict()
        counts = pairs[list(counts)].sum().to_dict()
    return entry | {
        "notation": result.data.notation(result.data.gases[0]),
        "pattern": result.conclusion.pattern,
        "conclusion": " ".join((result.conclusion.text, *result.conclusion.details)),
        "matched_by": pairs["matched_by"].value_counts().to_dict() if len(pairs) else {},
        "n_unmatched": len(matching.partner) - len(pairs),
        "n_ambiguous": matching.n_ambiguous,
        "n_outliers": counts["outlier"],
        "n_mz_mismatches": counts["mz_mismatch"],
        "n_structure_mismatches": counts["structure_mismatch"],
    }


def dataset_notes(result: Compared, entry: dict[str, Any], rules: Rules) -> Iterator[str]:
    """What could make the figures mislead."""
    name, n, pairs = entry["name"], entry["n"], result.pairs
    if n < FEW_PAIRS and (n >= MIN_PAIRS or result.misses):
        few = f"{n} pairs are too few for firm figures. " if n >= MIN_PAIRS else ""
        yield f"{name}: {few}{result.misses}".strip()
    if count := entry["n_ambiguous"]:
        way_out = "; --conformers nearest pairs conformers by CCS" * (rules.conformers != "nearest")
        yield f"{name}: rows left out as ambiguous repeats: {count:,} (see unmatched.csv){way_out}."
    if count := entry["n_mz_mismatches"]:
        yield f"{name}: pairs kept and flagged, whose m/z values are more than {rules.ppm:g} ppm apart: {count:,}."
    if count := entry["n_structure_mismatches"]:
        yield f"{name}: pairs kept and flagged, whose structures differ: {count:,}."
    if count := entry["matched_by"].get("lipid_species"):
        yield f"{name}: lipids paired by their sum composition, which may be isomers: {count:,}."
    if n and abs(typical := pairs["bias_pct"].median()) > IMPLAUSIBLE_BIAS_PCT:
        yield f"{name}: a bias of {typical:+.0f} % is too large for calibration; check the gas, unit and charge."
    if n and (count := int((pairs["adduct"] == "").sum())):
        yield f"{name}: pairs without an adduct in either table, which may be different ions: {count:,}."
    if n and (count := int((pairs["mz"].isna() & pairs["reference_mz"].isna()).sum())):
        yield f"{name}: pairs without an m/z, whose CCS′ is therefore approximate: {count:,}."
