"""A shift for every scan, and the moving of counts by it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

_GAP_PER_STEP = 3
_EDGE_SLOPE = 0.25
_EDGE_SCANS = 25


@dataclass(frozen=True, eq=False)
class Warp:
    """Scan ``scans[k]`` is ``shifts[k]`` later than in the reference. Linear between these knots, constant beyond."""

    scans: np.ndarray
    shifts: np.ndarray

    @classmethod
    def constant(cls, shift: float = 0.0) -> Warp:
        return cls(np.zeros(1), np.full(1, float(shift)))

    @classmethod
    def rigid(cls, spans: np.ndarray, shifts: np.ndarray) -> Warp:
        """``spans`` has each island's first, central and last scan in the reference; the gaps stretch."""
        first, centre, last = spans.T.copy()
        # A gap too short for the change of shift takes in the feet of its islands, or counts would pile up in it.
        lacking = np.ceil(np.maximum(_GAP_PER_STEP * np.abs(np.diff(shifts)) + 1 - (first[1:] - last[:-1]), 0) / 2)
        last[:-1] = np.maximum(last[:-1] - lacking, centre[:-1])
        first[1:] = np.minimum(first[1:] + lacking, centre[1:])
        targets, shifts = np.column_stack((first, last)).ravel(), np.repeat(shifts, 2).astype(float)
        scans = targets + shifts
        in_order = np.ones(len(scans), bool)
        for values in (scans, targets):
            in_order[1:] &= values[1:] > np.maximum.accumulate(values)[:-1]
        return cls(scans[in_order], shifts[in_order])

    def pinned(self, length: int) -> Warp:
        """Returning to no shift at both ends of the window, as far as there is room, so that counts stay inside."""
        scans, shifts = self.scans, self.shifts
        if scans[0] > 0:
            room = np.floor(_EDGE_SLOPE * scans[0])
            scans, shifts = np.r_[0, scans], np.r_[shifts[0] - np.clip(shifts[0], -room, room), shifts]
        if scans[-1] < length - 1:
            room = np.floor(_EDGE_SLOPE * (length - 1 - scans[-1]))
            scans, shifts = np.r_[scans, length - 1], np.r_[shifts, shifts[-1] - np.clip(shifts[-1], -room, room)]
        return Warp(scans, shifts)

    def targets(self, length: int, whole_scans: bool = False) -> np.ndarray:
        """Where each scan goes."""
        scans = np.arange(length)
        shifts = np.interp(scans, self.scans, self.shifts)
        return scans - (np.rint(shifts) if whole_scans else shifts)

    def sources(self, positions: np.ndarray) -> np.ndarray:
        """Where positions of the reference are in this separation."""
        return positions + np.interp(positions, self.scans - self.shifts, self.shifts)

    def move(self, values: np.ndarray, whole_scans: bool = False) -> tuple[np.ndarray, float]:
        """The moved counts, and the sum of those that left the window. Integers stay integers.

        A scan that lands between two is shared between them, which keeps a baseline free of holes and spikes.
        """
        targets = self.targets(len(values), whole_scans)
        lower = np.floor(targets).astype(np.int64)
        upper_part = values * (targets - lower)
        if values.dtype.kind == "i":
            upper_part = np.diff(np.rint(np.cumsum(upper_part)), prepend=0)
        moved = np.zeros(len(values) + 2)
        for places, part in ((lower, values - upper_part), (lower + 1, upper_part)):
            moved += np.bincount(np.clip(places, -1, len(values)) + 1, part, len(moved))
        return moved[1:-1].astype(values.dtype), (moved[0] + moved[-1]).astype(values.dtype).item()

    def read(self, values: np.ndarray) -> np.ndarray:
        """The intensity that each scan of the reference has in ``values``. Unlike counts, it does not pile up."""
        scans = np.arange(len(values))
        return np.interp(self.sources(scans), scans, values, values[:_EDGE_SCANS].mean(), values[-_EDGE_SCANS:].mean())
