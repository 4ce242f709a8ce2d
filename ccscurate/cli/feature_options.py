"""The options of the commands that read features."""

from __future__ import annotations

from typing import Annotated

from typer import Option

Polarity = Annotated[
    str | None, Option("--polarity", metavar="MODE", help="positive or negative, for features that do not show it.")
]
Gas = Annotated[str, Option("--gas", metavar="GAS", help="The drift gas of features that do not name theirs.")]
ModelGas = Annotated[
    str | None, Option("--gas", metavar="GAS", help="The gas of features that do not name theirs; else the models'.")
]
Models = Annotated[
    str | None,
    Option("--models", metavar="FILE", help="A models.json, or the shipped models: calibrated (default) or published."),
]
Level = Annotated[float, Option("--level", metavar="SHARE", help="The share of true identities that must pass.")]
Bias = Annotated[
    float, Option("--bias-pct", metavar="N", help="Widen the intervals for a platform that may be off by N percent.")
]
Temperature = Annotated[
    float, Option("--temperature", metavar="K", help="Temperature at which a 1/K0 without a CCS is converted.")
]
