"""The report of `checklist`."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from ccscurate.curation.reporting.judge import Checklist
from ccscurate.curation.reporting.record import Record
from ccscurate.report.methods import Methods
from ccscurate.report.page import Link, Page, Rows, Section, Tone

_COLUMNS = {
    "parameter": "No.",
    "item": "Item",
    "need": "Need",
    "status": "Status",
    "value": "Value",
    "remark": "Remark",
}


def checklist_page(result: Checklist, record: Record, methods: Methods) -> Page:
    summary, items = result.summary, result.checklist
    facts = {"Platform": record.platform, "Aim": record.aim, "Notation": summary["notation"]}
    facts["E/N"] = record.text("e_n_td") if summary["e_n_td"] else ""
    facts["Mode"] = summary.get("faims_mode")
    derived = pd.DataFrame([entry[:2] for entry in record.derived.values()], columns=["item", "value"])
    wanted = {"parameter": "No.", "item": "Item", "key": "Key", "remark": "What to give"}
    doubted = {"parameter": "No.", "item": "Item", "key": "Key", "value": "Value", "remark": "Why"}
    sections = [
        Section(title, [Rows(items[items["key"].isin(summary[key])], columns)] if summary[key] else [])
        for title, key, columns in (
            ("Implausible", "implausible", doubted),
            ("Required and missing", "missing_required", wanted),
            ("Recommended and missing", "missing_recommended", wanted),
        )
    ]
    files = [
        Link("The methods table", "methods.html", "For a paper's supplement. Also in methods.xlsx and methods.md.")
    ]
    detail = [
        Section(title, [replace(rows, limit=300, file="methods.xlsx")], folded=True)
        for title, rows in methods.tables.items()
        if title != "Methods"
    ]
    sections += [
        Section("Derived", [Rows(derived, {"item": "Quantity", "value": "Value"})] if len(derived) else []),
        Section("Methods", [*files, *detail]),
        Section("Every item", [Rows(items, _COLUMNS, ["status"])]),
    ]
    tone: Tone = "bad" if not result.ok else "warning" if summary["missing_recommended"] else "good"
    title = f"Reporting checklist for {summary['inputs'][0]['name']}"
    return Page(title, summary, tone, {name: value for name, value in facts.items() if value}, sections)
