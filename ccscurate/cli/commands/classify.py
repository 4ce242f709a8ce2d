from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ccscurate.cli import console
from ccscurate.cli.feature_options import Bias, Level, ModelGas, Models, Temperature
from ccscurate.cli.options import AsJson, Columns, Decimal, Encoding, NoReport, Out, Sheet, read_options

ORDER = 90


def register(app: Typer) -> None:
    app.command()(classify)


def classify(
    features: Annotated[Path, Argument(metavar="FEATURES", help="A feature table, as your software exports it.")],
    out: Out,
    models: Models = None,
    level: Level = 0.99,
    bias_pct: Bias = 0,
    by: Annotated[str, Option("--by", metavar="LEVEL", help="superclass, class or subclass.")] = "class",
    top: Annotated[int | None, Option("--top", metavar="N", help="Keep only each feature's N likeliest.")] = None,
    gas: ModelGas = None,
    temperature: Temperature = 305,
    no_report: NoReport = False,
    as_json: AsJson = False,
    columns: Columns = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
) -> None:
    """Rank the chemical classes that fit each feature's m/z and CCS."""
    from ccscurate.workflows import classify as workflow

    result = workflow.classify(
        features,
        models=models,
        level=level,
        bias_pct=bias_pct,
        by=by,
        top=top,
        gas=gas,
        temperature=temperature,
        out=out,
        report=not no_report,
        reading=read_options(columns, sheet, encoding, decimal),
    )
    console.finish(result, out, as_json, list(result.summary["likeliest"].items())[:10], ["Likeliest", "Features"])
