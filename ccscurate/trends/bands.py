"""One group's trend and interval along m/z, for drawing."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ccscurate.schemas.trends import Group, TrendModels
from ccscurate.trends.curves import standard_error
from ccscurate.trends.groups import covers
from ccscurate.trends.predict import predict
from ccscurate.trends.quantiles import normal_score


def band(models: TrendModels, group: Group, level: float = 0.99, charge: int = 1, points: int = 60) -> pd.DataFrame:
    """``mz ccs_expected ccs_low ccs_high`` over the group's range, for an ion with no formula or adduct.

    A published curve adds its confidence interval, ``fit_low`` and ``fit_high``. There are no rows if the group
    does not cover the charge.
    """
    size = abs(charge)
    span = group.spans[0] if size <= (group.spans[0].charge_max or size) else group.spans[-1]
    mz = np.linspace(span.mz_min, span.mz_max, points)
    mz = mz[covers([group], np.zeros(points, int), mz, np.full(points, size))]
    predicted = predict(models, pd.DataFrame({"mz": mz, "charge": size, group.level: group.name}), level)
    curves = predicted[["ccs_expected", "ccs_low", "ccs_high"]]
    if group.curve:
        reach = size * normal_score(level) * standard_error(group.curve, group.n, mz, of_new_ion=False)
        curves = curves.assign(fit_low=curves["ccs_expected"] - reach, fit_high=curves["ccs_expected"] + reach)
    return pd.concat([pd.Series(mz, name="mz"), curves], axis=1).dropna()
