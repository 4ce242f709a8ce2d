"""Workbooks: xlsx, xlsm, xls and ods. A formula gives the value that was saved with it."""

from __future__ import annotations

import io
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ccscurate.errors import InputError
from ccscurate.io.cells import Cells, Column
from ccscurate.io.workbook_scan import ErrorValues, password_error, scan_xls, scan_zip


def read_workbook(data: bytes, place: str) -> list[tuple[str, bool, Cells]]:
    """Each worksheet's name, whether it is hidden, and its cells."""
    try:
        errors = {}
        if data.startswith(b"PK"):
            errors = scan_zip(data, place)
        else:
            scan_xls(data, place)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            sheets = [
                (sheet, book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False))
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
            ]
    except PasswordError:
        raise password_error(place) from None
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # Damage surfaces as any error of zip, zlib, XML or calamine, or as a Rust panic.
        cause = "the file is damaged, incomplete or not a workbook"
        raise InputError(cause, "copy it again, or open it in Excel and save it as xlsx", place) from error
    return [
        (sheet.name, sheet.visible != SheetVisibleEnum.Visible, _cells(rows, errors.get(sheet.name, {})))
        for sheet, rows in sheets
    ]


def _cells(rows: list[list[Any]], errors: ErrorValues) -> Cells:
    # A row with nothing but error values is a row of formulas that wait for input, and counts as blank.
    filled = [index for index, row in enumerate(rows) if any(type(cell) is not str or cell.strip() for cell in row)]
    width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in errors)])
    kept = {index: rows[index] for index in filled}
    for row in kept.values():
        row.extend([""] * (width - len(row)))
    for (index, column), text in errors.items():
        if index in kept:
            kept[index][column] = text
    columns = [Column.from_values(values) for values in zip(*kept.values(), strict=True)]
    return Cells(columns, np.array(filled, np.int64) + 1).without_blank_rows()
