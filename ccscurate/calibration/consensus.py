"""Finds the points that lie on one rising curve, taking at most one from each group.

A group is one calibrant's candidate features, or one field's. A few points at a time propose a curve, which takes the
nearest point of every group. The proposals are capped, so the work grows only in step with the number of points.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

_MAX_PROPOSALS = 2000
_REFITTED = 12
_COST_PER_DECADE = 0.15  # Of intensity below the group's strongest point. A group without a point costs 1.
_MAX_WEAKNESS = 0.6


@dataclass(frozen=True, eq=False)
class Candidates:
    """Points (x, y). ``tolerance`` is the distance in y at which a point is worth no more than none."""

    x: np.ndarray
    y: np.ndarray
    tolerance: np.ndarray
    group: np.ndarray
    intensity: np.ndarray

    def take(self, chosen: np.ndarray) -> Candidates:
        return Candidates(*(values[chosen] for values in vars(self).values()))


def strongest_near(mz: np.ndarray, intensity: np.ndarray, target: float, ppm: float, most: int) -> np.ndarray:
    """The positions of the ``most`` strongest features within ``ppm`` of a target m/z, the strongest first."""
    near = np.flatnonzero(np.abs(mz - target) <= target * ppm * 1e-6)
    return near[np.argsort(-np.nan_to_num(intensity[near]), kind="stable")][:most]


def agreeing(points: Candidates, degree: int = 1) -> np.ndarray:
    """The positions of the best set of points on a polynomial, in the order of their groups. Empty if none rises."""
    groups, group = np.unique(points.group, return_inverse=True)
    if len(groups) <= degree or not np.ptp(points.x):
        return np.empty(0, int)
    design = np.vander((points.x - points.x.mean()) / np.ptp(points.x), degree + 1) / points.tolerance[:, None]
    y = points.y / points.tolerance
    weakness = _weakness(points.intensity, group)
    seeds = _seeds(group, points.x, weakness, degree + 1)
    curves = np.linalg.solve(design[seeds], y[seeds][..., None])[..., 0]
    costs = (curves @ design.T - y) ** 2 + weakness

    members = [np.flatnonzero(group == number) for number in range(len(groups))]
    nearest = np.column_stack([rows[costs[:, rows].argmin(axis=1)] for rows in members])
    nearest_costs = np.take_along_axis(costs, nearest, axis=1)
    order = np.argsort(np.minimum(nearest_costs, 1).sum(axis=1), kind="stable")
    # A curve through a few points is rough, so it also proposes the points that it misses by twice the tolerance.
    proposals = dict.fromkeys(
        tuple(nearest[row, nearest_costs[row] < reach]) for row in order[: _REFITTED * 5] for reach in (1, 4)
    )

    def cost(chosen: list[int]) -> float:
        curve = np.linalg.lstsq(design[chosen], y[chosen])[0]
        fitted = design[chosen] @ curve
        steps = np.diff((fitted * points.tolerance[chosen])[np.unique(points.x[chosen], return_index=True)[1]])
        if not len(steps) or (steps <= 0).any():
            return math.inf
        return ((fitted - y[chosen]) ** 2).sum() + weakness[chosen].sum() + len(groups) - len(chosen)

    scored = [(cost(list(chosen)), chosen) for chosen in proposals if len(chosen) > degree][: _REFITTED * 2]
    best, chosen = min(scored, default=(math.inf, ()))
    return np.array(chosen if math.isfinite(best) else (), int)


def _weakness(intensity: np.ndarray, group: np.ndarray) -> np.ndarray:
    decades = np.log10(np.where(intensity > 0, intensity, 1e-30))
    strongest = np.full(group.max() + 1, -np.inf)
    np.maximum.at(strongest, group, decades)
    return np.minimum((strongest[group] - decades) * _COST_PER_DECADE, _MAX_WEAKNESS)


def _seeds(group: np.ndarray, x: np.ndarray, weakness: np.ndarray, size: int) -> np.ndarray:
    """Every set of ``size`` points of different groups, or a repeatable sample that favours the strong ones."""
    if math.comb(len(x), size) <= _MAX_PROPOSALS:
        seeds = np.array(list(combinations(range(len(x)), size)))
    else:
        odds = np.exp(-5 * weakness)
        seeds = np.random.default_rng(0).choice(len(x), (_MAX_PROPOSALS, size), p=odds / odds.sum())
    apart = np.diff(np.sort(x[seeds]), axis=1) > np.ptp(x) * 1e-6
    return seeds[(apart & (np.diff(np.sort(group[seeds]), axis=1) > 0)).all(axis=1)]
