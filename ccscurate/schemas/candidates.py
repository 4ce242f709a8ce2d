"""The columns that `filter` and `classify` add to a table."""

from __future__ import annotations

import pandas as pd
from pandera.pandas import Field

from ccscurate.schemas.table import TableModel

VERDICTS = ("pass", "fail", "no_model", "no_ccs")


class _Judged(TableModel):
    ccs_expected: float = Field(nullable=True, description="the CCS that the model expects, in Å²")
    ccs_low: float = Field(nullable=True, description="the lower limit of the interval, in Å²")
    ccs_high: float = Field(nullable=True, description="the upper limit of the interval, in Å²")
    z_score: float = Field(nullable=True, description="the deviation, which is standard normal for true identities")
    probability: float = Field(nullable=True, ge=0, le=1, description="the row's share among those of its feature")
    rank: pd.Int64Dtype = Field(nullable=True, ge=1, description="1 for the feature's likeliest row")
    basis: str = Field(description="the group whose model was used")
    verdict: str = Field(isin=VERDICTS, description="whether the CCS lies in the interval")


class Candidates(_Judged):
    """What candidates.csv adds to the table of candidates."""

    p_value: float = Field(nullable=True, ge=0, le=1, description="the share of true identities that deviate so far")
    reason: str = Field(description="why there is no verdict, or why it is in doubt")
    class_source: str = Field(description="where the classes came from")


class Classes(_Judged):
    """What classes.csv adds to the feature table: a row for each class that fits, or one if none does."""

    feature_row: int = Field(description="the feature's row in its table, as Excel numbers it")
    superclass: str = Field(description="the ClassyFire superclass")
    class_: str = Field(alias="class", description="the ClassyFire class")
    subclass: str = Field(description="the ClassyFire subclass")
