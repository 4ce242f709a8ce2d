"""The recommended notation for a CCS, such as ᵀᵂCCS(N2) (Gabelica et al. 2019, doi:10.1002/mas.21585, II.E)."""

from __future__ import annotations

# The paper's abbreviations, in modifier letters, which survive plain text. Unicode's superscript S is lower case.
_PLATFORMS = {"DT": "ᴰᵀ", "TW": "ᵀᵂ", "TIMS": "ᵀᴵᴹˢ"}
_PRIMARY = "¹ʳʸ"


def ccs_notation(platform: str = "", gas: str = "", *, primary: bool = False, calibrant_gas: str = "") -> str:
    """The symbol for values from ``platform`` ("DT", "TW" or "TIMS") in ``gas``; what is not known is left out.

    ``primary`` marks values that needed no calibration: ᴰᵀ˒¹ʳʸCCS(He). Where the calibrants' values are for another gas
    than the one in the cell, both are named: ᵀᵂCCS(N2→He).
    """
    marks = [_PLATFORMS.get(platform.upper(), ""), _PRIMARY if primary else ""]
    gases = "→".join(dict.fromkeys(filter(None, (gas, calibrant_gas))))
    return "˒".join(filter(None, marks)) + "CCS" + (f"({gases})" if gases else "")
