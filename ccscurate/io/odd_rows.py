"""Rows below the header that are not measurements: a repeat of the header, a row of units, a total."""

from __future__ import annotations

from dataclasses import replace

from ccscurate.io.cells import SPACES, Cells
from ccscurate.io.columns import is_known_header, normalise_header

# These units decide what a column is, so they join its header. The others say nothing that the header does not.
_DECISIVE = {
    "s",
    "sec",
    "seconds",
    "min",
    "minutes",
    "h",
    "ms",
    "μs",
    "us",
    "a2",
    "nm2",
    "vscm2",
    "cm2vs",
    "pct",
    "kda",
}
_UNITS = _DECISIVE | {"", "mz", "th", "da", "ppm", "counts", "cps", "au", "v", "k", "torr", "mbar", "unit", "units"}
_TOTALS = {"total", "totals", "grandtotal", "sum", "average", "mean"}


def join_second_header(headers: list[str], body: Cells, place: str) -> tuple[list[str], Cells]:
    """The headers and the rows, once a first row that belongs to the header has been taken off."""
    if not len(body.rows):
        return headers, body
    first = _row(body, 0)
    if headers[0].startswith("##") and first[0] == headers[0][2:]:  # Agilent: "###Formula,...", then "#Formula,...".
        return headers, body.take(slice(1, None))
    if not all(normalise_header(cell) in _UNITS for cell in first):
        return headers, body
    units = [normalise_header(cell) for cell in first]
    # A well "A2" or an element "K" under a text header is data; a unit stands over a number.
    below = _row(body, 1) if len(body.rows) > 1 else [""] * len(first)
    over_number = any(unit and cell.lstrip("+-−")[:1].isdigit() for unit, cell in zip(units, below, strict=True))
    only_dashes = not any(units) and sum(cell.startswith("-") for cell in first) > 1
    if not over_number and not only_dashes:
        return headers, body
    joined = [
        f"{header} ({cell.strip('()[]')})" if unit in _DECISIVE and not _states(header, unit) else header
        for header, cell, unit in zip(headers, first, units, strict=True)
    ]
    note = f"{place}: row {body.rows[0]} was read as the units of the columns."
    return joined, replace(body.take(slice(1, None)), notes=(*body.notes, note))


def note_total_row(body: Cells, place: str) -> Cells:
    """No row is dropped, but a last row that starts with "Total" is pointed out."""
    if len(body.rows) > 1:
        label = next(filter(None, _row(body, len(body.rows) - 1)), "")
        if normalise_header(label) in _TOTALS:
            note = f"{place}: row {body.rows[-1]} ({label!r}) was read as data; delete it if it is a summary."
            return replace(body, notes=(*body.notes, note))
    return body


def _states(header: str, unit: str) -> bool:
    return is_known_header(header) and normalise_header(header).endswith(unit) and unit != "s"


def _row(cells: Cells, position: int) -> list[str]:
    return [
        (column.data[position] if column.is_text else column.take(slice(position, position + 1)).text()[0])
        .as_py()
        .strip(SPACES)
        for column in cells.columns
    ]
