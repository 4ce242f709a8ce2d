"""The tables that `checklist` writes."""

from __future__ import annotations

import pandas as pd
import pandera.pandas as pa

from ccscurate.schemas.table import TableModel


class ChecklistItem(TableModel):
    """``checklist.csv``: one row for each field of the platform."""

    parameter: pd.Int64Dtype = pa.Field(nullable=True, description="its number in Table 1 of Gabelica et al. 2019")
    key: str = pa.Field(description="its name in the metadata")
    item: str
    need: str = pa.Field(isin=["required", "recommended", "optional", "not applicable"])
    status: str = pa.Field(isin=["given", "derived", "missing", "implausible", "blank", "not applicable"])
    value: str = pa.Field(description="with its unit")
    remark: str = pa.Field(description="what to give, what is wrong, or where a derived value is from")


class ReportedValue(TableModel):
    """``values.csv``: each ion with its expanded uncertainty and K0."""

    name_: str = pa.Field(alias="name")
    adduct: str
    charge: pd.Int64Dtype = pa.Field(nullable=True)
    mz: float = pa.Field(nullable=True)
    ccs: float = pa.Field(nullable=True, description="in Å²")
    sd: float = pa.Field(nullable=True, description="of the replicates, in Å²")
    n_replicates: pd.Int64Dtype = pa.Field(nullable=True)
    coverage_factor: float = pa.Field(nullable=True)
    ccs_u95: float = pa.Field(nullable=True, description="the expanded uncertainty at 95 %, in Å²")
    uncertainty_basis: str
    k0: float = pa.Field(nullable=True, description="in cm²/(V·s), where gas and temperature are known")
