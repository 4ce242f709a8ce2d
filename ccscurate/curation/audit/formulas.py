"""Finds one identifier with two formulas."""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np

from ccscurate.chem.forms import form_difference
from ccscurate.chem.formula import Formula
from ccscurate.curation.audit.rows import Rows
from ccscurate.curation.findings import RowLog, quoted

_WORDS = {"inchikey": "InChIKey", "cas": "CAS number", "name": "name"}


def check_one_formula(rows: Rows, explained: np.ndarray, log: RowLog) -> None:
    """Rows that are ``explained`` already have a finding on their formula, and each other row gets at most one."""
    formulas = {
        position: formula
        for position, (stated, structure) in enumerate(zip(rows.formulas, rows.structures, strict=True))
        if (formula := stated or (structure and structure.parent)) and not explained[position]
    }
    reported: set[int] = set()
    for role, labels in (("inchikey", rows.usable["inchikey"]), ("cas", rows.usable["cas"]), ("name", rows.ions["name"])):
        texts = labels.tolist()
        groups: dict[str, dict[Formula, list[int]]] = defaultdict(lambda: defaultdict(list))
        for position, formula in formulas.items():
            if texts[position]:
                groups[texts[position].casefold()][formula].append(position)
        for group in (group for group in groups.values() if len(group) > 1):
            for position, other in _suspects(group, rows, role):
                if position not in reported:
                    reported.add(position)
                    message = (
                        f"The {_WORDS[role]} {quoted(texts[position])} has the formula {formulas[position]} here, but "
                        f"{formulas[other]} in {log.where(other, position)}."
                    )
                    log.add(position, role, "name_two_formulas" if role == "name" else "identifier_two_formulas", message)


def _suspects(group: dict[Formula, list[int]], rows: Rows, role: str) -> list[tuple[int, int]]:
    """Each doubtful row, and a row that it contradicts.

    A formula that the InChIKey's own structure confirms is right; else the commonest is; in a tie, all are doubtful.
    """
    support = Counter(
        {
            formula: len(positions) + len(rows.ions) * (role == "inchikey" and _is_confirmed(formula, positions, rows))
            for formula, positions in group.items()
        }
    )
    (best, most), (second, next_most) = support.most_common(2)
    pairs = [(formula, best) for formula in group if formula != best] + [(best, second)] * (most == next_most)
    return [
        (position, group[other][0])
        for formula, other in pairs
        if not (form_difference(formula, other, other) or form_difference(other, formula, formula))
        for position in group[formula]
    ]


def _is_confirmed(formula: Formula, positions: list[int], rows: Rows) -> bool:
    key = rows.usable["inchikey"].iat[positions[0]]
    structures = filter(None, (rows.structures[position] for position in positions))
    return any(one.inchikey[:14] == key[:14] and formula in (one.formula, one.parent) for one in structures)
