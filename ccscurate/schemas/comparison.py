"""The tables that `compare` and `correct` write."""

from __future__ import annotations

import pandas as pd
import pandera.pandas as pa

from ccscurate.schemas.table import TableModel


class ComparedPair(TableModel):
    """A row of ``pairs.csv``: one ion, in a data set and in the reference."""

    dataset: str
    name_: str = pa.Field(alias="name")
    reference_name: str
    adduct: str
    class_: str = pa.Field(alias="class")
    matched_by: str
    ccs: float = pa.Field(gt=0)
    reference_ccs: float = pa.Field(gt=0)
    bias_pct: float
    residual_pct: float = pa.Field(description="the bias that is left when its systematic part is removed")
    outlier: bool
    reduced_ccs: float = pa.Field(gt=0, description="CCS′ of the reference value")
    mz: float = pa.Field(nullable=True)
    reference_mz: float = pa.Field(nullable=True)
    mz_mismatch: bool
    structure_mismatch: bool
    polarity: str
    row: int
    reference_row: int


class UnmatchedIon(TableModel):
    """A row of ``unmatched.csv``."""

    dataset: str
    row: int
    name_: str = pa.Field(alias="name")
    adduct: str
    mz: float = pa.Field(nullable=True)
    ccs: float = pa.Field(nullable=True)
    reason: str


class BiasStatistics(TableModel):
    """A row of ``statistics.csv``. ``_low`` and ``_high`` bound a 95 % confidence interval."""

    dataset: str
    by: str = pa.Field(isin=["all", "polarity", "adduct", "class"])
    group: str
    n: int = pa.Field(ge=1)
    mean_bias_pct: float = pa.Field(nullable=True)
    mean_bias_low_pct: float = pa.Field(nullable=True)
    mean_bias_high_pct: float = pa.Field(nullable=True)
    sd_bias_pct: float = pa.Field(nullable=True)
    sd_bias_low_pct: float = pa.Field(nullable=True)
    sd_bias_high_pct: float = pa.Field(nullable=True)
    mean_abs_bias_pct: float = pa.Field(nullable=True)
    mean_abs_bias_low_pct: float = pa.Field(nullable=True)
    mean_abs_bias_high_pct: float = pa.Field(nullable=True)
    p95_abs_bias_pct: float = pa.Field(nullable=True)
    p95_abs_bias_low_pct: float = pa.Field(nullable=True)
    p95_abs_bias_high_pct: float = pa.Field(nullable=True)
    within_1_pct: float = pa.Field(nullable=True)
    within_1_low_pct: float = pa.Field(nullable=True)
    within_1_high_pct: float = pa.Field(nullable=True)
    within_2_pct: float = pa.Field(nullable=True)
    within_2_low_pct: float = pa.Field(nullable=True)
    within_2_high_pct: float = pa.Field(nullable=True)
    lower_limit_pct: float = pa.Field(nullable=True)
    upper_limit_pct: float = pa.Field(nullable=True)
    pearson_r: float = pa.Field(nullable=True)
    pearson_r_low: float = pa.Field(nullable=True)
    pearson_r_high: float = pa.Field(nullable=True)
    trend_slope: float = pa.Field(nullable=True)
    trend_slope_low: float = pa.Field(nullable=True)
    trend_slope_high: float = pa.Field(nullable=True)
    trend_intercept_pct: float = pa.Field(nullable=True)
    trend_p: float = pa.Field(nullable=True)


class CorrectedIon(TableModel):
    """The columns that ``corrected.csv`` adds."""

    ccs_corrected: float = pa.Field(gt=0, nullable=True)
    ccs_corrected_u: float = pa.Field(ge=0, nullable=True, description="standard uncertainty in Å²")
    correction_extrapolated: pd.BooleanDtype = pa.Field(nullable=True)
    correction_note: str


class CorrectionStandard(TableModel):
    """A row of the ``standards.csv`` of `correct`."""

    run: str
    polarity: str
    gas: str
    name_: str = pa.Field(alias="name")
    adduct: str
    class_: str = pa.Field(alias="class")
    matched_by: str
    ccs: float = pa.Field(gt=0)
    reference_ccs: float = pa.Field(gt=0)
    reduced_ccs: float = pa.Field(gt=0)
    bias_before_pct: float
    bias_after_pct: float = pa.Field(nullable=True, description="after a correction that was made without this ion")
    used: bool
    row: int
    reference_row: int
