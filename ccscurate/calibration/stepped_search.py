"""Finds the straight lines, one for each conformer, among an ion's candidate features in every field."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ccscurate.calibration.consensus import Candidates, agreeing
from ccscurate.calibration.stepped import fit_line

# Saturated tune-mix peaks miss their line by up to 2 % of the arrival time.
_TOLERANCE = 0.03


@dataclass(frozen=True)
class Limits:
    """What a line has to reach, and how many of a field's strongest features are tried."""

    min_r2: float
    min_fields: int
    max_rank: int


def find_lines(
    p_over_v: np.ndarray, time_ms: np.ndarray, field: np.ndarray, intensity: np.ndarray, limits: Limits
) -> list[np.ndarray]:
    """The positions of each line's points. No point is on two lines."""
    points = Candidates(p_over_v, time_ms, time_ms * _TOLERANCE, field, intensity)
    free, lines = np.arange(len(time_ms)), []
    while len(best := free[agreeing(points.take(free))]) >= limits.min_fields:
        kept = _straightened(best, points, limits)
        if len(kept):
            lines.append(kept)
        free = np.setdiff1d(free, kept if len(kept) else best)
    _return_borrowed(lines, points, limits)
    return lines


def _straightened(line: np.ndarray, points: Candidates, limits: Limits) -> np.ndarray:
    """The line without as many of its worst points as its R² demands; empty if too few are left."""
    while _r2(line, points) < limits.min_r2:
        if len(line) == limits.min_fields:
            return line[:0]
        line = max((np.delete(line, at) for at in range(len(line))), key=lambda rest: _r2(rest, points))
    return line


def _return_borrowed(lines: list[np.ndarray], points: Candidates, limits: Limits) -> None:
    """A conformer that is absent from a field takes its neighbour's feature, if it is the first to be found."""
    for first, second in permutations(range(len(lines)), 2):
        for point in lines[first]:
            rest, other = lines[first][lines[first] != point], lines[second]
            if len(rest) < limits.min_fields or points.group[point] in points.group[other]:
                continue
            if _miss(point, other, points) < _miss(point, rest, points):
                lines[first], lines[second] = rest, np.append(other, point)


def _r2(line: np.ndarray, points: Candidates) -> float:
    return fit_line(points.x[line], points.y[line]).r2


def _miss(point: int, line: np.ndarray, points: Candidates) -> float:
    fit = fit_line(points.x[line], points.y[line])
    return abs(fit.t0_ms + fit.slope * points.x[point] - points.y[point])
