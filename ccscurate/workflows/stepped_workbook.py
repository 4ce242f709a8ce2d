"""The submission workbook of `calibrate stepped`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from ccscurate.errors import InputError
from ccscurate.workflows.job_settings import counted


def prepare_submission(
    ions: pd.DataFrame, lines: pd.DataFrame, species: pd.DataFrame, gas: str, length_cm: float
) -> tuple[Callable[[Path], None], list[str]]:
    """What writes the workbook, and notes on what it leaves out or still needs."""
    # Imported here because openpyxl and the submission checks take longer to load than most jobs take to run.
    from ccscurate.calibration.stepped_submission import submission_tables
    from ccscurate.io.template import write_template

    if gas != "N2":
        raise InputError(f"a submission holds values in nitrogen, and these are in {gas}", "leave out --submission")
    data, standards = submission_tables(ions, lines, species)
    unnamed = (data["formula"] == "") | (data["cas"] + data["inchikey"] == "")
    remarks = (
        (int((ions["status"] != "ok").sum()), "leaves out {} that failed or are doubtful"),
        (int(unnamed.sum()), "needs a formula and a CAS number or InChIKey for {}; add these columns to the input"),
        (int((data["n_replicates"] < 3).sum()), "has {} with fewer than three replicates"),
    )
    notes = [f"submission.xlsx {text.format(counted(count, 'ion'))}." for count, text in remarks if count]
    if standards.empty:
        notes.append("submission.xlsx has no reference standards; include the tune mix among the ions.")
    tables = {"ions": data, "standards": standards if len(standards) else None}
    return partial(write_template, method="stepped-field", length_cm=length_cm, info=None, **tables), notes
