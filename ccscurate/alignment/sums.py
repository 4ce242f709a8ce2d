"""Moves the counts of every separation, and adds them up."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ccscurate.alignment.warp import Warp


@dataclass(frozen=True, eq=False)
class Moved:
    """``counts`` has every separation; the sums, and the counts ``lost`` by each, cover the chosen ones.

    ``profile`` equals ``after`` within the islands. Between them and at the ends of the window, it is free of the
    steps that stretching leaves in a baseline, which would be taken for peaks.
    """

    counts: np.ndarray
    lost: list[float]
    before: np.ndarray
    after: np.ndarray
    profile: np.ndarray


def move_all(counts: np.ndarray, chosen: Sequence[int], warps: Sequence[Warp], whole_scans: bool) -> Moved:
    moved, lost = counts.copy(), []
    before, after = np.zeros((2, counts.shape[1]), counts.dtype)
    profile = np.zeros(counts.shape[1])
    for at, warp in zip(chosen, warps, strict=True):
        moved[at], left = warp.move(counts[at], whole_scans)
        lost.append(left)
        before += counts[at]
        after += moved[at]
        profile += warp.read(counts[at])
    return Moved(moved, lost, before, after, profile)
