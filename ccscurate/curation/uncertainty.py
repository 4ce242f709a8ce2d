"""Expanded uncertainties at 95 % (Gabelica et al. 2019, doi:10.1002/mas.21585, IV.B)."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

PUBLISHED_DT_U_PCT = 0.8
"""The relative standard uncertainty of a published drift tube value that comes without one."""
PUBLISHED_DT_COVERAGE = 2.0


def coverage_factor(replicates: Any) -> Any:
    """Student's t for 95 % and n - 1 degrees of freedom: 4.30 for three replicates, NaN for fewer than two."""
    return stdtrit(np.asarray(replicates, float) - 1, 0.975)


def expanded_uncertainty(ccs: pd.Series, sd: pd.Series, n: pd.Series, platform: pd.Series) -> pd.DataFrame:
    """``ccs_u95`` in Å², its ``coverage_factor``, and ``uncertainty_basis``, which is "" where there is none.

    As in the paper, the factor multiplies the SD of the replicates, not that of their mean. An SD of 0 is no estimate.
    """
    measured = ((sd > 0) & (n >= 2) & ccs.notna()).to_numpy(bool, na_value=False)
    published = ~measured & ((platform == "DT") & ccs.notna()).to_numpy(bool, na_value=False)
    cases = [measured, published]
    numbers, counts = pd.factorize(n.astype(float), use_na_sentinel=False)
    factor = np.select(cases, [coverage_factor(counts)[numbers], PUBLISHED_DT_COVERAGE], np.nan)
    standard = np.select(cases, [sd.astype(float), ccs.astype(float) * PUBLISHED_DT_U_PCT / 100], np.nan)
    basis = np.select(cases, ["replicates", f"{PUBLISHED_DT_U_PCT} % for a published drift tube value"], "")
    return pd.DataFrame(
        {"ccs_u95": factor * standard, "coverage_factor": factor, "uncertainty_basis": basis}, ccs.index
    )
