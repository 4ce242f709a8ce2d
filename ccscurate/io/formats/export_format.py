"""What describes one program's export, and the steps that several programs' readers share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ccscurate.chem.adduct import Adduct, parse_adduct
from ccscurate.errors import ChemistryError
from ccscurate.io.columns import normalise_header
from ccscurate.io.table import Table


@dataclass
class Derived:
    """Standard columns that were worked out from a table's own, and the assumptions that the user should know of."""

    columns: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class ExportFormat:
    """A table is in this format if it has every header of one of the ``signatures``.

    ``spellings`` are the program's own headers by role. With ``unsigned``, its charges do not show the polarity.
    """

    name: str
    signatures: Sequence[Sequence[str]] = ()
    spellings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    derive: Callable[[Table], Derived] = lambda table: Derived()
    unsigned: bool = False

    def fits(self, table: Table) -> bool:
        keys = {normalise_header(header) for header in table.headers}
        return any(keys.issuperset(map(normalise_header, signature)) for signature in self.signatures)

    @property
    def aliases(self) -> dict[str, list[str]]:
        """A standard name outranks the program's, so that a table which has been through ccscurate reads the same."""
        return {role: [role, *headers] for role, headers in self.spellings.items()}


def adduct_or_none(text: str) -> Adduct | None:
    try:
        return parse_adduct(text) if text else None
    except ChemistryError:
        return None


def map_distinct(texts: pd.Series, function: Callable[[str], Any], dtype: Any = "str") -> pd.Series:
    """``function`` of every cell, called once for each distinct text."""
    codes, distinct = pd.factorize(texts)
    return pd.Series([function(text) for text in distinct.tolist()], dtype=dtype).take(codes).reset_index(drop=True)


def adduct_signs(adducts: pd.Series) -> np.ndarray:
    """+1 or -1 for each adduct, and 0 where it is blank or cannot be read."""

    def sign(text: str) -> int:
        adduct = adduct_or_none(text)
        return int(np.sign(adduct.charge)) if adduct else 0

    return map_distinct(adducts, sign, "int8").to_numpy()


def first_filled(columns: Sequence[pd.Series]) -> pd.Series:
    """In each row, the first text that is not blank."""
    result = columns[0]
    for column in columns[1:]:
        result = result.where(result != "", column)
    return result
