"""The one way in for every table: a file of any supported format, a DataFrame, or a table already read."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from ccscurate.errors import InputError
from ccscurate.io.columns import Aliases, Need, listed
from ccscurate.io.grid import Grid, read_grids
from ccscurate.io.header import find_header
from ccscurate.io.options import DEFAULT_OPTIONS, ReadOptions
from ccscurate.io.source import Origin
from ccscurate.io.table_model import Table

__all__ = ["Table", "TableSource", "find_table", "read_table"]

TableSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Table


def read_table(
    source: TableSource,
    needs: Sequence[Need] = (),
    options: ReadOptions = DEFAULT_OPTIONS,
    aliases: Aliases | None = None,
) -> Table:
    """Reads a table that has the columns in ``needs``, where a tuple asks for any one of its names.

    ``aliases`` gives further roles, or a format's own spellings, which outrank the standard ones.
    """
    if isinstance(source, Table):
        table = source.with_options(options, aliases)
    elif isinstance(source, pd.DataFrame):
        table = Table.from_frame(source, Origin("DataFrame"), aliases=aliases, options=options)
    elif isinstance(source, str | os.PathLike):
        table = find_table(read_grids(source, options), needs, options, aliases)
    else:
        raise InputError(f"a {type(source).__name__} is not a table", "give a path or a pandas DataFrame")
    table.require(*needs)
    if options.strict and (unknown := table.unknown_overrides(needs)):
        note = f"--column names {listed(unknown)}, which is not a standard column; check the spelling."
        return replace(table, notes=tuple(dict.fromkeys((*table.notes, note))))
    return table


def find_table(
    grids: Sequence[Grid],
    needs: Sequence[Need] = (),
    options: ReadOptions = DEFAULT_OPTIONS,
    aliases: Aliases | None = None,
) -> Table:
    """The table that best fits ``needs`` among the sheets of one file. It may still lack some of them."""
    headers = [header for grid in grids if (header := find_header(grid, needs, options, aliases))]
    place = grids[0].origin.name if grids else ""
    if not headers:
        where = grids[0].origin.place(grids[0].sheet) if len(grids) == 1 else place
        raise InputError("there is no table: every cell is empty", "check that it is the right file", where)
    # Sheets that have all that is needed fit equally, whatever else they have.
    fits = [
        (h.needs_met, h.has_data, not h.grid.hidden, 0 if needs and h.needs_met == len(needs) else h.n_roles)
        for h in headers
    ]
    best, *rivals = [header for header, fit in zip(headers, fits, strict=True) if fit == max(fits)]
    if rivals and best.needs_met == len(needs):
        sheets = listed(header.grid.sheet for header in (best, *rivals))
        raise InputError(f"the sheets {sheets} fit equally well", "choose one with --sheet", place)
    table = best.grid.table(best.row, options, aliases)
    others = [header.grid.sheet for header in headers if header is not best and header.n_roles > 1]
    notes = table.notes
    if others or best.grid.hidden:
        notes += (f"{place}: read the {'hidden ' * best.grid.hidden}sheet {table.sheet!r}; --sheet chooses another.",)
    if best.below_another:
        notes += (f"{table.place()}: there may be another table above the header in row {best.row}; it was not read.",)
    return table if notes == table.notes else replace(table, notes=notes)
