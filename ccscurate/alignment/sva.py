"""Single value alignment: one shift for a whole separation, by cross-correlation or by the centre of one peak."""

from __future__ import annotations

import numpy as np

from ccscurate.alignment.dtw import Dtw, Settings
from ccscurate.alignment.matching import LEAST_CORRELATION, SURE_SCORE, Match, correlations, score
from ccscurate.alignment.peaks import Peak, measure
from ccscurate.alignment.traces import Trace
from ccscurate.errors import InputError


class Sva:
    """Matches separations to one reference; by the peak nearest to position ``peak``, if that is given."""

    def __init__(self, reference: np.ndarray, settings: Settings, peak: float | None = None) -> None:
        self._dtw = Dtw(reference, settings)
        self._limit = settings.max_shift
        self.peak = None if peak is None else self._nearest(peak)

    def match(self, sample: Trace) -> Match:
        pattern = self._dtw.reference.smooth
        fits = correlations(pattern, np.pad(sample.smooth, self._limit))
        if self.peak:
            shift = self._by_centre(sample, self.peak)
            related = shift is not None
        else:
            shift = int(fits.argmax()) - self._limit
            related = fits.max() >= LEAST_CORRELATION and score(pattern, sample, shift) >= SURE_SCORE
            # Over a wide range of mobilities, no single shift fits a sound separation well.
            related = related or self._dtw.match(sample).related
        shift = shift or 0
        return Match(np.array([shift]), float(fits[shift + self._limit]), bool(related))

    def _nearest(self, position: float) -> Peak | None:
        peaks = self._dtw.peaks
        nearest = min(peaks, key=lambda peak: abs(peak.centre - position), default=None)
        if nearest and abs(nearest.centre - position) > self._limit + 2 * nearest.fwhm:
            raise InputError("the reference has no peak near the scan given with --peak", "take one from peaks.csv")
        return nearest

    def _by_centre(self, sample: Trace, peak: Peak) -> int | None:
        """Warping says which of the sample's peaks is the chosen one; the tallest nearby may be its neighbour."""
        paired = self._dtw.match(sample)
        guess = int(paired.shifts[np.searchsorted(self._dtw.spans[:, 0], peak.start, "right") - 1])
        start, stop = np.clip((peak.start + guess, peak.stop + guess), 0, len(sample.raw))
        found = measure(sample.raw, start, stop, peak.fwhm) if paired.related and start < stop else None
        return int(np.clip(round(found.centre - peak.centre), -self._limit, self._limit)) if found else None
