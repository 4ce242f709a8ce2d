"""Compares a stretch of the reference with a separation at whole-scan shifts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import signal

from ccscurate.alignment.traces import Trace

LEAST_CORRELATION = 0.5
SURE_SCORE = 5.0
_DIRECT_PRODUCTS = 2_000_000


@dataclass(frozen=True, eq=False)
class Match:
    """How much later than the reference a separation has each island; SVA has one island, the whole separation."""

    shifts: np.ndarray
    correlation: float
    related: bool


def correlations(pattern: np.ndarray, stretch: np.ndarray) -> np.ndarray:
    """Pearson's r of ``pattern`` with each window of the longer ``stretch``; 0 where either is flat."""
    size = len(pattern)
    pattern = pattern - pattern.mean()
    direct = size * (len(stretch) - size + 1) < _DIRECT_PRODUCTS
    products = np.correlate(stretch, pattern) if direct else signal.correlate(stretch, pattern, "valid", "fft")
    sums, squares = (np.concatenate(([0.0], np.cumsum(values))) for values in (stretch, stretch**2))
    spread = squares[size:] - squares[:-size] - (sums[size:] - sums[:-size]) ** 2 / size
    scale = np.sqrt(np.where(spread > 1e-10 * squares[-1], spread, 0) * (pattern @ pattern))
    return np.divide(products, scale, out=np.zeros(len(products)), where=scale > 0)


def score(pattern: np.ndarray, sample: Trace, start: int) -> float:
    """How surely the unsmoothed sample has ``pattern`` at ``start``: its fitted amplitude over the standard error."""
    pattern = pattern[max(-start, 0) : max(len(sample.raw) - start, 0)]
    if len(pattern) < 4 or not np.ptp(pattern):
        return 0.0
    pattern = pattern - pattern.mean()
    values = sample.raw[max(start, 0) :][: len(pattern)]
    values = values - values.mean()
    along = float(values @ pattern) / np.sqrt(pattern @ pattern)
    scatter = np.sqrt(max(values @ values - along**2, 0) / (len(values) - 2))
    noise = max(scatter, sample.noise, 1e-6 * abs(along))
    return along / noise if noise else 0.0
