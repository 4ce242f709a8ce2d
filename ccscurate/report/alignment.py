"""The report of `align`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from ccscurate.alignment.outcome import Outcome, as_ranges
from ccscurate.report import alignment_plots as plots
from ccscurate.report.page import Note, Page, Rows, Section, Tone
from ccscurate.report.plots import Plot

_PEAK_COLUMNS: dict[str, str | tuple[str, str]] = {
    "peak": "Peak",
    "name": "Ion",
    "scan": ("Centre (scan)", ",.1f"),
    "arrival_time_ms": ("Arrival time (ms)", ".3f"),
    "mz": ("m/z", ".3f"),
    "fwhm": ("FWHM (scans)", ".1f"),
    "resolving_power_before": ("Resolving power before", ".1f"),
    "resolving_power": ("Resolving power after", ".1f"),
    "resolving_power_single": ("In one separation", ".1f"),
    "signal_to_noise": ("Signal-to-noise", ",.0f"),
    "intensity": ("Height", ",.6g"),
}
_SEPARATION_COLUMNS: dict[str, str | tuple[str, str]] = {
    "separation": "Separation",
    "name": "Name",
    "status": "Status",
    "correlation": ("Correlation", ".3f"),
    "largest_shift": ("Largest shift (scans)", "+d"),
    "counts": ("Counts", ",.10g"),
    "counts_lost": ("Left the window", ",.10g"),
}
_ARTEFACT = (
    "Warping can move the edges of a peak apart from its middle. That leaves a narrow, intense band in the heat map "
    "and a sharp false peak in the sum (Hollerbach et al. 2021, doi:10.1021/jasms.1c00005). The sum was searched for "
    "counts that pile up, and for peaks that are narrower than in single separations."
)


def alignment_page(
    outcome: Outcome, summary: Mapping[str, Any], peaks: pd.DataFrame, separations: pd.DataFrame, ok: bool
) -> Page:
    doubtful = outcome.narrow_bands or outcome.with_status("uncorrelated", "limited")
    tone: Tone = "bad" if not ok else "warning" if doubtful else "good"
    facts = {
        "Separations aligned": f"{summary['n_aligned']:,} of {summary['n_separations']:,}",
        "Scans": f"{summary['n_scans']:,}",
        "Largest shift": f"{separations['largest_shift'].abs().max():,} scans",
        "Peaks": f"{summary['n_peaks']:,}",
        "Counts that left the window": f"{summary['counts_lost']:,.10g}",
    }
    named = (separations["name"] != separations["separation"].astype(str)).any()
    columns = {name: spec for name, spec in _SEPARATION_COLUMNS.items() if named or name != "name"}
    each = Rows(separations, columns, badges=["status"], file="separations.csv")
    sections = [
        Section("Before and after", _comparison(outcome)),
        Section("Peaks", _peaks(peaks)),
        Section("Shifts", [_shifts(outcome), Section("Each separation", [each], folded=True)]),
        Section("Narrow-band artefact", _artefact(outcome)),
    ]
    return Page(f"Alignment of {outcome.source.origin.name}", summary, tone, facts, sections)


def _comparison(outcome: Outcome) -> list[Plot]:
    shown = [
        Plot(
            "Every separation, before and after. Colour follows the square root of the intensity.",
            partial(plots.heat_maps, outcome),
            (9.0, 4.6),
        ),
        Plot("The sum of the separations, with its peaks numbered.", partial(plots.sums, outcome)),
    ]
    if count := min(len(outcome.peaks), plots.CLOSE_UPS):
        caption = "The tallest peaks of the sum, close up." if count > 1 else "The peak of the sum, close up."
        shown.append(Plot(caption, partial(plots.close_ups, outcome), (9.0, 3.8 if count > 4 else 2.4)))
    return shown


def _peaks(peaks: pd.DataFrame) -> list[str | Rows]:
    if peaks.empty:
        return ["No peak rises above the noise."]
    columns = {name: spec for name, spec in _PEAK_COLUMNS.items() if name in peaks and peaks[name].notna().any()}
    if "mz" in columns and not pd.api.types.is_numeric_dtype(peaks["mz"]):
        columns["mz"] = "m/z"
    text = (
        "Resolving power is arrival time over full width at half maximum (FWHM). That of one separation is the most "
        "that alignment can give. A blank means that neighbours or noise hid the width. "
        "peaks.csv can be given to ccscurate calibrate as it is."
    )
    return [Rows(peaks, columns, file="peaks.csv"), text]


def _shifts(outcome: Outcome) -> Plot:
    if outcome.method == "sva":
        return Plot("How much later than the reference each separation arrived.", partial(plots.single_shifts, outcome))
    caption = (
        "How much later than the reference each separation arrived. The level steps are peaks, which move rigidly. "
        "Beyond the outer peaks nothing is measured (dotted)."
    )
    return Plot(caption, partial(plots.shift_curves, outcome))


def _artefact(outcome: Outcome) -> list[str | Note]:
    if outcome.method == "sva":
        return ["A single shift for each separation cannot distort a peak, so this artefact of warping cannot arise."]
    if outcome.narrow_bands:
        return [Note(f"Found near scan {as_ranges(outcome.narrow_bands)}. Do not trust peaks there."), _ARTEFACT]
    return [Note("None was found.", "good"), _ARTEFACT]
