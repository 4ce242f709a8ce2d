"""The tables that `calibrate fit` writes."""

from __future__ import annotations

import pandas as pd
import pandera.pandas as pa

from ccscurate.schemas.table import TableModel


class CalibrantRow(TableModel):
    """``calibrants.csv``: every calibrant that was measured, whether it was used or dropped."""

    name_: str = pa.Field(alias="name")
    mz: float = pa.Field(gt=0, nullable=True)
    charge: int = pa.Field(ne=0)
    class_: str = pa.Field(alias="class")
    run: str
    measured: float = pa.Field(description="the arrival time, voltage, scan or 1/K0")
    reference_ccs: float = pa.Field(gt=0, nullable=True)
    fitted_ccs: float = pa.Field(nullable=True)
    fitted_inv_k0: float = pa.Field(nullable=True)
    residual_pct: float = pa.Field(nullable=True, description="of the fitted value from the reference")
    loo_pct: float = pa.Field(nullable=True, description="the same, from the curve fitted without this ion")
    curve: str = pa.Field(description="the ions that its curve is for")
    used: bool


class QcRow(TableModel):
    """``qc.csv``: each independent ion of known CCS."""

    name_: str = pa.Field(alias="name")
    mz: float = pa.Field(gt=0)
    charge: int = pa.Field(ne=0)
    reference_ccs: float = pa.Field(gt=0)
    ccs: float = pa.Field(nullable=True)
    ccs_u: float = pa.Field(ge=0, nullable=True)
    error_pct: float = pa.Field(nullable=True)
    extrapolated: pd.BooleanDtype = pa.Field(nullable=True)
    status: str = pa.Field(isin=["pass", "fail", "not checked"])
    ccs_note: str
