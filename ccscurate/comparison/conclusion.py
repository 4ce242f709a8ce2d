"""Says in plain words how a data set differs from its reference."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ccscurate.comparison.statistics import GROUPINGS, MIN_PAIRS, bias_statistics

SIGNIFICANCE = 0.01
MIN_OFFSET_PCT = 0.2
MIN_CHANGE_PCT = 0.5
MIN_TREND_R = 0.4
_MIN_GROUP = 5
_INFLATED = 1.5


def signed(value: float) -> str:
    return f"{round(value, 2) + 0:+.2f} %".replace("-", "−")


class Conclusion(NamedTuple):
    """``pattern`` is trend, offset, scatter or too_few. ``text`` says so in a sentence; ``details`` may add more."""

    pattern: str
    text: str
    details: tuple[str, ...] = ()


def conclude(name: str, reference: str, pairs: pd.DataFrame, table: pd.DataFrame) -> Conclusion:
    """From all the pairs, whose statistics are in ``table``, unless outliers would change the picture."""
    if len(pairs) < MIN_PAIRS:
        text = f"{name} shares too few ions with {reference} to be judged: {len(pairs)}, and {MIN_PAIRS} are needed."
        return Conclusion("too_few", text)
    bias, size, kept = pairs["bias_pct"].to_numpy(), pairs["reduced_ccs"].to_numpy(), ~pairs["outlier"].to_numpy()
    figures, ions = table.iloc[0].to_dict(), f"{len(bias):,} ions"
    ends = np.quantile(size, [0.05, 0.95])
    if not kept.all():
        rest = bias_statistics(bias[kept], size[kept])
        if _pattern(rest, ends) != _pattern(figures, ends) or figures["sd_bias_pct"] > _INFLATED * rest["sd_bias_pct"]:
            figures, ions = rest, f"{rest['n']:,} of {ions}, without outliers"
    pattern = _pattern(figures, ends)
    mean, sd = figures["mean_bias_pct"], figures["sd_bias_pct"]
    small, large = _line_at(figures, ends)
    span = f"from {signed(small)} for the small ions to {signed(large)} for the large ones"
    if pattern == "trend":
        left = sd * np.sqrt(1 - figures["pearson_r"] ** 2)
        text = f"differs from {reference} by a trend with size: the bias runs {span}, with an SD of {left:.2f} %"
        return Conclusion(pattern, f"{name} {text} about that line ({ions}).")
    if pattern == "offset":
        side = "higher" if mean > 0 else "lower"
        text = f"differs from {reference} by a constant offset: it reads {abs(mean):.2f} % {side}"
    else:
        text = f"shows only scatter against {reference}: the mean bias is {signed(mean)}"
    drift = [f"The bias also drifts slightly with size, {span}."] * _is_sloped(figures, ends)
    return Conclusion(pattern, f"{name} {text}, with an SD of {sd:.2f} % ({ions}).", (*drift, *_widest_gap(table)))


def _pattern(figures: Mapping[str, float], ends: np.ndarray) -> str:
    if _is_sloped(figures, ends) and abs(figures["pearson_r"]) >= MIN_TREND_R:
        return "trend"
    is_clear = figures["mean_bias_low_pct"] * figures["mean_bias_high_pct"] > 0
    return "offset" if is_clear and abs(figures["mean_bias_pct"]) >= MIN_OFFSET_PCT else "scatter"


def _is_sloped(figures: Mapping[str, float], ends: np.ndarray) -> bool:
    return bool(figures["trend_p"] < SIGNIFICANCE and np.ptp(_line_at(figures, ends)) >= MIN_CHANGE_PCT)


def _line_at(figures: Mapping[str, float], sizes: np.ndarray) -> np.ndarray:
    return figures["trend_intercept_pct"] + figures["trend_slope"] * sizes


def _widest_gap(table: pd.DataFrame) -> list[str]:
    """A sentence on the two groups of one kind whose mean biases lie furthest apart, if the gap is clear."""
    gaps = []
    for by in GROUPINGS:
        groups = table[(table["by"] == by) & (table["n"] >= _MIN_GROUP)]
        if len(groups) > 1:
            low, high = (
                groups.loc[groups["mean_bias_high_pct"].idxmin()],
                groups.loc[groups["mean_bias_low_pct"].idxmax()],
            )
            if high["mean_bias_low_pct"] - low["mean_bias_high_pct"] >= MIN_OFFSET_PCT:
                ends = [f"{signed(group['mean_bias_pct'])} for {group['group'][:40]}" for group in (low, high)]
                gaps.append((high["mean_bias_low_pct"] - low["mean_bias_high_pct"], by, *ends))
    if not gaps:
        return []
    _, by, first, second = max(gaps, key=lambda gap: gap[0])
    return [f"The bias depends on the {by}: {first}, but {second}."]
