from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ccscurate.cli import console
from ccscurate.cli.options import AsJson, Columns, Decimal, Encoding, NoReport, Out, Sheet, read_options

ORDER = 100

Match = Annotated[
    str, Option("--match", metavar="HOW", help="auto (InChIKey, then structure, then name), name, inchikey or mz.")
]
Gas = Annotated[str | None, Option("--gas", metavar="GAS", help="Drift gas of tables that name none.  [default: N2]")]
Conformers = Annotated[
    str, Option("--conformers", metavar="HOW", help="Pair repeated ions by peak (number) or by nearest (CCS).")
]
Figures = Annotated[
    list[str] | None, Option("--figures", metavar="FORMATS", help="Also save the figures as any of svg,pdf,png.")
]
_COLUMNS = {
    "mean_bias_pct": "Mean bias %",
    "sd_bias_pct": "SD %",
    "mean_abs_bias_pct": "Mean absolute %",
    "p95_abs_bias_pct": "95th percentile %",
    "pearson_r": "r",
}


def register(app: Typer) -> None:
    app.command()(compare)


def compare(
    tables: Annotated[list[Path], Argument(metavar="TABLE...", help="CCS tables or libraries.")],
    reference: Annotated[Path, Option("--reference", metavar="TABLE", help="The table or library to compare with.")],
    out: Out,
    match: Match = "auto",
    conformers: Conformers = "peak",
    ppm: Annotated[float, Option("--ppm", metavar="N", help="m/z values within this agree.")] = 30.0,
    gas: Gas = None,
    figures: Figures = None,
    no_report: NoReport = False,
    as_json: AsJson = False,
    columns: Columns = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
) -> None:
    """Report how CCS values differ from those of another instrument.

    Exit status: 0 done; 1 a table shares fewer than 3 ions with the reference; 2 none shares any, or is unusable.
    """
    from ccscurate.report.page import number
    from ccscurate.workflows import compare as workflow

    result = workflow.compare(
        tables,
        reference,
        match=match,
        conformers=conformers,
        ppm=ppm,
        gas=gas,
        figures=figures or (),
        out=out,
        report=not no_report,
        reading=read_options(columns, sheet, encoding, decimal),
    )
    rows = [
        (entry["name"], entry["n"], *(number(entry[key], ".2f") for key in _COLUMNS))
        for entry in result.summary["datasets"]
    ]
    console.finish(result, out, as_json, rows, ["Data set", "n", *_COLUMNS.values()])
