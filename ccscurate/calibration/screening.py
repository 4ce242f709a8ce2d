"""Finds calibrants that cannot belong on the curve of the others, such as noise taken for an absent ion."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ccscurate.calibration.curves import Fit, Points, choose, predict
from ccscurate.calibration.models import Array, Model

WRONG_PCT = 2.0
WRONG_UNCERTAINTIES = 4.0
_MOST_DROPPED = 10


def screen(first: Fit, models: Sequence[Model], falls: bool) -> Array:
    """The positions of the wrong calibrants of a fit: at most a third of them, leaving at least three.

    The worst are set aside one after another, since two wrong ones can hide each other. The longest such list stands
    in which every ion misses the curve of the rest by a margin that is both large and significant.
    """
    points, fit = first.points, first
    n = len(points.x)
    kept, wrong = np.arange(n), np.empty(0, int)
    for _ in range(min(n // 3, n - 3, _MOST_DROPPED)):
        if (np.abs(fit.loo_pct) < WRONG_PCT).all():
            break
        # A flexible model can bend towards a wrong ion, so the stiffest one names a suspect too.
        suspects = sorted({_suspect(fit), _suspect(Fit.of(models[0], fit.points))})
        rests = [np.delete(kept, suspect) for suspect in suspects]
        trials = [(choose(models, points.take(rest), falls)[0], rest) for rest in rests]
        fit, kept = min(trials, key=lambda trial: trial[0].loo_rms_pct)
        aside = np.setdiff1d(np.arange(n), kept)
        if fit.is_monotonic(falls) and _all_miss(fit, points.take(aside)):
            wrong = aside
    return wrong


def _suspect(fit: Fit) -> int:
    """The calibrant without which the sum of squares falls most."""
    return int(np.nan_to_num(fit.scaled_residuals**2 / (1 - fit.leverage), posinf=0).argmax())


def _all_miss(fit: Fit, aside: Points) -> bool:
    y, relative_u = predict(fit.curve(), aside.x, aside.g)
    miss = np.abs(y - aside.y)
    far = (miss > WRONG_PCT / 100 * aside.y) & (miss > WRONG_UNCERTAINTIES * relative_u * y)
    return bool((far | np.isnan(y)).all())
