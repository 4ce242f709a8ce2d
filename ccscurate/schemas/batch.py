"""The tables that `calibrate batch` writes beside the runs' own."""

from __future__ import annotations

import pandas as pd
import pandera.pandas as pa

from ccscurate.schemas.table import TableModel


class BatchCalibration(TableModel):
    """``calibrations.csv``: a row for each calibrant run."""

    run: str
    r2: float = pa.Field(le=1, nullable=True)
    n_calibrants: int = pa.Field(ge=0, description="those in use")
    n_dropped: int = pa.Field(ge=0)
    dropped: str = pa.Field(description="the m/z of each dropped calibrant")
    loo_rms_pct: float = pa.Field(ge=0, nullable=True)
    model: str
    polarity: str
    n_runs: int = pa.Field(ge=0, description="the runs that are paired with it")
    status: str = pa.Field(isin=["accepted", "rejected", "failed"])
    reason: str
    file: str = pa.Field(description="the calibration, as `calibrate apply` takes it")


class RunStatus(TableModel):
    """``run_status.csv``: a row for each run of the list, in its order."""

    run: str
    status: str = pa.Field(isin=["ok", "warning", "failed"])
    reason: str
    calibrant_run: str
    file: str = pa.Field(description="blank where the run could not be read")
    n_features: pd.Int64Dtype = pa.Field(nullable=True)
    n_calibrated: pd.Int64Dtype = pa.Field(nullable=True)
    n_extrapolated: pd.Int64Dtype = pa.Field(nullable=True)
    polarity: str
    acquired: str
    pressure_torr: float = pa.Field(nullable=True)
    temperature_k: float = pa.Field(nullable=True)
    track_mz: float = pa.Field(nullable=True, description="of the strongest feature at the m/z of --track")
    track_ccs: float = pa.Field(nullable=True)
    track_ccs_u: float = pa.Field(nullable=True)
