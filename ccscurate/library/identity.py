"""Decides which measurements are of the same ion: one compound, adduct, charge, peak and gas, at one m/z."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ccscurate.curation.compounds import number_compounds
from ccscurate.io.ions import distinct_rows

# Wide enough for a rounded m/z, and too narrow for an isotope or a label at the charges of small molecules.
_MZ_GAP = 0.06
_MZ_GAP_PPM = 100
_NO_NAME = r"(unknown|unidentified|unnamed|n/?a|null|none|-)"


def number_ions(rows: pd.DataFrame) -> np.ndarray:
    """A number for each row, counted from 0 in the order in which the ions first appear."""
    state = distinct_rows(rows[["adduct", "charge", "gas"]].assign(peak=rows["peak"].fillna(1)))[0]
    compound = _compounds(rows, state)
    mz = rows["mz"].fillna(rows["mz_theoretical"]).to_numpy()
    order = np.lexsort((mz, compound, state))
    apart = np.diff(mz[order]) > np.maximum(_MZ_GAP, _MZ_GAP_PPM * 1e-6 * mz[order][1:])
    starts = apart | (np.diff(compound[order]) != 0) | (np.diff(state[order]) != 0)
    ions = np.zeros(len(rows), int)
    ions[order[1:]] = np.cumsum(starts)
    # A row without a key can link two compounds through a CAS number or a name that they share by mistake.
    keys = pd.DataFrame({"ion": ions, "key": rows["inchikey"].str[:25].replace("", None).array})
    mixed = keys.groupby("ion")["key"].transform("nunique") > 1
    return distinct_rows(keys.assign(key=keys["key"].where(mixed)))[0]


def _compounds(rows: pd.DataFrame, state: np.ndarray) -> np.ndarray:
    """Only rows that share a label with another in their state need the slow comparison."""
    name = rows["name"].str.lower().str.replace(r"\s+", " ", regex=True)
    labels = rows[["inchikey", "cas"]].assign(name=name.mask(name.str.fullmatch(_NO_NAME), ""))
    shared = np.zeros(len(rows), bool)
    for _, label in labels.items():
        pairs = pd.DataFrame({"state": state, "label": label.array})
        shared |= pairs.duplicated(keep=False).to_numpy() & (label != "").to_numpy()
    compound = np.arange(len(rows))
    compound[shared] = compound[shared][number_compounds(labels[shared])]
    return compound
