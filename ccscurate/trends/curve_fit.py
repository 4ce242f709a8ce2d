"""Least squares for the published curves. Linear parameters are profiled out; the others start from a fixed grid."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.optimize import least_squares

from ccscurate.schemas.trends import Family
from ccscurate.trends.curves import sigmoid

# The sigmoids are searched by midpoint, ln steepness and ln S, on an m/z axis that runs from 0 to 1. The bounds stop
# where a curve has become a line, an exponential or a step, and its parameters would grow without improving the fit.
_EXPONENTS = np.linspace(-7.9, 7.9, 64)[:, None]
_SIGMOIDS = np.array(list(product((-3, -1.5, -0.6, -0.2, *np.linspace(0, 1, 11), 1.3, 2, 4), np.linspace(-2, 3.5, 9))))
_BOUNDS = {
    "power": np.array([[-8.0], [8.0]]),
    "sigmoid": np.array([[-20, -4, -4], [20, 4, 4]], float),
}
_GRID_ROWS = 400
_FLAT = 1e-7


def fit_curves(mz: np.ndarray, values: np.ndarray, families: list[Family]) -> dict[Family, dict[str, float]]:
    """The parameters of each of these families, which come in the order of their complexity."""
    fitted: dict[Family, dict[str, float]] = {}
    starts = _SIGMOIDS
    for family in families:
        if family in ("power2", "power3"):
            fitted[family] = _power(mz, values, offset=family == "power3")
        else:
            fitted[family], best = _sigmoid(mz, values, starts)
            # The five-parameter curve also starts from the best four-parameter one, so it can never fit worse.
            starts = np.array([[*best[:2], 0], *([*start, power] for start in _SIGMOIDS for power in (-2, 0, 2))])
    return fitted


def _power(mz: np.ndarray, values: np.ndarray, offset: bool) -> dict[str, float]:
    middle = np.exp(np.log(mz).mean())
    (k,), scale, y0 = _search(lambda x, k: x**k, mz / middle, values, _EXPONENTS, _BOUNDS["power"], offset)
    return {"a": scale / middle**k, "k": k} | ({"y0": y0} if offset else {})


def _sigmoid(mz: np.ndarray, values: np.ndarray, starts: np.ndarray) -> tuple[dict[str, float], np.ndarray]:
    def shape(x: np.ndarray, middle: np.ndarray, steepness: np.ndarray, power: np.ndarray | int = 0) -> np.ndarray:
        return sigmoid(x, middle, np.exp(steepness), np.exp(power))

    low, width = mz.min(), np.ptp(mz)
    best, rise, y0 = _search(shape, (mz - low) / width, values, starts, _BOUNDS["sigmoid"], offset=True)
    parameters = {"y0": y0, "ymax": y0 + rise, "x50": low + best[0] * width, "H": np.exp(best[1]) / width}
    return parameters | ({"S": np.exp(best[2])} if len(best) == 3 else {}), best


def _search(
    shape: Callable[..., np.ndarray], x: np.ndarray, y: np.ndarray, starts: np.ndarray, bounds: np.ndarray, offset: bool
) -> tuple[np.ndarray, float, float]:
    """The best parameters of ``shape``, with the factor and the offset that bring it closest to ``y``."""

    def residuals(parameters: np.ndarray) -> np.ndarray:
        return _project(shape(x, *parameters), y, offset)[0]

    some = np.argsort(x, kind="stable")[:: len(x) // _GRID_ROWS + 1]
    costs = (_project(shape(x[some], *starts.T[:, :, None]), y[some], offset)[0] ** 2).sum(axis=-1)
    chosen = dict.fromkeys([*np.argsort(costs, kind="stable")[:2], *([0] if starts.shape[1] == 3 else [])])
    limits = bounds[:, : starts.shape[1]]
    results = [least_squares(residuals, starts[at], bounds=limits, ftol=1e-9, max_nfev=60) for at in chosen]
    best = min(results, key=lambda result: result.cost).x
    _, factor, constant = _project(shape(x, *best), y, offset)
    return best, float(factor[0]), float(constant[0])


def _project(shapes: np.ndarray, y: np.ndarray, offset: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The residuals, factor and offset of the linear fit of each shape. A nearly flat shape gets no factor."""
    shape_mean, y_mean = shapes.mean(axis=-1, keepdims=True) * offset, y.mean() * offset
    centred = shapes - shape_mean
    squares = (centred**2).sum(axis=-1, keepdims=True)
    factor = (centred * (y - y_mean)).sum(axis=-1, keepdims=True) / np.where(squares > _FLAT**2, squares, np.inf)
    return y - y_mean - factor * centred, factor, y_mean - factor * shape_mean
