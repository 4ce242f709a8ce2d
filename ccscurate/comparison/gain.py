"""Judges whether a correction helped, from each standard's bias before it and after a correction made without it."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

SIGNIFICANCE = 0.05
_PROMISING = 0.75
_NO_CHANGE_PCT = 1e-9


def judge_gain(standards: pd.DataFrame) -> dict[str, Any]:
    """From the columns ``bias`` and ``bias_after_pct``. The ``verdict`` is helps, unproven or does_not_help."""
    judged = standards.dropna(subset="bias_after_pct")
    before, after = judged["bias"], judged["bias_after_pct"]
    # One ion in several runs has one reference value, so its gains are not independent and count once.
    gains = (before.abs() - after.abs()).groupby(judged["reference_row"].astype(str) + judged["adduct"]).mean()
    gains = gains[gains.abs() > _NO_CHANGE_PCT].to_numpy()
    p = float(stats.wilcoxon(gains, method="exact" if len(gains) <= 50 else "auto").pvalue) if len(gains) else math.nan
    return {
        "n_standards": len(judged),
        "n_standards_left_out": int((~judged["used"]).sum()),
        "mean_abs_bias_before_pct": before.abs().mean(),
        "mean_abs_bias_after_pct": after.abs().mean(),
        "mean_bias_before_pct": before.mean(),
        "mean_bias_after_pct": after.mean(),
        "wilcoxon_p": p,
        "verdict": _verdict(gains, p, judged[judged["used"]]),
    }


def _verdict(gains: np.ndarray, p: float, used: pd.DataFrame) -> str:
    if p < SIGNIFICANCE and gains.mean() > 0 and stats.rankdata(np.abs(gains)) @ np.sign(gains) > 0:
        return "helps"
    # A few standards cannot reach significance, however much they gain.
    promising = used["bias_after_pct"].abs().mean() < _PROMISING * used["bias"].abs().mean() - _NO_CHANGE_PCT
    return "unproven" if promising else "does_not_help"


def gain_sentence(gain: dict[str, Any]) -> str:
    before, after, p = gain["mean_abs_bias_before_pct"], gain["mean_abs_bias_after_pct"], gain["wilcoxon_p"]
    test = "" if math.isnan(p) else "; Wilcoxon p < 0.001" if p < 0.001 else f"; Wilcoxon p = {p:.2g}"
    figures = (
        f"the mean absolute bias of {gain['n_standards']:,} standards is {before:.2f} % before and {after:.2f} % after "
        f"(leave-one-out{test})"
    )
    luck = " beyond chance" if after < before else ""
    return {
        "helps": f"The correction helps: {figures}.",
        "unproven": f"The correction may help, but there are too few standards to show it: {figures}.",
        "does_not_help": f"The correction does not help{luck}: {figures}. Keep the uncorrected values.",
    }[gain["verdict"]]
