"""The four published curves and their intervals (Picache et al., 2019, section S5)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ccscurate.schemas.trends import Curve


def sigmoid(mz: np.ndarray, x50: np.ndarray | float, hill: np.ndarray | float, power: np.ndarray | float) -> np.ndarray:
    """1 / (1 + 10^((x50 − x)·H))^S, without overflow."""
    return np.exp(-power * np.logaddexp(0, np.log(10) * (x50 - mz) * hill))


def curve_at(parameters: Mapping[str, float], mz: np.ndarray) -> np.ndarray:
    """CCS/|z| on the curve that has these parameters."""
    p = parameters
    if "k" in p:
        return p["a"] * mz ** p["k"] + p.get("y0", 0)
    return p["y0"] + (p["ymax"] - p["y0"]) * sigmoid(mz, p["x50"], p["H"], p.get("S", 1))


def standard_error(curve: Curve, n: int, mz: np.ndarray, of_new_ion: bool = True) -> np.ndarray:
    """Equation 5 without its z, or equation 4 for the curve itself."""
    return curve.standard_error * np.sqrt(of_new_ion + 1 / n + (mz - curve.mz_mean) ** 2 / curve.mz_sum_of_squares)
