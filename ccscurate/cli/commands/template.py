from __future__ import annotations

from typing import Annotated

from typer import Argument, Typer

from ccscurate.cli import console
from ccscurate.cli.options import OutFile

ORDER = 20


def register(app: Typer) -> None:
    app.command()(template)


def template(
    method: Annotated[str, Argument(metavar="METHOD", help="single-field or stepped-field.")], out: OutFile
) -> None:
    """Write a blank submission workbook."""
    import ccscurate

    ccscurate.template(method, out=out)
    console.tell(f"Wrote {out}. Fill it in, then check it with `ccscurate validate`.")
