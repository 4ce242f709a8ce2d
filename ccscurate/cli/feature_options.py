"""The options of the commands that read features."""

from __future__ import annotations

from typing import Annotated

from typer import Option

Polarity = Annotated[
    str | None, Option("--polarity", metavar="MODE", help="positive or negative, for features that do not show it.")
]
Gas = Annotated[str, Option("--gas", metavar="GAS", help="The drift gas of features that do not name theirs.")]
Temperature = Annotated[
    float, Option("--temperature", metavar="K", help="Temperature at which a 1/K0 without a CCS is converted.")
]
