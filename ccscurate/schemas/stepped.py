"""The tables that `calibrate stepped` writes."""

from __future__ import annotations

import pandas as pd
import pandera.pandas as pa

from ccscurate.schemas.table import TableModel

_STATUS = ["ok", "doubtful", "failed"]


class SteppedIon(TableModel):
    """``ions.csv``: one conformer of one adduct, as the mean of its replicates. Any identifiers follow."""

    name_: str = pa.Field(alias="name")
    adduct: str
    mz: float = pa.Field(gt=0, description="the target's m/z, or the mean of the points'")
    ccs: float = pa.Field(gt=0, nullable=True, description="blank where the status is failed")
    ccs_u: float = pa.Field(ge=0, nullable=True, description="the standard uncertainty")
    k0: float = pa.Field(gt=0, nullable=True)
    t0_ms: float = pa.Field(nullable=True, description="the time spent outside the drift tube")
    r2: float = pa.Field(nullable=True, description="the lowest of the replicates")
    n_fields: int = pa.Field(ge=0, description="the fewest of the replicates")
    status: str = pa.Field(isin=_STATUS)
    reason: str
    ion: int = pa.Field(ge=1, description="the number by which the other tables refer to this row")
    charge: int = pa.Field(ne=0)
    peak: int = pa.Field(description="the conformer, by rising CCS, with the doubtful ones last")
    n_replicates: int = pa.Field(ge=0)
    sd: float = pa.Field(ge=0, nullable=True)
    rsd_pct: float = pa.Field(ge=0, nullable=True)
    ccs_low: float = pa.Field(nullable=True, description="the lower end of the 95 % interval")
    ccs_high: float = pa.Field(nullable=True)
    k0_u: float = pa.Field(ge=0, nullable=True)
    temperature_k: float = pa.Field(nullable=True)
    mz_error_ppm: float = pa.Field(nullable=True)
    intensity: float = pa.Field(nullable=True, description="the mean over fields and replicates")
    gas: str
    platform: str


class SteppedReplicate(TableModel):
    """``replicates.csv``: one ion in one run."""

    ion: int = pa.Field(ge=1)
    name_: str = pa.Field(alias="name")
    adduct: str
    run: str
    mz: float = pa.Field(description="the mean of the points")
    ccs: float = pa.Field(gt=0, nullable=True)
    ccs_u: float = pa.Field(ge=0, nullable=True)
    k0: float = pa.Field(gt=0, nullable=True)
    t0_ms: float = pa.Field(nullable=True)
    r2: float = pa.Field(nullable=True)
    n_fields: int = pa.Field(ge=0)
    status: str = pa.Field(isin=_STATUS)
    reason: str
    used: bool = pa.Field(description="whether it is part of the ion's mean")


class SteppedPoint(TableModel):
    """``points.csv`` of a search: the features on each line. It can be edited and given back as a table of points."""

    ion: pd.Int64Dtype = pa.Field(nullable=True)
    name_: str = pa.Field(alias="name")
    adduct: str
    charge: int
    run: str
    field: int
    feature: str
    mz: float
    arrival_time_ms: float
    drift_voltage_v: float
    pressure_torr: float
    temperature_k: float
    intensity: float = pa.Field(nullable=True)
    residual_pct: float = pa.Field(nullable=True, description="of the arrival time from its line")


class MissingTarget(TableModel):
    """``not_found.csv``: the targets that have no row in ``ions.csv``."""

    name_: str = pa.Field(alias="name")
    compound_id: str
    row: int = pa.Field(description="in the target list, as Excel numbers it")
    reason: str
