"""The tables that `align` writes."""

from __future__ import annotations

import pandas as pd
import pandera.pandas as pa

from ccscurate.schemas.table import TableModel


class AlignedSum(TableModel):
    """``sum.csv``: the sum of the chosen separations, scan by scan."""

    scan: int
    arrival_time_ms: float | None
    unaligned: float
    aligned: float


class AlignedShift(TableModel):
    """``shifts.csv``: a separation's shift is linear between its rows, and constant beyond them."""

    separation: int = pa.Field(ge=0)
    scan: int = pa.Field(description="in the input")
    shift: int = pa.Field(description="scans later than the reference; the aligned scan is scan minus shift")


class AlignedSeparation(TableModel):
    """``separations.csv``: what happened to each chosen separation."""

    separation: int = pa.Field(ge=0)
    name_: str = pa.Field(alias="name")
    status: str = pa.Field(isin=["reference", "aligned", "limited", "uncorrelated", "empty"])
    correlation: float = pa.Field(nullable=True, description="Pearson's r with the reference, after shifting")
    largest_shift: int
    counts: float
    counts_lost: float = pa.Field(description="counts that left the window of scans")


class AlignedPeak(TableModel):
    """``peaks.csv``: the peaks of the aligned sum. With a list of ions, its rows and columns come first."""

    peak: pd.Int64Dtype = pa.Field(nullable=True, description="the rank in order of arrival")
    scan: float = pa.Field(nullable=True, description="the centroid of the upper half")
    arrival_time_ms: float | None = pa.Field(nullable=True)
    mz: float | None = pa.Field(gt=0, nullable=True, description="of the tallest ion under the peak")
    fwhm: float = pa.Field(gt=0, nullable=True, description="in scans; blank if neither flank falls to half height")
    resolving_power: float = pa.Field(ge=0, nullable=True)
    resolving_power_before: float = pa.Field(ge=0, nullable=True, description="in the unaligned sum")
    resolving_power_single: float = pa.Field(ge=0, nullable=True, description="the median of single separations")
    signal_to_noise: float = pa.Field(nullable=True, description="blank if the baseline has no noise")
    intensity: float = pa.Field(nullable=True, description="the height above the baseline")
    area: float = pa.Field(nullable=True, description="the counts above the baseline")
