"""Checks of the arguments that several workflows take."""

from __future__ import annotations

from numbers import Integral, Real

from ccscurate.errors import InputError
from ccscurate.io.columns import listed, normalise_header
from ccscurate.io.options import ReadOptions
from ccscurate.io.table import Table


def check_range(flag: str, value: float, above: float, at_most: float) -> None:
    if not isinstance(value, Real) or not above < value <= at_most:
        raise InputError(f"{flag} {value} is out of range", f"give a number above {above:g} and at most {at_most:,g}")


def check_count(flag: str, value: int | None) -> None:
    if value is not None and (not isinstance(value, Integral) or value < 1):
        raise InputError(f"{flag} {value} is not a count", "give a whole number of at least 1")


def check_overrides(reading: ReadOptions, *tables: Table) -> None:
    """For tables that were all read leniently: each ``--column`` and the ``--sheet`` must suit at least one."""
    if not reading.strict:
        return
    place = " and ".join(table.origin.name for table in tables)
    headers = {normalise_header(header) for table in tables for header in table.headers}
    if absent := [header for header in reading.columns.values() if normalise_header(header) not in headers]:
        raise InputError(f"there is no column {listed(absent)}", "correct --column", place)
    if unknown := [name for table in tables for name in table.unknown_overrides()]:
        raise InputError(f"--column names {listed(unknown[:1])}, which is not a standard column", "check the spelling")
    if reading.sheet and reading.sheet.strip().casefold() not in {table.sheet.strip().casefold() for table in tables}:
        raise InputError(f"there is no sheet {reading.sheet!r}", "correct --sheet", place)
