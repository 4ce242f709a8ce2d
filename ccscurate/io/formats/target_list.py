"""The compounds that a stepped-field job searches for: AutoCCS's target list, or a table with standard columns.

A target needs a neutral mass (``ExactMass``), a formula, or an m/z. ``UniqueID4DfileNames`` is a part of the names of
the runs that hold it.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from ccscurate.chem.formula import parse_formula
from ccscurate.errors import ChemistryError, InputError
from ccscurate.io.ions import adduct_or_none, given_text, ion_frame
from ccscurate.io.options import ReadOptions
from ccscurate.io.table import Table, TableSource, read_table

IDENTIFIERS = ["formula", "smiles", "inchi", "inchikey", "cas", "superclass", "class", "subclass", "source", "doi"]

_ALIASES = {
    "compound_id": ["CompoundID"],
    "neutral_mass": ["neutral_mass", "ExactMass", "monoisotopic mass", "neutral mass (Da)", "mass"],
    "run": ["run", "UniqueID4DfileNames", "UniqueID4RawFileNames"],
}


def read_targets(source: TableSource, options: ReadOptions) -> tuple[pd.DataFrame, Table]:
    """A row for each target: its name and identifiers, ``neutral_mass``, ``mz`` if it is one ion, and ``run``."""
    table = read_table(source, [("neutral_mass", "formula", "mz")], options, _ALIASES)
    if not len(table):
        raise InputError("the target list has no rows", "add a row for each compound", table.place())
    ions = ion_frame(table)
    mass = table.numbers("neutral_mass").where(lambda values: values > 0)
    for position in np.flatnonzero(mass.isna() & (ions["formula"] != "")).tolist():
        try:
            mass[position] = parse_formula(ions["formula"][position]).monoisotopic_mass
        except ChemistryError as error:
            raise InputError(error.cause, error.remedy, table.place("formula", position)) from None
    for position in np.flatnonzero(ions["mz"].isna()).tolist():
        if np.isnan(mass[position]):
            remedy = "give it a positive neutral mass, a formula or an m/z"
            raise InputError("this target has no mass", remedy, table.place(None, position))
        if (text := ions["adduct"][position]) and not adduct_or_none(text):
            remedy = "write one adduct, such as [M+H]+, or leave it blank"
            raise InputError(f"{text!r} is not an adduct", remedy, table.place("adduct", position))
    identity = given_text(table, "compound_id")
    name = ions["name"].mask(ions["name"] == "", identity)
    name = name.mask(name == "", "row " + pd.Series(table.rows).astype("str"))
    targets = ions[["adduct", "charge", "polarity", "mz", *IDENTIFIERS]]
    return targets.assign(name=name, compound_id=identity, neutral_mass=mass, run=table.text("run")), table
