"""Decides which rows are the same compound, and checks repeats and peak numbers among them."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from ccscurate.curation.findings import RowLog

_NO_STEREO = "-UHFFFAOY"
_STEREO_PREFIX = re.compile(
    r"\((?:\d*[rsez],?)+\)|\([+\-±]\)|(?<![a-z])\d*(?:dl|[dlrsez]|cis|trans|allo|epi|meso|alpha|beta|[αβ])(?![a-z])"
)


class _Identity(NamedTuple):
    inchikey: str
    cas: str
    name: str


def number_compounds(ions: pd.DataFrame) -> np.ndarray:
    """A number per row, equal for the same compound. Stereoisomers are different compounds.

    Two rows are compared by InChIKey where both have one, else by CAS number, else by name.
    """
    names = (" ".join(unicodedata.normalize("NFKC", name).casefold().split()) for name in ions["name"].tolist())
    identities = list(map(_Identity, ions["inchikey"].tolist(), ions["cas"].tolist(), names))
    numbers: dict[_Identity, int] = {}
    seen: dict[str, list[_Identity]] = defaultdict(list)
    for position, identity in enumerate(identities):
        if identity in numbers or not any(identity):
            continue
        labels = [label for label in identity if label]
        # A name such as "unknown" can head thousands of compounds; the latest few are enough to compare with.
        earlier = (other for label in labels for other in seen[label][-50:])
        numbers[identity] = next((numbers[other] for other in earlier if _same(identity, other)), position)
        for label in labels:
            seen[label].append(identity)
    return np.array([numbers.get(identity, position) for position, identity in enumerate(identities)], int)


def _same(one: _Identity, other: _Identity) -> bool:
    both_cas = bool(one.cas and other.cas)
    if one.inchikey and other.inchikey:
        if one.inchikey[:25] != other.inchikey[:25]:  # the last letter is the protonation state
            return False
        if _NO_STEREO not in one.inchikey:
            return True
        # A key without stereochemistry is shared by stereoisomers, which the CAS numbers or names then tell apart.
        return one.cas == other.cas if both_cas else not _named_as_stereoisomers(one.name, other.name)
    return one.cas == other.cas if both_cas else one.name == other.name


def _named_as_stereoisomers(one: str, other: str) -> bool:
    marks = [_STEREO_PREFIX.findall(name) for name in (one, other)]
    return all(marks) and marks[0] != marks[1]


def check_peaks(ions: pd.DataFrame, keys: list[str], log: RowLog) -> np.ndarray:
    """Among rows equal in ``keys``, log repeated peak numbers and those out of order. Returns the repeats."""
    repeated = np.zeros(len(ions), bool)
    peaks, values = ions["peak"].tolist(), ions["ccs"].tolist()
    known = ions[ions["peak"].notna() & (ions["adduct"] != "")]
    groups: dict[tuple[object, ...], dict[float, int]] = defaultdict(dict)
    for position, *key in known.loc[known.duplicated(keys, keep=False), keys].itertuples(name=None):
        first = groups[tuple(key)].setdefault(peaks[position], position)
        if first != position:
            repeated[position] = True
            message = f"This repeats {log.where(first, position)}: the same compound, adduct and peak number."
            log.add(position, "name", "ion_repeated", message)
    for first_of_peak in groups.values():
        for peak, position in first_of_peak.items():
            others = first_of_peak.values()
            clash = next((n for n in others if (peaks[n] - peak) * (values[n] - values[position]) < 0), None)
            if clash is not None:
                message = (
                    f"Peak {peak:.0f} has the CCS {values[position]:.2f}, but peak {peaks[clash]:.0f} in "
                    f"{log.where(clash, position)} has {values[clash]:.2f}; number the peaks from the smallest CCS up."
                )
                log.add(position, "peak", "peak_order", message)
    return repeated
