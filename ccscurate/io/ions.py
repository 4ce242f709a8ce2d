"""A table's ions in standard form. Text is interpreted once per distinct value, so size costs little."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import numpy as np
import pandas as pd

from ccscurate.chem.adduct import Adduct, parse_adduct
from ccscurate.chem.formula import parse_formula
from ccscurate.errors import ChemistryError, InputError
from ccscurate.io.ccs_headers import Heading, platform_name, read_heading
from ccscurate.io.table import Table
from ccscurate.limits import SMALLEST_VALUE
from ccscurate.physics import parse_gas

NOT_GIVEN = ["", "na", "n/a", "n.a.", "#n/a", "nan", "nd", "n.d.", "none", "null", "-", "--", "–", "—", "?"]
"""What people and programs write for a blank, in lower case."""

_LONGEST_NOT_GIVEN = max(map(len, NOT_GIVEN))
_TEXTS = ("formula", "smiles", "inchi", "inchikey", "cas", "kingdom", "superclass", "class", "subclass")
_PROVENANCE = ("feature", "source", "doi", "method")
_NUMBERS = ("arrival_time_ms", "inv_k0", "rt_min", "intensity", "peak", "sd", "rsd_pct")
_SIGNS = {
    **dict.fromkeys(("+", "1", "+1", "p", "pos", "positive", "cation"), 1),
    **dict.fromkeys(("-", "−", "-1", "n", "neg", "negative", "anion"), -1),
}


def ion_frame(table: Table, *, strict: bool = True) -> pd.DataFrame:
    """One row per row of the table, with every standard column: "" or NaN where there is no value.

    Text where ``mz``, ``ccs`` or ``charge`` should be is an error if ``strict``, and else no value. A missing m/z is
    calculated from the adduct and the formula or neutral mass, which ``mz_derived`` marks.
    """
    ions = pd.DataFrame({"name": table.text("name")}, index=pd.RangeIndex(len(table)))
    for role in _TEXTS:
        ions[role] = given_text(table, role)
    ions[["adduct", "charge", "polarity"]] = table_ions(table, strict=strict)
    for role in ("mz", "ccs"):
        values = table.numbers(role) if strict else table.parse_numbers(role)[0]
        ions[role] = values.where(values >= SMALLEST_VALUE)
    for role in _NUMBERS:
        ions[role] = _numbers(table, role)
    ions["rsd_pct"] = ions["rsd_pct"].fillna(100 * _numbers(table, "rsd_fraction"))
    heading = read_heading(table.roles.get("ccs", "")) or Heading("ccs")
    ions["gas"] = per_distinct(given_text(table, "gas"), lambda text: gas_name(text) or heading.gas)
    ions["platform"] = per_distinct(given_text(table, "platform"), lambda text: platform_name(text) or heading.platform)
    for role in _PROVENANCE:
        ions[role] = given_text(table, role) if role in table.roles else ""
    lacking = ions["mz"].isna() & (ions["adduct"] != "")
    derived = theoretical_mz(ions[lacking], _numbers(table, "neutral_mass")[lacking]).reindex(ions.index)
    return ions.assign(mz=ions["mz"].fillna(derived), mz_derived=derived.notna())


def table_ions(table: Table, *, strict: bool = True) -> pd.DataFrame:
    """``canonical_ions`` of a table's adduct, charge and polarity columns, any of which may be absent."""
    charges = table.charges() if strict else table.parse_charges()[0]
    return canonical_ions(given_text(table, "adduct"), charges, table.text("polarity"))


def canonical_ions(
    adducts: pd.Series, charges: pd.Series | None = None, polarities: pd.Series | None = None
) -> pd.DataFrame:
    """``adduct`` (canonical, or as typed if it does not parse), signed ``charge``, and ``polarity`` (+1, -1, 0).

    A stated charge outranks the adduct's, and 0 is no charge. A column without any negative charge may be unsigned, so
    its signs come from the adduct, else from the polarity; with neither, the charge is positive and the polarity 0.
    """
    stated = np.zeros(len(adducts)) if charges is None else np.nan_to_num(charges.to_numpy(float))
    signs = np.zeros(len(adducts)) if polarities is None else per_distinct(polarities, polarity_sign).to_numpy(float)
    is_signed = bool((stated < 0).any())
    keys = pd.DataFrame({"text": adducts.fillna("").array, "stated": stated, "sign": signs})
    numbers, distinct = distinct_rows(keys)
    resolved = [_resolve(text, charge, sign, is_signed) for text, charge, sign in distinct.itertuples(index=False)]
    frame = pd.DataFrame(resolved, columns=["adduct", "charge", "polarity"])
    return frame.astype({"adduct": "str", "charge": float, "polarity": np.int8}).take(numbers).set_axis(adducts.index)


