"""FAIMS: fields from voltages, the operating mode, and why it gives no CCS (Gabelica et al. 2019, V.C and V.D.3)."""

from __future__ import annotations

import math
import re

from ccscurate.curation.reporting.derived import over_density
from ccscurate.curation.reporting.plausibility import polarities
from ccscurate.curation.reporting.record import Record, rounded, span

REFUSAL = "FAIMS measures how mobility changes with the field, not mobility itself, so no CCS follows from it alone."

# The sign of DV that focuses each mode's ions in a curved gap.
_FOCUSING = {"P1": 1, "N2": 1, "P2": -1, "N1": -1}
# The sign of the compensation field that each ion type has throughout. Type B may cross zero.
_TYPE_SIGNS = {"A": -1, "B": 0, "C": 1, "D": 1, "E": -1}


def claims_ccs(record: Record) -> bool:
    return record.platform == "FAIMS" and (record.aim != "trends" or "ccs" in record.values)


def describe_faims(record: Record) -> None:
    dispersion, compensation = record.numbers("dispersion_voltage_v"), _compensation(record)
    widths_cm = [width / 10 for width in record.numbers("gap_width_mm")]
    for name, symbol, voltages in (("dispersion", "E_D", dispersion), ("compensation", "E_C", compensation)):
        fields = [voltage / width for voltage in voltages for width in widths_cm]
        fields = fields if len(widths_cm) == 1 else span(fields)
        record.derive(f"{name}_field_v_cm", f"{name.capitalize()} field, {symbol}", fields, "V/cm")
        record.derive(f"{name}_field_td", f"Normalised {name} field, {symbol}/N", over_density(record, fields), "Td")
        if name == "dispersion":
            record.fill("e_n_td", rounded(span([abs(one) for one in over_density(record, fields)])), "That of E_D.")
    curved = bool(re.search("(?i)cylind|spher|dome|curved", record.text("gap_shape")))
    if curved:
        record.also_required.add("electrode_diameters_mm")
    _name_mode(record, dispersion, compensation, curved)
    _check_type(record, compensation)


def _compensation(record: Record) -> list[float]:
    """CV in the paper's convention: positive for ions whose K falls with the field, whatever the sign of DV."""
    voltages, signs = record.numbers("compensation_voltage_v"), _signs(record.numbers("dispersion_voltage_v"))
    convention = record.text("cv_sign").lower() or "paper"
    if convention == "paper":
        if voltages and signs == {-1} and "cv_sign" not in record.values:
            record.notes.append(
                "CV was taken to follow the paper's sign convention. With a negative DV, an instrument's own sign is "
                'the opposite: if that is what you gave, add cv_sign = "instrument".'
            )
        return voltages
    if convention != "instrument":
        record.doubt("cv_sign", "Write paper or instrument.")
        return []
    return [voltage * min(signs) for voltage in voltages] if len(signs) == 1 else []


def _name_mode(record: Record, dispersion: list[float], compensation: list[float], curved: bool) -> None:
    letters = ["P" if sign > 0 else "N" for sign in sorted(polarities(record), reverse=True)]
    modes = [letter + ("1" if sign < 0 else "2") for letter in letters for sign in sorted(_signs(compensation))]
    if curved and dispersion:
        focused = [mode for mode in _FOCUSING if mode[0] in letters and _FOCUSING[mode] in _signs(dispersion)]
        if modes and not set(modes) & set(focused):
            message = (
                f"Its sign means mode {' or '.join(modes)}, but in a curved gap this DV focuses only "
                f'{" or ".join(focused)}; check both signs, or add cv_sign = "instrument".'
            )
            record.doubt("compensation_voltage_v", message)
            for key in ("compensation_field_v_cm", "compensation_field_td"):
                record.derived.pop(key, None)
        modes = [mode for mode in focused if mode in modes or not modes]
    if modes:
        meanings = (
            f"{mode} ({'cations' if mode[0] == 'P' else 'anions'} whose K {'rises' if mode[1] == '1' else 'falls'} "
            "with the field)"
            for mode in modes
        )
        record.derived["faims_mode"] = "Operating mode", ", ".join(meanings), ", ".join(modes)


def _check_type(record: Record, compensation: list[float]) -> None:
    kind = record.text("ion_type").upper().removeprefix("TYPE").strip()
    if kind and kind not in _TYPE_SIGNS:
        record.doubt("ion_type", "Write A, B, C, D or E.")
    elif kind and _signs(compensation) == {-_TYPE_SIGNS[kind]}:
        sign = "positive" if _TYPE_SIGNS[kind] > 0 else "negative"
        record.doubt("ion_type", f"Type {kind} has a {sign} compensation field in the paper's sign convention.")


def _signs(numbers: list[float]) -> set[int]:
    return {int(math.copysign(1, number)) for number in numbers if number}
