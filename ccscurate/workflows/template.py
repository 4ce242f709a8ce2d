"""`template`."""

from __future__ import annotations

from pathlib import Path

from ccscurate.errors import InputError
from ccscurate.io.atomic import atomic_file
from ccscurate.io.submission_layout import parse_method
from ccscurate.io.template import write_template
from ccscurate.workflows.saving import PathLike


def template(method: str, *, out: PathLike) -> None:
    """Write a blank submission workbook for ``"single-field"`` or ``"stepped-field"`` data to the xlsx file ``out``.

    An existing file is refused, since it may have been filled in.
    """
    chosen, target = parse_method(method), Path(out)
    if target.suffix.lower() != ".xlsx":
        raise InputError("a template is an xlsx workbook", "give a name that ends in .xlsx", str(target))
    if target.is_file() and target.stat().st_size:
        raise InputError(
            "this file exists, and may have been filled in", "delete it or choose another name", str(target)
        )
    with atomic_file(target) as scratch:
        write_template(scratch, chosen)
