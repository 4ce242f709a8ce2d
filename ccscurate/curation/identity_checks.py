"""Checks a row's identifiers, singly and against each other."""

from __future__ import annotations

import pandas as pd

from ccscurate.chem.formula import Formula
from ccscurate.chem.identifiers import cas_from_date, cas_looks_like_date, check_cas, check_inchikey
from ccscurate.chem.structure import check_identity, from_inchi, from_smiles
from ccscurate.curation.findings import RowLog, quoted
from ccscurate.curation.ion_checks import sentence
from ccscurate.errors import ChemistryError


def check_identifiers(ions: pd.DataFrame, formulas: list[Formula | None], log: RowLog) -> pd.DataFrame:
    """Log what is wrong, and return each row's usable ``cas`` and ``inchikey``, blank where there is none.

    A row with a structure but no InChIKey gets the structure's.
    """
    usable = []
    columns = (ions[role].tolist() for role in ("cas", "inchikey", "inchi", "smiles"))
    for position, (formula, cas, inchikey, inchi, smiles) in enumerate(zip(formulas, *columns, strict=True)):
        for problem in check_identity(formula, inchi, inchikey, smiles):
            log.add(position, problem.field, problem.code, sentence(problem.message))
        usable.append((cas and _usable_cas(cas, position, log), _usable_key(inchikey, inchi, smiles)))
    return pd.DataFrame(usable, columns=["cas", "inchikey"], dtype="str")


def _usable_cas(text: str, position: int, log: RowLog) -> str:
    try:
        return check_cas(text)
    except ChemistryError as error:
        if cas_looks_like_date(text):
            likely = cas_from_date(text)
            message = f"The CAS number {quoted(text)} is a date, as Excel makes of some CAS numbers"
            remedy = "format the cell as Text and type the number again"
            log.add(position, "cas", "cas_is_date", f"{message}; {remedy}{f' (probably {likely})' if likely else ''}.")
        else:
            log.add(position, "cas", "cas_invalid", sentence(error))
        return ""


def _usable_key(inchikey: str, inchi: str, smiles: str) -> str:
    try:
        if inchikey:
            return check_inchikey(inchikey)
        return from_inchi(inchi).inchikey if inchi else from_smiles(smiles).inchikey if smiles else ""
    except ChemistryError:
        return ""  # already logged
