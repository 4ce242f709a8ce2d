"""Chooses the most specific model that covers each ion, or gives the reason why none does."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from ccscurate.io.ions import gas_name
from ccscurate.schemas.trends import LEVELS, TrendModels
from ccscurate.trends.groups import NONE, Lineage, covers, lineage
from ccscurate.trends.ions import Coded, Ions

REASONS = (
    "",
    "no m/z",
    "the models are for another gas",
    "no class is given",
    "its class has no model",
    "the m/z is outside the fitted range",
    "the charge is outside the fitted range",
)
_NO_MZ, _OTHER_GAS, _NO_CLASS, _UNKNOWN_CLASS, _OUTSIDE_MZ, _OUTSIDE_CHARGE = range(1, len(REASONS))


@dataclass(frozen=True)
class Choice:
    """For each ion its group and tier, or ``NONE`` and a number in ``REASONS``. Published models have one tier, 0."""

    group: np.ndarray
    tier: np.ndarray
    fell_back: np.ndarray
    reason: np.ndarray


def choose(models: TrendModels, ions: Ions, gases: Coded) -> Choice:
    """From the subclass upwards, the first group that covers the ion and has an interval for what is known of it."""
    size = len(ions)
    group, tier = np.full(size, NONE, np.int32), np.full(size, NONE, np.int8)
    fell_back, reason = np.zeros(size, bool), np.zeros(size, np.int8)
    reason[np.array([gas_name(text) not in ("", models.gas) for text in gases.values])[gases.codes]] = _OTHER_GAS
    reason[np.isnan(ions.mz)] = _NO_MZ
    family, tiers = lineage(models.groups, ions), _tiers(models)
    adducts = {name for fitted in models.tiers for name in fitted.adducts}
    knowledge = 2 * ions.has_formula + np.array([name in adducts for name in ions.adduct.values])[ions.adduct.codes]
    broad = np.array([*(entry.broad for entry in models.groups), False])
    waiting = np.flatnonzero(reason == 0)
    # An ion whose own group covers it, but has no interval, is no stranger to the groups above.
    vouched = np.zeros(size, bool)
    for depth in reversed(range(len(LEVELS))):
        rows = waiting[family.groups[depth][waiting] != NONE]
        rows = rows[covers(models.groups, family.groups[depth][rows], ions.mz[rows], ions.charge[rows])]
        chosen, found = family.groups[depth][rows], tiers[depth][knowledge[rows]]
        stranger = (family.named[rows] > depth) & ~vouched[rows]
        allowed = ~stranger | broad[chosen]
        vouched[rows[allowed & ~stranger]] = True
        taken = allowed & (found != NONE)
        rows = rows[taken]
        group[rows], tier[rows], fell_back[rows] = chosen[taken], found[taken], stranger[taken]
        waiting = waiting[group[waiting] == NONE]
    reason[waiting] = _reasons(models, ions, family, waiting)
    return Choice(group, tier, fell_back, reason)


def _tiers(models: TrendModels) -> np.ndarray:
    """By level and knowledge (2 for a formula, plus 1 for an adduct), the tier that uses the most of it."""
    table = np.full((len(LEVELS), 4), NONE if models.tiers else 0, np.int8)
    ranked = sorted(enumerate(models.tiers), key=lambda item: (item[1].formula, item[1].adduct))
    for (at, tier), formula, adduct in product(ranked, (0, 1), (0, 1)):
        if tier.formula <= formula and tier.adduct <= adduct:
            table[LEVELS.index(tier.level), 2 * formula + adduct] = at
    return table


def _reasons(models: TrendModels, ions: Ions, family: Lineage, rows: np.ndarray) -> np.ndarray:
    """The reason of the widest group that might have answered."""
    reasons = np.where(family.named[rows] > 0, _UNKNOWN_CLASS, _NO_CLASS)
    broad = np.array([*(group.broad for group in models.groups), False])
    charges = np.zeros((len(models.groups) + 1, 2))
    for at, group in enumerate(models.groups):
        charges[at] = group.spans[0].charge_min, group.spans[-1].charge_max or np.inf
    for depth in reversed(range(len(LEVELS))):
        chosen = family.groups[depth][rows]
        eligible = (chosen != NONE) & (broad[chosen] | (family.named[rows] <= depth))
        charge_fits = (charges[chosen, 0] <= ions.charge[rows]) & (ions.charge[rows] <= charges[chosen, 1])
        reasons[eligible] = np.where(charge_fits, _OUTSIDE_MZ, _OUTSIDE_CHARGE)[eligible]
    return reasons
