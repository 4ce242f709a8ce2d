"""Atomic masses from molmass, keyed by symbol ("C") or by mass number and symbol ("13C")."""

from __future__ import annotations

from molmass import ELECTRON, ELEMENTS

# "Ac" and the symbols past plutonium ("No", "Cm") are far likelier to be an abbreviation than an atom.
_ELEMENTS = [element for element in ELEMENTS if element.number <= 94 and element.symbol != "Ac"]
_ISOTOPES = {
    f"{number}{element.symbol}": isotope.mass for element in _ELEMENTS for number, isotope in element.isotopes.items()
}
# molmass lists natural isotopes only. These tracers are from the NIST table of relative atomic masses.
_ISOTOPES |= {"3H": 3.0160492779, "14C": 14.0032419884}

ELECTRON_MASS: float = ELECTRON.mass
ATOMIC_NUMBER: dict[str, int] = {element.symbol: element.number for element in _ELEMENTS}
MONOISOTOPIC: dict[str, float] = {
    element.symbol: max(element.isotopes.values(), key=lambda isotope: isotope.abundance).mass for element in _ELEMENTS
} | _ISOTOPES
AVERAGE: dict[str, float] = {element.symbol: element.mass for element in _ELEMENTS} | _ISOTOPES


def element_of(atom: str) -> str:
    """The symbol without its mass number."""
    return atom.lstrip("0123456789")
