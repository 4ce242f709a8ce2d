"""Fills the blanks of a column from the rows' structures."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import pandas as pd

from ccscurate.errors import ChemistryError
from ccscurate.io.ions import per_distinct


def from_structures(rows: pd.DataFrame, known: pd.Series, attribute: str) -> pd.Series:
    """``known``, with each blank filled from that attribute of the `Structure` of the row's InChI, else its SMILES."""
    for column in ("inchi", "smiles"):
        texts = rows[column].where(known == "", "")
        if (texts != "").any():
            known = known.mask(known == "", per_distinct(texts, partial(_attribute_of, column, attribute)))
    return known


def _attribute_of(kind: str, attribute: str, text: str) -> str:
    from ccscurate.chem import structure  # RDKit is slow to load, and many tables have no structures.

    with suppress(ChemistryError):
        return str(getattr((structure.from_inchi if kind == "inchi" else structure.from_smiles)(text), attribute))
    return ""
