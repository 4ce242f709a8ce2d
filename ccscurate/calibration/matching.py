"""Pairs the ions of a calibrant set with the rows of a peak or feature table."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ccscurate import physics
from ccscurate.calibration import axes, settings
from ccscurate.calibration.models import Array
from ccscurate.calibration.picking import pick
from ccscurate.schemas.calibration import Method


def match(
    ions: pd.DataFrame, mz: Array, position: Array, intensity: Array, method: Method, ppm: float
) -> tuple[pd.DataFrame, list[str]]:
    """The ``ions`` that have a feature within ``ppm``, as points for ``fit_points``; and the notes.

    ``feature`` is the position of each one's feature. An ion whose features all disagree with the others is
    ``rejected``, and has its strongest.
    """
    x = axes.to_x(method, position, mz)
    tries = [
        pick(ions, mz, x, intensity, ppm=ppm, gas_mass=method.gas_mass, platform=method.platform, falling=falling)
        for falling in ([True, False] if settings.may_fall(method) else [False])
    ]
    picks = max(tries, key=lambda tried: (tried.feature >= 0).sum())
    found = picks.strongest >= 0
    feature = np.where(picks.dropped, picks.strongest, picks.feature)[found]
    rejected = picks.dropped[found] & (not method.keep_all)
    points = ions[found].assign(feature=feature, rejected=rejected, **{method.measurand: position[feature]})
    notes = [
        f"For {what} {_listed(ions['mz'][which])}{outcome}."
        for what, which, outcome in (
            ("the calibrants at m/z", ~found, f" there is no feature within {ppm:g} ppm"),
            ("m/z", picks.overruled, ", a weaker feature was taken: the strongest disagrees with the other calibrants"),
        )
        if which.any()
    ]
    if method.accumulation_ms and (early := int((position <= method.accumulation_ms).sum())):
        notes.append(f"{early:,} features arrive before the accumulation time ends: it may be subtracted already.")
    return points.reset_index(drop=True), notes


def match_in_order(ions: pd.DataFrame, position: Array, method: Method) -> pd.DataFrame:
    """For peaks without masses, of which there is one for each ion: the ions arrive in order of reduced CCS."""
    reduced = physics.reduced_ccs(ions["ccs"], ions["mz"], ions["charge"], method.gas_mass).to_numpy()
    feature = np.flatnonzero(np.isfinite(position))
    feature = feature[np.argsort(np.abs(position[feature]) * (-1 if settings.falls(method) else 1))]
    points = ions.iloc[np.argsort(reduced)].reset_index(drop=True)
    return points.assign(feature=feature, rejected=False, **{method.measurand: position[feature]})


def _listed(masses: pd.Series) -> str:
    return ", ".join(f"{mz:.2f}" for mz in masses[:12]) + (f" and {len(masses) - 12} more" if len(masses) > 12 else "")
