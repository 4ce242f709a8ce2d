"""Groups peaks into islands: the stretches of a separation that move as one rigid piece."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ccscurate.alignment.peaks import Peak

JOINING_VALLEY = 0.1
LONGEST_WIDTHS = 5


@dataclass(frozen=True)
class Island:
    """Scans ``start:stop``. ``fwhm`` is that of the tallest peak."""

    start: int
    stop: int
    centre: float
    fwhm: float


def find_islands(peaks: Sequence[Peak], smooth: np.ndarray) -> list[Island]:
    """Overlapping peaks stay together, so that they cannot be merged. A long run is cut at its deepest valleys."""
    islands = []
    pending = [list(peaks)] if peaks else []
    while pending:
        group = pending.pop()
        tallest = max(group, key=lambda peak: peak.height)
        valleys = [_valley(group[at], group[at + 1], smooth) for at in range(len(group) - 1)]
        too_long = group[-1].centre - group[0].centre > LONGEST_WIDTHS * tallest.fwhm
        if valleys and (too_long or min(valleys) < JOINING_VALLEY):
            cut = int(np.argmin(valleys)) + 1
            pending += [group[cut:], group[:cut]]
        else:
            centre = np.average([peak.centre for peak in group], weights=[peak.height for peak in group])
            islands.append(Island(group[0].start, group[-1].stop, float(centre), tallest.fwhm))
    return islands


def _valley(left: Peak, right: Peak, smooth: np.ndarray) -> float:
    """The height of the valley, as a share of the lower peak."""
    if left.stop < right.start:
        return 0.0
    return float(smooth[right.start]) / min(left.height, right.height)
