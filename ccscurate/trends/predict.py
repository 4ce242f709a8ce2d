"""The expected CCS of ions, with its interval, by either method; and how well a measured CCS fits."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ccscurate.errors import InputError
from ccscurate.schemas.trends import TrendModels
from ccscurate.trends.choice import REASONS, Choice, choose
from ccscurate.trends.curves import curve_at, standard_error
from ccscurate.trends.groups import NONE, basis_of
from ccscurate.trends.ions import Ions, coded, positive_numbers
from ccscurate.trends.quantiles import TAIL_DEGREES, half_width, normal_score, z_scores
from ccscurate.trends.terms import centre_and_spread

_NUMBERS = ("ccs_expected", "ccs_low", "ccs_high", "z_score", "log_likelihood")
_USES = ("", "mass", "mass, adduct", "mass, formula", "mass, formula, adduct")
_CHUNK = 16_384  # rows whose arrays stay in the processor's cache
_Columns = tuple[np.ndarray, ...]


def predict(models: TrendModels, ions: pd.DataFrame, level: float = 0.99, *, bias_pct: float = 0.0) -> pd.DataFrame:
    """One row for each of ``ions``, under the same index. Numbers are NaN where there is no model, or no ``ccs``.

    Reads ``mz charge adduct formula superclass class subclass gas ccs``; any may be blank or absent. A blank gas is
    the models' own. ``bias_pct`` allows for a platform that may be off by so much, either way. Gives:

    - ``ccs_expected``, ``ccs_low``, ``ccs_high``: the interval that holds the share ``level`` of true identities.
    - ``z_score``: signed, and standard normal for true identities. It passes the level's z at the interval's edge.
    - ``probability``: the share of true identities that lie at least so far from their expected CCS.
    - ``log_likelihood``: ln of the density, per Å², by which candidates for one CCS are compared.
    - ``basis``, ``uses``, ``reason``: categories. The group, what of the ion was used, and why there is no model.
    """
    score = normal_score(level)
    if not 0 <= bias_pct < 50:
        raise InputError(f"a bias of {bias_pct} % cannot be allowed for", "give its size, from 0 to below 50")
    found, ccs = Ions.of(ions), positive_numbers(ions, "ccs")
    choice = choose(models, found, coded(ions, "gas"))
    numbers = np.full((len(_NUMBERS), len(ions)), np.nan)
    calibrated = models.method == "calibrated"
    for at, rows in _batches(choice.tier if calibrated else choice.group):
        parts = (_calibrated if calibrated else _published)(models, at, found, choice, rows, ccs, score, bias_pct / 100)
        for column, values in zip(numbers, parts, strict=True):
            column[rows] = values
    uses = np.array([*(1 + 2 * tier.formula + tier.adduct for tier in models.tiers), 0] if calibrated else [1, 0])
    return pd.DataFrame(
        {
            **dict(zip(_NUMBERS, numbers, strict=True)),
            "probability": _two_tails(numbers[_NUMBERS.index("z_score")]),
            "basis": pd.Categorical.from_codes(choice.group + 1, ["", *map(basis_of, models.groups)]),
            "uses": pd.Categorical.from_codes(uses[choice.tier], _USES),
            "reason": pd.Categorical.from_codes(choice.reason, REASONS),
        },
        index=ions.index,
        copy=False,
    )


def _batches(numbers: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each number but ``NONE``, with some of its rows at a time."""
    order = np.argsort(numbers.astype(np.int16) if numbers.max(initial=0) < 2**15 else numbers, kind="stable")
    for number, rows in enumerate(np.split(order, np.cumsum(np.bincount(numbers + 1))[:-1]), NONE):
        for start in range(0, len(rows) if number != NONE else 0, _CHUNK):
            yield number, rows[start : start + _CHUNK]


def _calibrated(
    models: TrendModels, at: int, ions: Ions, choice: Choice, rows: np.ndarray, ccs: np.ndarray, z: float, bias: float
) -> _Columns:
    tier, measured = models.tiers[at], np.log(ccs[rows])
    centre, spread = centre_and_spread(tier, models.groups, ions, rows, choice.group[rows])
    spread[choice.fell_back[rows]] *= tier.widening
    expected, factor = np.exp(centre), np.exp(half_width(tier.quantiles, z) * spread)
    error = measured - centre
    unexplained = error - error.clip(math.log1p(-bias), math.log1p(bias))
    # Student's density, scaled so that it has the calibrated 95 % interval.
    scale = np.sqrt((spread * half_width(tier.quantiles, 1.96) / 2.776) ** 2 + bias**2)
    density = np.log(0.375 / scale) - (TAIL_DEGREES + 1) / 2 * np.log1p((error / scale) ** 2 / TAIL_DEGREES)
    scores = z_scores(tier.quantiles, unexplained / spread)
    return expected, expected / factor * (1 - bias), expected * factor * (1 + bias), scores, density - measured


def _published(
    models: TrendModels, at: int, ions: Ions, choice: Choice, rows: np.ndarray, ccs: np.ndarray, z: float, bias: float
) -> _Columns:
    group, mz, charge = models.groups[at], ions.mz[rows], ions.charge[rows]
    assert group.curve is not None
    expected = charge * curve_at(group.curve.parameters, mz)
    spread = charge * standard_error(group.curve, group.n, mz)
    error, allowed = ccs[rows] - expected, bias * np.abs(expected)
    scale = np.sqrt(spread**2 + allowed**2)
    density = -((error / scale) ** 2) / 2 - np.log(scale * math.sqrt(2 * math.pi))
    reach = z * spread + allowed
    return (
        expected,
        np.maximum(expected - reach, 0),
        expected + reach,
        (error - error.clip(-allowed, allowed)) / spread,
        density,
    )


def _two_tails(scores: np.ndarray) -> np.ndarray:
    from scipy.special import ndtr

    return 2 * ndtr(-np.abs(scores))
