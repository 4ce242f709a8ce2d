from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ccscurate.cli import console
from ccscurate.cli.commands.compare import Gas
from ccscurate.cli.options import AsJson, Columns, Decimal, Encoding, NoReport, Out, Sheet, read_options

ORDER = 110

Standards = Annotated[
    Path, Option("--standards", metavar="TABLE", help="Reference values of the standards, or a library.")
]
Model = Annotated[
    str, Option("--model", metavar="MODEL", help="constant, linear, class, or auto to choose by cross-validation.")
]
Match = Annotated[str, Option("--match", metavar="HOW", help="Find the standards by auto, name, inchikey or mz.")]
Label = Annotated[
    str | None, Option("--label", metavar="TEXT", help="What the label column says of standards, if not 'heavy'.")
]


def register(app: Typer) -> None:
    app.command()(correct)


def correct(
    table: Annotated[Path, Argument(metavar="TABLE", help="Measured CCS values, the standards among them.")],
    standards: Standards,
    out: Out,
    model: Model = "auto",
    match: Match = "auto",
    label: Label = None,
    ppm: Annotated[float, Option("--ppm", metavar="N", help="Tolerance for finding standards by m/z.")] = 15.0,
    gas: Gas = None,
    no_report: NoReport = False,
    as_json: AsJson = False,
    columns: Columns = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
) -> None:
    """Correct CCS values with labelled standards, or onto a library.

    Exit status: 0 done; 1 a run or polarity has too few standards; 2 all have too few, or the input is unusable.
    """
    from ccscurate.report.page import number
    from ccscurate.workflows import correct as workflow

    result = workflow.correct(
        table,
        standards,
        model=model,
        match=match,
        label=label,
        ppm=ppm,
        gas=gas,
        out=out,
        report=not no_report,
        reading=read_options(columns, sheet, encoding, decimal),
    )
    rows = [
        (
            *(entry[key] or "–" for key in ("run", "polarity", "model")),
            entry["n_standards"],
            *(number(entry.get(f"mean_abs_bias_{when}_pct"), ".2f") for when in ("before", "after")),
            entry["verdict"].replace("_", " "),
        )
        for entry in result.summary["corrections"]
    ]
    console.finish(
        result, out, as_json, rows, ["Run", "Polarity", "Model", "Standards", "Before %", "After %", "Verdict"]
    )
