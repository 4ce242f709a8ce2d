"""Finds the biases that stand out once their systematic part is removed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats

OUTLIER_SDS = 3.5
OUTLIER_FLOOR_PCT = 1.0
"""However precise the rest, a smaller residual is within what laboratories reproduce."""

_LINE_POINTS = 300
_MIN_FOR_LINE = 4
_MIN_FOR_GROUP = 3
# The median of m values has a standard error of 1.25 SD/√m, and a group's shift counts from twice that.
_SHIFT_SDS = 2.5


def find_outliers(bias: np.ndarray, size: np.ndarray, groupings: Sequence[pd.Series]) -> tuple[np.ndarray, np.ndarray]:
    """Each residual from a line against ``size`` and the shifts of groups, and whether it is an outlier.

    Medians are used throughout, so that an outlier does not pull the line towards itself.
    """
    codes = [pd.factorize(grouping)[0] for grouping in groupings]
    residual = bias
    for _ in range(2):  # Groups that differ in size tilt the first line.
        residual = residual - _line(residual, size)
        for code in codes:
            residual = residual - _shifts(residual, code)
    if len(bias) < _MIN_FOR_GROUP:
        return residual, np.zeros(len(bias), bool)
    # Rousseeuw and Leroy's factor: a robust fit to few points leaves residuals that are too small.
    spread = _spread(residual) * (1 + 5 / (len(bias) - 2))
    return residual, np.abs(residual) > max(OUTLIER_SDS * spread, OUTLIER_FLOOR_PCT)


def _line(bias: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Siegel's repeated medians, on points spread evenly over the sizes."""
    slope = 0.0
    if len(bias) >= _MIN_FOR_LINE and np.ptp(size) > 0:
        ranks = np.linspace(0, len(bias) - 1, min(len(bias), _LINE_POINTS)).round().astype(int)
        chosen = np.argsort(size)[ranks]
        slope = stats.siegelslopes(bias[chosen], size[chosen]).slope
    return slope * size + np.median(bias - slope * size)


def _shifts(residual: np.ndarray, code: np.ndarray) -> np.ndarray:
    counts = np.bincount(code)
    groups = pd.Categorical.from_codes(code, range(len(counts)), validate=False)
    medians = pd.Series(residual).groupby(groups, observed=False).median().to_numpy()
    real = (counts >= _MIN_FOR_GROUP) & (np.abs(medians) * np.sqrt(counts) > _SHIFT_SDS * _spread(residual))
    return np.where(real, medians, 0)[code]


def _spread(residual: np.ndarray) -> float:
    return float(np.median(np.abs(residual)) / stats.norm.ppf(0.75))
