"""Findings grouped by cause, worst first."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from ccscurate.curation.findings import SEVERITIES, codes
from ccscurate.report.page import Rows, Section, Tone

_TONES: dict[str, Tone] = {"error": "bad", "warning": "warning", "info": "neutral"}
_OPEN_GROUPS = 12


def findings_section(findings: pd.DataFrame, columns: Mapping[str, str]) -> Section:
    """One group for each severity and code, the largest first, showing ``columns`` under their headings."""
    groups = sorted(
        findings.groupby(["severity", "code"]), key=lambda pair: (SEVERITIES.index(pair[0][0]), -len(pair[1]))
    )
    sections = [
        Section(
            f"{severity.capitalize()}: {codes()[code]['title']} ({len(group):,})",
            [f"{codes()[code]['remedy']} Code: {code}.", Rows(group, columns, limit=100, file="findings.csv")],
            folded=severity != "error" or number >= _OPEN_GROUPS,
            tone=_TONES[severity],
        )
        for number, ((severity, code), group) in enumerate(groups)
    ]
    return Section("Findings", sections or ["There are none."])
