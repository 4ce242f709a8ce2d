"""Masses of the peaks, and peaks of masses, from the aligned sum of the spectra: a row per scan, a column per bin."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ccscurate.alignment.peaks import Peak
from ccscurate.alignment.traces import smoothed

_CENTROID_BINS = 30
_PROFILE_SIGMA = 1.0


def base_peak_mz(spectra: sparse.csr_array, mz: np.ndarray, peaks: Sequence[Peak]) -> np.ndarray:
    """The m/z of the tallest ion within the FWHM of each peak. ``mz`` is the m/z of each bin."""
    found = np.full(len(peaks), np.nan)
    for at, peak in enumerate(peaks):
        start, stop = max(round(peak.centre - peak.fwhm / 2), 0), round(peak.centre + peak.fwhm / 2) + 1
        spectrum = spectra[start:stop].sum(axis=0)
        if spectrum.any():
            found[at] = _centroid(smoothed(spectrum, _PROFILE_SIGMA), mz)
    return np.where(found > 0, found, np.nan)


def _centroid(spectrum: np.ndarray, mz: np.ndarray) -> float:
    """Of the upper half of the tallest mass peak alone: the next isotope of a multiply charged ion is close."""
    top = int(spectrum.argmax())
    start = max(top - _CENTROID_BINS, 0)
    upper = np.maximum(spectrum[start : top + _CENTROID_BINS] - spectrum[top] / 2, 0)
    runs = np.cumsum(upper == 0)
    return float(np.average(mz[start : start + len(upper)], weights=upper * (runs == runs[top - start])))


def mobilogram(by_bin: sparse.csc_array, mz: np.ndarray, target: float, ppm: float) -> np.ndarray:
    """The intensity of one ion in each scan."""
    start, stop = np.searchsorted(mz, (target * (1 - ppm / 1e6), target * (1 + ppm / 1e6)))
    return by_bin[:, start:stop].sum(axis=1)
