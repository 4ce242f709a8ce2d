"""Finds the peaks of a trace, and measures their centres and widths."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage, signal

from ccscurate.alignment.traces import (
    FWHM_PER_SIGMA,
    SMOOTHING_PER_WIDTH,
    Trace,
    noise_left,
    reach,
    roughness,
    smoothed,
)

THRESHOLD = 5.0
SMALLEST_SHARE = 0.001
_FOOT = 0.01
_BROAD = 4


@dataclass(frozen=True)
class Peak:
    """Positions count scans from 0. The peak lies in ``start:stop``, between its feet or the valleys beside it."""

    start: int
    stop: int
    centre: float
    height: float
    fwhm: float
    resolved: bool
    """Whether a flank falls to half height. If none does, ``fwhm`` is only the distance between the valleys."""


def find_peaks(trace: Trace, width: float, threshold: float = THRESHOLD) -> list[Peak]:
    """Peaks that rise ``threshold`` times the local noise above the baseline and above the valleys beside them."""
    sigma = width * SMOOTHING_PER_WIDTH
    broad = smoothed(trace.raw, sigma * _BROAD)
    apexes = _apexes(trace, trace.smooth, sigma, threshold)
    found = [(apex, trace.smooth) for apex in apexes]
    # Stronger smoothing brings out peaks that are weak and broad.
    for apex in _apexes(trace, broad, sigma * _BROAD, threshold):
        left, right = (reach(side, broad[apex] / 2) or len(side) for side in (broad[apex::-1], broad[apex:]))
        if not ((apexes >= apex - left) & (apexes <= apex + right)).any():
            found.append((apex, broad))
    found.sort(key=lambda entry: entry[0])
    valleys = [a + int(trace.smooth[a:b].argmin()) for (a, _), (b, _) in pairwise(found)]
    bounds = pairwise([0, *valleys, len(broad)])
    peaks = (_outline(trace, seen, apex, *ends) for (apex, seen), ends in zip(found, bounds, strict=False))
    return [peak for peak in peaks if peak]


def _apexes(trace: Trace, smooth: np.ndarray, sigma: float, threshold: float) -> np.ndarray:
    # Counting noise grows with the signal, and a lone count on an empty baseline is its own noise.
    variance = ndimage.uniform_filter1d(roughness(trace.raw) ** 2, max(15, int(12 * sigma)))
    noise = np.sqrt(np.maximum(variance, trace.noise**2)) * noise_left(sigma)
    least = np.maximum(threshold * noise, max(SMALLEST_SHARE * smooth.max(), np.finfo(float).tiny))
    apexes, found = signal.find_peaks(smooth, height=least, prominence=least)
    # Two tops of exactly one height are each given the full prominence, however shallow the dip between them.
    heights = found["peak_heights"]
    twins = [at + 1 for at, (a, b) in enumerate(pairwise(apexes)) if heights[at] - smooth[a:b].min() < least[a] / 2]
    return np.delete(apexes, twins)


def _outline(trace: Trace, seen: np.ndarray, apex: int, low: int, high: int) -> Peak | None:
    flanks = seen[low : apex + 1][::-1], seen[apex:high]
    left, right = (reach(side, _FOOT * seen[apex]) or len(side) - 1 for side in flanks)
    rough = sum(reach(side, seen[apex] / 2) or len(side) for side in flanks)
    return measure(trace.raw, apex - int(np.ceil(left)), apex + int(np.ceil(right)) + 1, rough)


def measure(raw: np.ndarray, start: int, stop: int, rough_fwhm: float) -> Peak | None:
    """The peak in ``start:stop``. Its centre is the centroid of its upper half; its FWHM is freed of the smoothing."""
    sigma = rough_fwhm / 12
    margin = min(start, int(4 * sigma) + 1)
    part = smoothed(raw[start - margin : stop + int(4 * sigma) + 1], sigma)[margin : margin + stop - start]
    if len(part) < 3 or (height := float(part.max())) <= 0:
        return None
    upper = np.maximum(part - height / 2, 0)
    apex = int(part.argmax())
    first, last = np.flatnonzero(upper)[[0, -1]]
    left, right = reach(part[first::-1], height / 2), reach(part[last:], height / 2)
    halves = [half + inner for half, inner in ((left, apex - first), (right, last - apex)) if half is not None]
    if len(halves) < 2:  # A neighbour holds a flank up, and would pull the centroid towards itself.
        upper = np.maximum(part - (height + max(part[0], part[-1])) / 2, 0)
    centre = float(np.average(np.arange(len(part)), weights=upper)) if upper.any() else float(apex)
    seen = 2 * float(np.mean(halves)) if halves else float(len(part))
    blur = FWHM_PER_SIGMA * sigma if sigma > 0.5 else 0.0  # A narrower kernel hardly reaches the next scan.
    fwhm = float(np.sqrt(max(seen**2 - blur**2, seen**2 / 4)))
    return Peak(int(start), int(stop), float(start + centre), height * seen / fwhm, fwhm, bool(halves))
