from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Typer

from ccscurate.cli import console

ORDER = 10


def register(app: Typer) -> None:
    app.command()(demo)


def demo(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Folder to fill.")] = Path("ccscurate-demo"),
) -> None:
    """Run every workflow on simulated examples."""
    import ccscurate

    with console.progress("Running the examples") as progress:
        result = ccscurate.demo(folder, progress=progress)
    console.table((example["title"], example["page"]) for example in result.summary["examples"])
    console.say(f"Open {folder / 'index.html'} in a browser.")
