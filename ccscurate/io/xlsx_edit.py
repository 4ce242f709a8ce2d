"""Opens a user's workbook for editing, and saves it with the values of its formulas.

openpyxl keeps a formula and drops its value. Excel does not calculate in Protected View, which is how it opens an
e-mailed file, so every calculated cell would look empty.
"""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from openpyxl import Workbook, load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from python_calamine import CalamineWorkbook

from ccscurate.io.source import read_bytes
from ccscurate.io.xlsx_out import clean_text

_FORMULA = re.compile(rb'<c r="([A-Z]+\d+)"( s="\d+")?>(<f[^>]*/>|<f[^>]*>[^<]*</f>)<v ?(?:/>|></v>)')
_RANGE = re.compile(rb"<(?:\w+:)?(?:mergeCell|hyperlink)\s[^>]*?\bref=[\"']([$A-Z]+[$\d]+:[$A-Z]+[$\d]+)")
# openpyxl makes an object of every cell, merged and linked ones too. These bounds keep it well under a gigabyte.
_MOST_UNPACKED_BYTES = 35_000_000
_MOST_CELLS_IN_RANGES = 200_000


def open_for_editing(path: Path) -> tuple[Workbook, dict[str, Any]] | None:
    """The workbook and the saved values of its cells; None where it is no xlsx or xlsm, or too large to edit."""
    data, _ = read_bytes(path)
    try:
        if _is_too_large(data):
            return None
        with warnings.catch_warnings(action="ignore"):  # of Excel features that openpyxl does not keep
            book = load_workbook(io.BytesIO(data), rich_text=True)
    except Exception:  # xls, ods, or an xlsx too unusual for openpyxl, which has no exception family of its own
        return None
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as saved:
        sheets = (saved.get_sheet_by_name(sheet.title) for sheet in book.worksheets)
        return book, {sheet.name: sheet.to_python(skip_empty_area=False) for sheet in sheets}


def _is_too_large(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
            return True
        ranges = (found.decode() for name in archive.namelist() for found in _RANGE.findall(archive.read(name)))
        areas = ((right - left + 1) * (end - top + 1) for left, top, right, end in map(range_boundaries, ranges))
        return sum(areas) > _MOST_CELLS_IN_RANGES


def save_with_values(book: Workbook, values: dict[str, Sequence[Sequence[Any]]], path: Path) -> None:
    """Save ``book``. ``values`` has, for some of its sheets, the rows from A1 on."""
    stream = io.BytesIO()
    book.save(stream)
    parts = {sheet.path.lstrip("/"): values[sheet.title] for sheet in book.worksheets if sheet.title in values}
    with zipfile.ZipFile(stream) as saved, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as target:
        for name in saved.namelist():
            content = saved.read(name)
            target.writestr(
                name, _FORMULA.sub(partial(_with_value, parts[name]), content) if name in parts else content
            )


def _with_value(rows: Sequence[Sequence[Any]], cell: re.Match[bytes]) -> bytes:
    row, column = coordinate_to_tuple(cell[1].decode("ascii"))
    value = rows[row - 1][column - 1] if row <= len(rows) and column <= len(rows[row - 1]) else ""
    if value == "" or type(value) not in (int, float, str):
        return cell[0]
    kind, text = (b' t="str"', escape(clean_text(value))) if isinstance(value, str) else (b"", repr(value))
    return b'<c r="%b"%b%b>%b<v>%b</v>' % (cell[1], cell[2] or b"", kind, cell[3], text.encode("utf-8"))
