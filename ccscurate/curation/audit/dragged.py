"""Finds cells that were filled by dragging, where Excel counts the last number of the text upward.

The table may have been sorted since, so a series is looked for among all rows, not only among neighbours.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from ccscurate.curation.audit.rows import Rows
from ccscurate.curation.findings import RowLog

_CAS = re.compile(r"(\d{2,7}-\d{2}-)(\d{1,4})")
_FORMULA = re.compile(r"(.*[A-Za-z])(\d{1,6})")
_SHORTEST_FORMULA_SERIES = 3


def check_dragged_cas(rows: Rows, log: RowLog) -> None:
    """Only one last digit is valid after a given stem, so any other that counts up from it is certainly wrong."""
    typed, valid = rows.ions["cas"].tolist(), rows.usable["cas"].tolist()
    for series in _series(_CAS, typed, [0] * len(typed)):
        start = next((positions[0] for positions in series if valid[positions[0]]), series[0][0])
        for position in (position for positions in series[1:] for position in positions if not valid[position]):
            message = f"{typed[position]} counts up from {typed[start]} in {log.where(start, position)}."
            log.add(position, "cas", "cas_dragged", message)


def check_dragged_formulas(rows: Rows, log: RowLog) -> np.ndarray:
    """Returns the rows of one name whose formulas count upward."""
    typed, names = rows.ions["formula"].tolist(), rows.ions["name"].tolist()
    dragged = np.zeros(len(typed), bool)
    for series in _series(_FORMULA, typed, (name or position for position, name in enumerate(names))):
        start = series[0][0]
        if len(series) >= _SHORTEST_FORMULA_SERIES:
            for position in (position for positions in series[1:] for position in positions):
                dragged[position] = True
                message = f"{typed[position]} counts up from {typed[start]} in {log.where(start, position)}."
                log.add(position, "formula", "formula_dragged", message)
    return dragged


def _series(pattern: re.Pattern[str], texts: list[str], groups: Iterable[Hashable]) -> Iterator[list[list[int]]]:
    """Each run of consecutive endings after one stem within a group, as the positions that have each ending."""
    stems: dict[Hashable, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for position, (text, group) in enumerate(zip(texts, groups, strict=True)):
        if match := pattern.fullmatch(text):
            stems[group, match[1]][int(match[2])].append(position)
    for endings in stems.values():
        for first in [ending for ending in endings if ending - 1 not in endings and ending + 1 in endings]:
            length = next(step for step in range(len(endings) + 1) if first + step not in endings)
            yield [endings[first + step] for step in range(length)]
