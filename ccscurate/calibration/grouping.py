"""Which calibrants share a curve, and which curve an ion takes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ccscurate.calibration.models import Array
from ccscurate.schemas.calibration import Curve

_FEWEST_FOR_CLASS = 4


class Group(NamedTuple):
    """The positions of a curve's calibrants, and the ions that it is for. None means any."""

    members: Array
    run: str | None = None
    compound_class: str | None = None
    charge: int | None = None


def class_keys(classes: Sequence[str] | Array | pd.Series) -> Array:
    """Classes as they are compared: "Small molecules" is "small_molecule"."""
    positions, names = pd.factorize(pd.Series(classes, dtype="str").fillna(""))
    return np.array([re.sub(r"[\W_]", "", name.casefold()).removesuffix("s") for name in names], object)[positions]


def split(whole: Group, charges: Array, classes: Array, y: Array, fewest: int) -> list[Group]:
    """Groups by class and charge, then by charge, then ``whole``: each with enough calibrants, and no two alike.

    Only distinct values of ``y`` count, and NaN does not.
    """
    keys, groups = class_keys(classes), []
    for charge in np.unique(charges[whole.members]).tolist():
        same = whole.members[charges[whole.members] == charge]
        for key in filter(None, dict.fromkeys(keys[same])):
            members = same[keys[same] == key]
            groups.append(Group(members, whole.run, str(classes[members[0]]), int(charge)))
        groups.append(Group(same, whole.run, None, int(charge)))
    distinct: dict[bytes, Group] = {}
    for group in [*groups, whole]:
        values = y[group.members]
        needed = max(fewest, _FEWEST_FOR_CLASS) if group.compound_class else fewest
        if len(set(values[np.isfinite(values)])) >= needed:
            distinct.setdefault(group.members.tobytes(), group)
    return list(distinct.values())


def assign(curves: Sequence[Curve], charges: Array, keys: Array | None, runs: Array | None) -> Array:
    """Each ion's curve: that of its class and charge, else the widest of its charge, else the widest of all; or −1."""
    chosen, best = np.full(len(charges), -1), np.zeros(len(charges))
    for position, curve in enumerate(curves):
        charge = charges == curve.charge
        both = charge & (keys == class_keys([curve.compound_class or ""])[0]) & bool(curve.compound_class)
        # A whole point for each kind of match, and less than one for width.
        width = (curve.n + 1) / (curve.n + 2)
        score = np.where(both, 2.0, 1.0 * charge) + width
        better = (score > best) & (curve.run is None or runs == curve.run)
        chosen[better], best[better] = position, score[better]
    return chosen