def _resolve(text: str, stated: float, sign: float, is_signed: bool) -> tuple[str, float, int]:
    if is_signed and stated:
        sign = np.sign(stated)
    # An adduct such as [M] leaves its charge open, and a polarity alone then means a single one.
    hint = abs(stated) * (sign or 1) or sign
    adduct = adduct_or_none(text, int(hint) or None)
    if adduct and not (is_signed and stated):
        sign = np.sign(adduct.charge)
    size = abs(stated) or (abs(adduct.charge) if adduct else np.nan)
    return str(adduct) if adduct else text, size * (sign or 1), int(sign)


@lru_cache(maxsize=1 << 14)
def adduct_or_none(text: str, charge: int | None = None) -> Adduct | None:
    try:
        return parse_adduct(text, charge)
    except ChemistryError:
        return None


def theoretical_mz(ions: pd.DataFrame, neutral_masses: pd.Series | None = None) -> pd.Series:
    """The monoisotopic m/z from ``adduct`` and ``formula``, or else the neutral mass; NaN without them."""
    masses = per_distinct(ions["formula"], formula_mass).astype(float)
    if neutral_masses is not None:
        masses = masses.fillna(neutral_masses.where(neutral_masses > 0))
    mz = np.full(len(ions), np.nan)
    for text, positions in ions.groupby("adduct").indices.items():
        if adduct := adduct_or_none(text):
            mz[positions] = adduct.mz(masses.to_numpy()[positions])
    return pd.Series(np.where(mz > 0, mz, np.nan), ions.index)


def polarity_sign(text: str) -> int:
    """+1 or -1 for "positive", "neg", "ESI+" and the like; else 0."""
    words = text.lower().replace("(", " ").replace(")", " ").replace("esi", " ").replace("apci", " ").split()
    return _SIGNS.get(words[0], 0) if words else 0


def gas_name(text: str) -> str:
    """The canonical name of a gas. Other text stays as it is, so that it is never pooled with a known gas."""
    with suppress(InputError):
        return parse_gas(text)
    return text


def given_text(table: Table, role: str) -> pd.Series:
    """A column's text, with "" for marks such as NA."""
    text = table.text(role)
    if role not in table.roles or text.str.len().min() > _LONGEST_NOT_GIVEN:
        return text
    return text.mask(text.str.lower().isin(NOT_GIVEN), "")


def per_distinct(values: pd.Series, function: Callable[[str], object]) -> pd.Series:
    """``values.map(function)``, calling the function once for each distinct text."""
    numbers, distinct = pd.factorize(values.fillna(""))
    results = pd.Series([function(text) for text in distinct.tolist()], dtype=None if len(distinct) else "str")
    return results.take(numbers).set_axis(values.index)


def distinct_rows(frame: pd.DataFrame) -> tuple[np.ndarray, pd.DataFrame]:
    """For each row the number of its distinct row, and those rows in order of first appearance."""
    numbers = frame.groupby(list(frame.columns), sort=False, dropna=False).ngroup().to_numpy()
    return numbers, frame.iloc[np.flatnonzero(~pd.Series(numbers).duplicated().to_numpy())]


def formula_mass(text: str) -> float:
    try:
        return parse_formula(text).monoisotopic_mass
    except ChemistryError:
        return np.nan


def _numbers(table: Table, role: str) -> pd.Series:
    """A column that few commands need, whose faults and repeated headers therefore stop none."""
    with suppress(InputError):
        if role in table.roles:
            return table.parse_numbers(role)[0]
    return pd.Series(np.nan, pd.RangeIndex(len(table)))
