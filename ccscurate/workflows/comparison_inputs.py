"""What `compare` and `correct` share in reading their tables and options."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from ccscurate.calibration.settings import check_number
from ccscurate.comparison.ion_set import DEFAULT_GAS, IonSet
from ccscurate.errors import InputError
from ccscurate.io.columns import listed
from ccscurate.io.options import ReadOptions
from ccscurate.io.table import Table, TableSource
from ccscurate.workflows.arguments import check_overrides
from ccscurate.workflows.sources import read_reference

MATCHES = {"auto": "", "name": "names", "inchikey": "structure inchi smiles key", "mz": "mass"}
_MAX_PPM = 10_000


def chosen(flag: str, text: str, synonyms: Mapping[str, str]) -> str:
    """The option's value that ``text`` is, or is a synonym of."""
    word = re.sub(r"[\W_]", "", str(text).lower())
    for value, others in synonyms.items():
        if word in (value, *others.split()):
            return value
    raise InputError(f"{flag} {listed([str(text)])} is not known", f"use one of {', '.join(synonyms)}")


def check_ppm(ppm: float) -> None:
    check_number("--ppm", ppm)
    if ppm > _MAX_PPM:
        raise InputError(f"--ppm is {ppm:g}", f"give at most {_MAX_PPM:,}")


def read_tables(sources: Sequence[TableSource], reading: ReadOptions) -> tuple[list[Table], list[str]]:
    """Tables or libraries, and their notes. ``--column`` and ``--sheet`` apply wherever they fit, and must fit one."""
    with ThreadPoolExecutor(2) as pool:
        tables = list(pool.map(partial(read_reference, reading=reading.lenient()), sources))
    check_overrides(reading, *tables)
    notes = [note for table in tables for note in table.notes]
    for table in tables:
        if "ccs_corrected" in table.headers and table.roles.get("ccs") != "ccs_corrected":
            notes.append(f"{table.place()}: the values before correction were read, not ccs_corrected.")
    return tables, notes


def gas_notes(sets: Sequence[IonSet], gas: str | None) -> list[str]:
    assumed = [ions.name for ions in sets if ions.ions["gas_assumed"].any()]
    if gas or not assumed:
        return []
    return [f"The drift gas of {listed(assumed)} is not given, and was taken to be {DEFAULT_GAS}; --gas names another."]
