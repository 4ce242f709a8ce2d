"""Writing workbooks in which users' text stays text."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from ccscurate.errors import OutputError
from ccscurate.io.summary import plain

EXCEL_ROWS = 1_048_576
WRAPPED = Alignment("left", wrap_text=True, vertical="top")
_EXCEL_CELL_LENGTH = 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


def font(**style: Any) -> Font:
    """Excel's usual font in a ``style``; openpyxl's own has no name."""
    return Font(**{"name": "Calibri", "size": 11, **style})


def fit_to_page(sheet: Any) -> None:
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def clean_text(text: str) -> str:
    """``text`` with a replacement mark for each character that a workbook cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)[:_EXCEL_CELL_LENGTH]


def put(cell: Cell, value: Any) -> Cell:
    """Store a value. Text is stored as text, whatever it begins with."""
    if not isinstance(value, datetime.date) or pd.isna(value):
        value = plain(value)
    if isinstance(value, str):
        cell.value = clean_text(value) or None
        if value:
            cell.data_type = "s"
            if value[0] in "=+-@":
                cell.quotePrefix = True  # still text after the user edits the cell
    else:
        cell.value = value
    return cell


def put_header(cell: Cell, text: str, colour: str = "1F3A5F") -> Cell:
    put(cell, text)
    cell.font = font(bold=True, color="FFFFFF")
    cell.fill = fill(colour)
    cell.alignment = Alignment(wrap_text=True, vertical="center")
    return cell


def set_widths(sheet: Any, widths: Iterable[float]) -> None:
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width


def sheet_title(text: str) -> str:
    """``text`` as Excel allows it on a tab."""
    return re.sub(r"[\\/?*\[\]:]", "_", clean_text(text))[:31].strip("'") or "Sheet"


def write_xlsx(sheets: Mapping[str, pd.DataFrame], path: Path, *, wrap: bool = False) -> None:
    """One plain table per sheet, with a frozen header, filters and readable widths. ``wrap`` is for sentences."""
    if any(len(frame) >= EXCEL_ROWS for frame in sheets.values()):
        raise OutputError(f"a sheet holds at most {EXCEL_ROWS - 1:,} rows", "write CSV or Parquet instead")
    book = Workbook(write_only=True)
    for title, frame in sheets.items():
        sheet = book.create_sheet(sheet_title(title))
        longest = (max(len(str(value)) for value in [name, *column[:200]]) for name, column in frame.items())
        set_widths(sheet, (min(length + 4, 50) for length in longest))
        sheet.freeze_panes = "A2"
        if wrap:
            fit_to_page(sheet)
        sheet.auto_filter.ref = f"A1:{get_column_letter(max(frame.shape[1], 1))}{len(frame) + 1}"
        sheet.append([put_header(WriteOnlyCell(sheet), str(name)) for name in frame.columns])
        for row in frame.itertuples(index=False, name=None):
            cells = [put(WriteOnlyCell(sheet), value) for value in row]
            for cell in cells if wrap else ():
                cell.alignment = WRAPPED
            sheet.append(cells)
    book.save(path)
