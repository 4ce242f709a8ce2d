"""The shape of ``reference_data/thresholds.toml`` and of a lab's profile."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from ccscurate.schemas.saved import Record

Limit = Annotated[float, Field(gt=0, strict=True)]


class GateLimits(Record):
    min_replicates: int = Field(ge=2, strict=True)
    min_qa_compounds: int = Field(ge=0, strict=True)
    max_qa_mean_abs_error_pct: Limit
    max_qa_abs_error_pct: Limit
    max_mean_rsd_pct: Limit
    max_ion_rsd_pct: Limit


class StandardLimits(Record):
    max_ccs_error_pct: Limit
    max_mz_error_ppm: Limit
    max_rsd_pct: Limit


class MzLimits(Record):
    warning_ppm: Limit
    error_ppm: Limit
    protein_mass_da: Limit


class Thresholds(Record):
    gates: GateLimits
    standards: StandardLimits
    mz: MzLimits
