"""The options that `calibrate batch` and `calibrate stepped` share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Option

Config = Annotated[
    Path | None,
    Option("--config", metavar="XML", help="AutoCCS's configuration, or none.  [default: the one beside the list]"),
]
Polarity = Annotated[
    str | None, Option("--polarity", metavar="SIGN", help="pos or neg, for runs whose name and files do not show it.")
]
