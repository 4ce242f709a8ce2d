"""Says what would fit an m/z that does not fit its formula and adduct."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from ccscurate.chem._adduct_groups import vocabulary
from ccscurate.chem._elements import MONOISOTOPIC
from ccscurate.chem.adduct import Adduct, parse_adduct
from ccscurate.chem.formula import Counts, Formula, combine, mass_of, parse_formula

_ISOTOPE_STEP = MONOISOTOPIC["13C"] - MONOISOTOPIC["C"]
_NEAR = ("H", "H2", "O", "H2O", "CH2", "C2H4", "C", "N", "NH", "NH3", "O2", "CO", "CO2", "S", "SO3", "HPO3")
_MAX_PROTONS = 200
_MAX_HALOGENS = 6
# Below this mass, many charges or an isotope peak past the second would be a coincidence.
_DA_PER_CHARGE = 100
_DA_PER_ISOTOPE_PEAK = 1000


def explain_mz(mz: float, formula: Formula, adduct: Adduct, tolerance_ppm: float) -> str:
    """A clause such as "it fits [M+Na]+", or "" if nothing fits or if the m/z fits as it is.

    The likeliest slip is named: another adduct, then another kind of mass, then another formula.
    """
    if not 0 < mz < float("inf"):
        return ""

    def fits(expected: float) -> bool:
        return abs(mz - expected) <= expected * tolerance_ppm * 1e-6

    mass = formula.monoisotopic_mass
    if fits(adduct.mz(mass)):
        return ""
    others = [other for other in _adducts(mz, mass) if fits(other.mz(mass)) and other.applies_to(formula)]
    for other in others:
        if other.charge * adduct.charge > 0:
            return f"it fits {other}"
    for expected, clause in _other_masses(mz, formula, adduct):
        if fits(expected):
            return clause
    if others:
        return f"it fits {others[0]}, of the other polarity"
    for change, shift, words in _formula_changes():
        if fits(adduct.mz(mass + shift)):
            counts = combine((1, formula.counts), (1, change))
            if counts and all(count > 0 for _, count in counts):
                return f"it fits {adduct} of {Formula(counts)} ({words})"
    return ""


@cache
def _common_adducts() -> list[Adduct]:
    return [parse_adduct(text) for text in vocabulary()["common"]]


def _adducts(mz: float, mass: float) -> Iterator[Adduct]:
    yield from _common_adducts()
    for sign, symbol in ((1, "+"), (-1, "-")):
        protons = mass / max(mz - sign * MONOISOTOPIC["H"], 1)
        if 2.5 < protons < min(_MAX_PROTONS, mass / _DA_PER_CHARGE):
            yield parse_adduct(f"M{symbol}{round(protons)}H")


def _other_masses(mz: float, formula: Formula, adduct: Adduct) -> Iterator[tuple[float, str]]:
    mass = formula.monoisotopic_mass
    yield adduct.ion_mz(formula, average=True), f"it fits the average mass of {adduct}, not the monoisotopic mass"
    yield mass, "it fits the mass of the neutral molecule"
    yield formula.average_mass, "it fits the average mass of the neutral molecule"
    size = abs(adduct.charge)
    yield adduct.mz(mass) * size, "it fits the mass of the ion, not divided by its charge"
    peak = round(min(mz - adduct.mz(mass), mass) * size / _ISOTOPE_STEP)
    if "C" in formula.atoms and 1 <= peak <= 2 + adduct.multiplier * mass / _DA_PER_ISOTOPE_PEAK:
        yield adduct.mz(mass) + peak * _ISOTOPE_STEP / size, f"it fits the M+{peak} isotope peak of {adduct}"
    for light, heavy in (("Br", "81Br"), ("Cl", "37Cl")):
        for count in range(1, min(formula.atoms.get(light, 0), _MAX_HALOGENS) + 1):
            heavier = adduct.mz(mass) + count * (MONOISOTOPIC[heavy] - MONOISOTOPIC[light]) / size
            yield heavier, f"it fits the isotope peak of {adduct} with {count} {heavy}"
    # One such label alone is the M+1 peak.
    if (carbons := formula.atoms.get("C", 0)) > 1:
        yield adduct.mz(mass + carbons * _ISOTOPE_STEP), f"it fits {adduct} with every carbon as 13C"
    if (natural := formula.unlabelled()) != formula:
        yield adduct.ion_mz(natural), f"it fits {adduct} of {natural} (without the isotope labels)"


@cache
def _formula_changes() -> list[tuple[Counts, float, str]]:
    changes = []
    for group in _NEAR:
        counts = parse_formula(group).counts
        changes += [(counts, f"{group} more"), (combine((-1, counts)), f"{group} less")]
    for times in (1, 2, 3):
        prefix = f"{times} " if times > 1 else ""
        for acid in vocabulary()["salt_acids"]:
            changes.append((combine((-times, parse_formula(acid).counts)), f"the salt without its {prefix}{acid}"))
        for metal in ("Na", "K", "Li"):
            change = combine((times, [("H", 1), (metal, -1)]))
            changes.append((change, f"the free acid, with H for {prefix}{metal}"))
    changes += [(((ion, -1),), f"the salt without its {ion}") for ion in ("Cl", "Br", "I", "Na", "K")]
    return [(counts, mass_of(counts), words) for counts, words in changes]
