from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ccscurate.cli import console
from ccscurate.cli.options import AsJson, Columns, Decimal, Encoding, NoReport, Out, Sheet, read_options

ORDER = 140
_PEAKS_SHOWN = 15
_SHOWN = {
    "peak": ("Peak", ""),
    "name": ("Ion", ""),
    "scan": ("Scan", ".1f"),
    "arrival_time_ms": ("Time (ms)", ".3f"),
    "fwhm": ("FWHM", ".1f"),
    "resolving_power_before": ("Rp before", ".1f"),
    "resolving_power": ("Rp after", ".1f"),
    "resolving_power_single": ("Rp of one", ".1f"),
    "signal_to_noise": ("S/N", ".0f"),
}

File = Annotated[Path, Argument(metavar="FILE", help="UIMF, or text with a column for each separation.")]
Method = Annotated[str, Option(metavar="dtw|sva", help="A shift for each peak (dtw), or one per separation (sva).")]
Reference = Annotated[
    str, Option(metavar="N", help="middle, strongest, first, last, a number, or several to sum: 25-29 or all.")
]
Frames = Annotated[str | None, Option(metavar="A-B", help="Align and sum only these separations: 30-50 or 1,4-9.")]
Scans = Annotated[str | None, Option(metavar="A-B", help="Find the shifts from these scans only.")]
Mz = Annotated[str | None, Option(metavar="A-B", help="Find the shifts from these m/z only (UIMF).")]
MaxShift = Annotated[int | None, Option(metavar="SCANS", help="The largest shift. Default: a tenth of the scans.")]
Peak = Annotated[float | None, Option(metavar="SCAN", help="With sva: align on the centre of the peak near here.")]
PeakWidth = Annotated[float | None, Option(metavar="SCANS", help="A typical FWHM. Default: the tallest peak's.")]
Threshold = Annotated[float, Option(metavar="RATIO", help="The least signal-to-noise ratio of a peak.")]
Merge = Annotated[str, Option(metavar="append|replace", help="Write the sum as a separation of the aligned file.")]
ScanTime = Annotated[float | None, Option(metavar="MS", help="Time per scan, for a file that has no times.")]
Ions = Annotated[Path | None, Option(metavar="TABLE", help="Ions that name the peaks; peaks.csv gets a row for each.")]
Ppm = Annotated[float, Option(metavar="N", help="The m/z tolerance for --ions in a UIMF file.")]


def register(app: Typer) -> None:
    app.command()(align)


def align(
    file: File,
    out: Out,
    method: Method = "dtw",
    reference: Reference = "middle",
    frames: Frames = None,
    scans: Scans = None,
    mz: Mz = None,
    max_shift: MaxShift = None,
    peak: Peak = None,
    peak_width: PeakWidth = None,
    threshold: Threshold = 5.0,
    merge: Merge = "none",
    scan_time_ms: ScanTime = None,
    ions: Ions = None,
    ppm: Ppm = 50.0,
    no_report: NoReport = False,
    as_json: AsJson = False,
    columns: Columns = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
) -> None:
    """Align separations so that their sum is sharp, and list its peaks.

    Exit status: 0 done; 1 most separations could not be aligned; 2 the input is unusable.
    """
    from ccscurate.report.page import number
    from ccscurate.workflows import align as workflow

    result = workflow.align(
        file,
        method=method,
        reference=reference,
        frames=frames,
        scans=scans,
        mz=mz,
        max_shift=max_shift,
        peak=peak,
        peak_width=peak_width,
        threshold=threshold,
        merge=merge,
        scan_time_ms=scan_time_ms,
        ions=ions,
        ppm=ppm,
        out=out,
        report=not no_report,
        reading=read_options(columns, sheet, encoding, decimal),
    )
    peaks = result.peaks.loc[result.peaks["intensity"].nlargest(_PEAKS_SHOWN).index].sort_index()
    shown = {name: entry for name, entry in _SHOWN.items() if name in peaks and peaks[name].notna().any()}
    rows = [[number(row[name], spec) for name, (_, spec) in shown.items()] for row in peaks.to_dict("records")]
    lines = [f"These are the tallest; peaks.csv has all {len(result.peaks):,}."] * (len(result.peaks) > _PEAKS_SHOWN)
    console.finish(result, out, as_json, rows, [heading for heading, _ in shown.values()], lines)
