"""Tells another form of a compound (ion, salt, hydrate, labelled) from another compound, by formula."""

from __future__ import annotations

from ccscurate.chem._adduct_groups import vocabulary
from ccscurate.chem.formula import Counts, Formula, combine, parse_formula

_WATER: Counts = (("H", 2), ("O", 1))


def form_difference(stated: Formula, whole: Formula, parent: Formula) -> str:
    """In what way ``stated`` is another form of a structure, or "" if it is another compound.

    ``whole`` is the structure's formula and ``parent`` that of its main component, each with its charge.
    """
    natural = stated.unlabelled()
    labels = [{item for item in formula.counts if item[0][0].isdigit()} for formula in (stated, whole)]
    if all(labels) and labels[0] != labels[1]:
        return ""
    if natural == whole.unlabelled():
        return "isotope labels"
    if _only_protons(combine((1, natural.counts), (-1, whole.unlabelled().counts)), stated.charge - whole.charge):
        return "protons"
    for copies in (1, 2, 3):
        extra = combine((1, natural.counts), (-copies, parent.unlabelled().counts))
        for rest, is_salt in _without_counter_ions(extra):
            waters = max(dict(rest).get("O", 0), 0)
            dry = combine((1, rest), (-waters, _WATER))
            if (is_salt or copies == 1) and _only_protons(dry, stated.charge - copies * parent.charge):
                return "counter-ions or solvent"
    return ""


def _only_protons(difference: Counts, charge_difference: int) -> bool:
    """Two hydrogens that no charge explains are a double bond; one alone can only be an unwritten charge."""
    atoms = dict(difference)
    return atoms.pop("H", 0) in (charge_difference, -1, 0, 1) and not atoms


def _without_counter_ions(extra: Counts) -> list[tuple[Counts, bool]]:
    """What is left once metals are exchanged for protons and an acid is taken off, and whether any was."""
    words = vocabulary()
    metals = [(atom, count) for atom, count in extra if count > 0 and len(words["metals"].get(atom, ())) == 1]
    protons = sum(count * words["metals"][atom][0] for atom, count in metals)
    free = combine((1, extra), (-1, metals), (protons, [("H", 1)]))
    options = [(free, bool(metals))]
    for acid in words["salt_acids"]:
        options += [(combine((1, free), (-times, parse_formula(acid).counts)), True) for times in (1, 2, 3, 4)]
    return options
