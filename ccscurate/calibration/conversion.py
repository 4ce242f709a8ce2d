"""CCS, K0 and 1/K0 into each other."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ccscurate import physics
from ccscurate.calibration.points import known_charges

QUANTITIES = {"inv_k0": "1/K0", "k0": "K0", "ccs": "CCS"}
"""Each column with its symbol. Where a table has several, the first is the one that was measured."""


@np.errstate(all="ignore")
def convert_ions(source: str, values: pd.Series, ions: pd.DataFrame) -> pd.DataFrame:
    """The two other quantities, and ``convert_note``: why a row lacks any.

    ``ions`` has ``mz``, ``charge``, ``temperature_k``, ``gas_mass`` and where the charge is ``unreadable``.
    """
    values = values.where(values > 0)
    charge = np.where(ions["unreadable"], np.nan, known_charges(ions["charge"].to_numpy()))
    ion = (ions["mz"], charge, ions["temperature_k"], ions["gas_mass"])
    k0 = physics.k0_from_ccs(values, *ion) if source == "ccs" else values if source == "k0" else 1 / values
    new = pd.DataFrame({"ccs": physics.ccs_from_k0(k0, *ion), "k0": k0, "inv_k0": 1 / k0}).drop(columns=source)
    new = new.where(np.isfinite(new) & (new > 0))
    reasons = {
        f"no {QUANTITIES[source]} above 0": values.isna(),
        "no m/z": ions["mz"].isna(),
        "unreadable charge": ions["unreadable"],
        "unknown gas": ions["gas_mass"].isna(),
        "out of range": new.isna().any(axis=1),
    }
    codes = np.select(list(reasons.values()), range(1, len(reasons) + 1))
    return new.assign(convert_note=pd.Categorical.from_codes(codes, ["", *reasons]))
