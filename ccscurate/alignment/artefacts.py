"""Looks for the narrow, intense band that warping makes when it moves the edges of a peak apart from its middle."""

from __future__ import annotations

import numpy as np
from scipy import signal

from ccscurate.alignment.sums import Moved
from ccscurate.alignment.traces import smoothed

PILE_UP = 0.25
NARROWING = 0.8
_VISIBLE_SHARE = 0.02
_SURE = 5


def narrow_bands(moved: Moved, width: float, noise: float) -> np.ndarray:
    """Positions where counts were squeezed into a band that stands visibly above what the separations have there."""
    excess = smoothed(moved.after - moved.profile, width / 12)
    # A wide, even rise of the baseline is the price of keeping every count, and is no band.
    least = np.maximum(PILE_UP * smoothed(moved.profile, width / 12), _VISIBLE_SHARE * np.ptp(moved.profile))
    least = np.maximum(least, _SURE * np.nan_to_num(noise)) + np.finfo(float).tiny
    return signal.find_peaks(excess, height=least, distance=max(width, 1), width=(0, width))[0]


def narrowed(fwhm: np.ndarray, single_fwhm: np.ndarray) -> np.ndarray:
    """Which peaks are narrower in the sum than in single separations, which no true peak can be."""
    return fwhm < NARROWING * single_fwhm
