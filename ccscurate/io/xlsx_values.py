"""Gives a workbook's formulas their saved values back.

openpyxl keeps a formula and drops its value. Excel does not calculate in Protected View, which is how it opens an
e-mailed file, so every calculated cell would look empty.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from openpyxl import Workbook
from openpyxl.utils.cell import coordinate_to_tuple

from ccscurate.io.xlsx_out import clean_text

_FORMULA = re.compile(rb'<c r="([A-Z]+\d+)"( s="\d+")?>(<f[^>]*/>|<f[^>]*>[^<]*</f>)<v ?(?:/>|></v>)')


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
