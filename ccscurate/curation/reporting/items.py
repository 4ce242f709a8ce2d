"""The checklist itself: each field with its need for the aim, and its status."""

from __future__ import annotations

import pandas as pd

from ccscurate.curation.reporting.record import Record
from ccscurate.io.metadata.fields import Field, fields
from ccscurate.schemas.checklist import ChecklistItem

# Table 1 lets a secondary method say how a condition was kept constant, in place of its value. A TIMS tunnel has two
# pressures, and no one pressure.
_STAND_INS = {"temperature_k": "temperature_control", "pressure_torr": "pressure_control"}
# Parameters for which some platforms have no field.
_GENERAL = {12: "Electric field", 13: "Length of the drift tube", 16: "Calibrants"}


def checklist_items(record: Record) -> pd.DataFrame:
    specs = [spec for spec in fields().values() if spec.is_for(record.platform) or spec.key in record.values]
    rows = [_item(spec, record) for spec in specs]
    covered = {spec.parameter for spec in specs}
    for number, label in _GENERAL.items():
        if number not in covered:
            remark = "" if record.platform else "It depends on the platform."
            rows.append((number, "", label, "not applicable", "not applicable", "", remark))
    frame = pd.DataFrame(rows, columns=["parameter", "key", "item", "need", "status", "value", "remark"])
    return ChecklistItem.conform(frame.sort_values("parameter", kind="stable", na_position="first"))


def _item(spec: Field, record: Record) -> tuple[object, ...]:
    key, need = spec.key, _need(spec, record)
    if key in record.problems:
        status, remark = "implausible", record.problems[key]
    elif key in record.values:
        status, remark = "derived" if key in record.sources else "given", record.sources.get(key, "")
    elif need in ("required", "recommended"):
        status, remark = "missing", f"{spec.hint}."
    else:
        status, remark = "not applicable" if need == "not applicable" else "blank", ""
    return spec.parameter, key, spec.label, need, status, record.text(key), remark


def _need(spec: Field, record: Record) -> str:
    key = spec.key
    if not spec.is_for(record.platform):
        return "not applicable"
    if key in record.also_required or (key == "instrument" and record.platform == "TW"):
        return "required"
    if record.aim == "secondary" and _STAND_INS.get(key) in record.values:
        return "optional"
    if key == "pressure_torr" and record.platform == "TIMS":
        return "optional"
    return spec.need(record.aim)
