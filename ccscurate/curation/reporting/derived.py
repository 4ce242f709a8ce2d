"""What follows from the metadata: the field, E/N, the notation and the uncertainty."""

from __future__ import annotations

from statistics import fmean, stdev

from ccscurate.chem.ccs_notation import ccs_notation
from ccscurate.curation.reporting.gases import gas_fractions
from ccscurate.curation.reporting.record import Record, quantity_text, rounded, span
from ccscurate.curation.uncertainty import PUBLISHED_DT_COVERAGE, PUBLISHED_DT_U_PCT, coverage_factor
from ccscurate.physics import reduced_field

AGREEMENT_PCT = 5.0
"""A stated value may lie this far outside the one that is derived."""


def derive_field(record: Record) -> None:
    voltages, lengths = record.numbers("drift_voltage_v"), record.numbers("drift_length_cm")
    fields = [voltage / length for voltage in voltages for length in lengths]
    _reconcile(record, "field_v_cm", span(fields), "V/cm", "the voltage and the length")


def derive_reduced_field(record: Record) -> None:
    reduced = over_density(record, record.numbers("field_v_cm"))
    _reconcile(record, "e_n_td", reduced, "Td", "the field, the pressure and the temperature")


def over_density(record: Record, fields: list[float]) -> list[float]:
    """The span of E/N over all the stated conditions."""
    pressures, temperatures = (span(record.numbers(key)) for key in ("pressure_torr", "temperature_k"))
    return span([reduced_field(field, p, t) for field in span(fields) for p in pressures for t in temperatures])


def _reconcile(record: Record, key: str, derived: list[float], unit: str, basis: str) -> None:
    stated, slack = record.numbers(key), AGREEMENT_PCT / 100
    if derived and stated and (min(stated) < derived[0] * (1 - slack) or max(stated) > derived[-1] * (1 + slack)):
        record.doubt(key, f"But {basis} give {quantity_text(rounded(derived), unit)}.")
    record.fill(key, rounded(derived), f"Derived from {basis}.")


def derive_statistics(record: Record) -> None:
    """The expanded uncertainty of a typical value: from its replicates, or else the paper's for a drift tube."""
    if record.platform == "FAIMS":
        return
    if len(values := record.numbers("ccs")) > 1:
        if record.numbers("replicates") not in ([], [len(values)]):
            record.doubt("replicates", f"But ccs lists {len(values)} replicates.")
        record.fill("replicates", [len(values)], "Counted from ccs.")
        record.fill("rsd_pct", rounded([100 * stdev(values) / fmean(values)]), "Derived from ccs.")
        record.derive("ccs_mean", "Mean CCS", [fmean(values)], "Å²")
    count, rsd = min(record.numbers("replicates"), default=0), max(record.numbers("rsd_pct"), default=0)
    if count > 1:
        record.derive("coverage_factor", "Coverage factor (Student's t, 95 %)", [float(coverage_factor(count))], "")
    if count > 1 and rsd:
        expanded, label = rsd * float(coverage_factor(count)), "Expanded uncertainty (95 %) of the replicates"
    elif record.platform == "DT" and record.aim != "trends":
        expanded = PUBLISHED_DT_U_PCT * PUBLISHED_DT_COVERAGE
        label = f"Expanded uncertainty (95 %) from the {PUBLISHED_DT_U_PCT} % of a drift tube value without its own"
    else:
        return
    record.derive("u95_pct", label, [expanded], "%")
    if values:
        record.derive("ccs_u95", "Expanded uncertainty of the CCS", [fmean(values) * expanded / 100], "Å²")


def notation_parts(record: Record) -> tuple[str, bool, str, str]:
    """The platform, whether the values are primary, the main gas in the cell, and that of the calibrant values."""
    gases = [max(fractions, key=fractions.__getitem__, default="") for fractions in _fractions(record)]
    primary = record.aim in ("primary", "calibrant") and "aim" not in record.problems
    return record.platform, primary, gases[0], gases[1] if gases[0] and not primary else ""


def notation(record: Record) -> str:
    platform, primary, gas, calibrant_gas = notation_parts(record)
    return "" if platform == "FAIMS" else ccs_notation(platform, gas, primary=primary, calibrant_gas=calibrant_gas)


def _fractions(record: Record) -> list[dict[str, float]]:
    return [{} if key in record.problems else gas_fractions(record.text(key)) for key in ("gas", "calibrant_gas")]
