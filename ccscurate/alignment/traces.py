"""Smoothing, baseline, noise and peak width of one trace: intensity against scan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

FWHM_PER_SIGMA = 2.3548
SMOOTHING_PER_WIDTH = 1 / 6
BASELINE_WIDTHS = 25
_MEDIAN_DEVIATION = 0.6745
_QUARTILE_DIFFERENCE = 0.4506
_SLOW_NOISE_CEILING = 4
_STABLE_GROWTH = 1.4
_CLEARANCE = 2.5


@dataclass(frozen=True, eq=False)
class Trace:
    """A trace without its baseline: as it is (``raw``), smoothed, and only what stands ``clear`` of the noise.

    ``noise`` is the SD per scan of the baseline.
    """

    raw: np.ndarray
    smooth: np.ndarray
    clear: np.ndarray
    noise: float

    @classmethod
    def of(cls, values: np.ndarray, width: float) -> Trace:
        """``width`` is the FWHM of a typical peak, in scans."""
        noise = background_noise(values, width)
        raw = values - baseline(values, width, noise)
        sigma = width * SMOOTHING_PER_WIDTH
        smooth = smoothed(raw, sigma)
        return cls(raw, smooth, np.maximum(smooth - _CLEARANCE * noise * noise_left(sigma), 0), noise)


def smoothed(values: np.ndarray, sigma: float) -> np.ndarray:
    """A Gaussian filter. A wide one is three moving averages, whose cost does not grow with ``sigma``."""
    values = np.asarray(values, float)
    if sigma < 4:
        return ndimage.gaussian_filter1d(values, max(sigma, 0.01))
    for _ in range(3):
        values = ndimage.uniform_filter1d(values, 2 * int(sigma) + 1)
    return values


def noise_left(sigma: float) -> float:
    """The share of white noise that smoothing leaves."""
    return min(1.0, (2 * np.sqrt(np.pi) * sigma) ** -0.5)


def binned(values: np.ndarray, size: int) -> np.ndarray:
    """The mean of every ``size`` scans."""
    starts = np.arange(0, len(values), size)
    return np.add.reduceat(values, starts, dtype=float) / np.diff(starts, append=len(values))


def roughness(values: np.ndarray) -> np.ndarray:
    """Fourth differences, which cancel peaks and are scaled to keep the SD of white noise."""
    return ndimage.correlate1d(np.asarray(values, float), np.array([1, -4, 6, -4, 1]) / np.sqrt(70))


def background_noise(values: np.ndarray, width: float) -> float:
    """Judged on bins near the width of a peak, so that noise which the instrument has smoothed counts in full."""
    size = max(1, int(width / 4))
    means = binned(values, size)
    fast = np.median(np.abs(roughness(means))) / _MEDIAN_DEVIATION
    # Bins a peak's width apart show slower noise too, but also the peaks of a crowded trace; hence the ceiling.
    apart = np.abs(means[4:] - means[:-4])
    slow = np.quantile(apart, 0.25) / _QUARTILE_DIFFERENCE if len(apart) else fast
    return float(np.clip(slow, fast, _SLOW_NOISE_CEILING * fast) * np.sqrt(size))


def baseline(values: np.ndarray, width: float, noise: float) -> np.ndarray:
    """What is left when everything narrower than many peaks is shaved off (a morphological opening)."""
    size = max(1, int(width / 2))
    means = binned(values, size)
    span = int(max(BASELINE_WIDTHS * width, len(values) / 20) / size) | 1
    padded = np.pad(means, span, mode="edge")
    floor = ndimage.grey_opening(padded, span)[span:-span]
    # The opening runs along the troughs of the noise; the quiet bins say how far its middle is above them.
    above = means - floor
    floor += np.median(above[above <= 6 * noise / np.sqrt(size)])
    return np.interp(np.arange(len(values)), np.arange(len(means)) * size + (size - 1) / 2, floor)


def typical_width(traces: Sequence[np.ndarray]) -> float:
    """The FWHM of the tallest peak, at the least smoothing where it holds still: a noise spike only grows wider."""
    signals = [trace - baseline(trace, len(trace) / 100, 0.0) for trace in traces]
    sigma, earlier = 0.5, np.nan
    candidates = []
    while sigma <= max(1.0, len(signals[0]) / 30):
        width = float(np.median([_tallest_width(smoothed(signal, sigma)) for signal in signals]))
        if sigma > 0.5:
            candidates.append((width / earlier, np.sqrt(max(width**2 - (FWHM_PER_SIGMA * sigma) ** 2, 4.0))))
            if len(candidates) > 1 and max(candidates[-2][0], candidates[-1][0]) < _STABLE_GROWTH:
                return float(candidates[-2][1])
        sigma, earlier = sigma * 2, width
    stable = [entry for entry in candidates if entry[0] < _STABLE_GROWTH]
    return float((stable[0] if stable else min(candidates))[1])


def _tallest_width(signal: np.ndarray) -> float:
    apex = int(signal.argmax())
    half = (signal[apex] + np.median(signal)) / 2
    return max(1.0, sum(reach(side, half) or 0.0 for side in (signal[apex::-1], signal[apex:])))


def reach(side: np.ndarray, level: float) -> float | None:
    """How far from its start a flank first falls below ``level``, between scans; None if it never does."""
    at = int((side < level).argmax())
    return at - float((level - side[at]) / (side[at - 1] - side[at])) if at else None
