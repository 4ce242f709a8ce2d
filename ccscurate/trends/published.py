"""The published method (Picache et al., 2019): for each group, the curve of CCS/|z| with the lowest AICc."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ccscurate.errors import InputError
from ccscurate.schemas.trends import PARAMETERS, Curve, Group, Span, TrendModels
from ccscurate.trends.curve_fit import fit_curves
from ccscurate.trends.curves import curve_at
from ccscurate.trends.groups import group_key
from ccscurate.trends.training import Skipped, members, parent_of

MIN_IONS = 10
MIN_MASSES = 3

_SAME_MASS = 0.05
# A fit closer than any measurement is exact, and rounding must not choose between exact fits.
_EXACT = 1e-6


def fit_published(
    frame: pd.DataFrame, gas: str, progress: Callable[[int, int], None] | None = None
) -> tuple[TrendModels, list[dict[str, Any]], list[Skipped]]:
    """The models of a ``training_frame``, every curve that was fitted, and the groups that have none."""
    groups: list[Group] = []
    fits, skipped = [], []
    numbers: dict[tuple[str, str], int] = {}
    everyone = list(members(frame))
    for done, found in enumerate(everyone, 1):
        part = frame.iloc[found.rows]
        mz, values = part["mz"].to_numpy(), (part["ccs"] / part["charge"]).to_numpy()
        if reason := _refusal(mz):
            skipped.append(Skipped(found.level, found.name, len(part), reason))
            continue
        curve, tried = _best_curve(mz, values)
        group = Group(
            level=found.level,
            name=found.name,
            parent=parent_of(frame, found, numbers),
            n=len(part),
            n_compounds=part["compound"].nunique(),
            spans=(Span(mz_min=mz.min(), mz_max=mz.max()),),
            curve=curve,
        )
        numbers[found.level, group_key(found.name)] = len(groups)
        groups.append(group)
        fits += [{"group": group, **fit} for fit in tried]
        if progress:
            progress(done, len(everyone))
    if not groups:
        raise _no_model(skipped)
    models = TrendModels(
        method="published", gas=gas, n_ions=len(frame), n_compounds=frame["compound"].nunique(), groups=tuple(groups)
    )
    return models, fits, skipped


def aicc(rss: float, n: int, n_parameters: int) -> float:
    """Akaike's criterion for least squares, corrected for small samples. The variance counts as a parameter."""
    k = n_parameters + 1
    return float(n * np.log(rss / n) + 2 * k + 2 * k * (k + 1) / (n - k - 1))


def _distinct_masses(mz: np.ndarray) -> int:
    return 1 + int((np.diff(np.sort(mz)) > _SAME_MASS).sum())


def _refusal(mz: np.ndarray) -> str:
    if len(mz) < MIN_IONS:
        return f"{len(mz)} ion{'s' * (len(mz) > 1)}; a model needs {MIN_IONS}"
    masses = _distinct_masses(mz)
    return f"{masses} distinct m/z; a model needs {MIN_MASSES}" if masses < MIN_MASSES else ""


def _best_curve(mz: np.ndarray, values: np.ndarray) -> tuple[Curve, list[dict[str, Any]]]:
    """A curve is tried only if it has fewer parameters than there are distinct masses."""
    families = [family for family, names in PARAMETERS.items() if len(names) < _distinct_masses(mz)]
    least = float(((_EXACT * values) ** 2).sum())
    tried: list[dict[str, Any]] = []
    for family, parameters in fit_curves(mz, values, families).items():
        rss = float(((values - curve_at(parameters, mz)) ** 2).sum())
        tried.append(
            {"family": family, "rss": rss, "aicc": aicc(max(rss, least), len(mz), len(parameters))} | parameters
        )
    best = min(tried, key=lambda fit: fit["aicc"])
    names = PARAMETERS[best["family"]]
    curve = Curve(
        family=best["family"],
        parameters={name: best[name] for name in names},
        standard_error=np.sqrt(max(best["rss"], least) / (len(mz) - len(names))),
        mz_mean=mz.mean(),
        mz_sum_of_squares=((mz - mz.mean()) ** 2).sum(),
    )
    return curve, [fit | {"chosen": fit is best} for fit in tried]


def _no_model(skipped: list[Skipped]) -> InputError:
    if not skipped:
        cause = "no ion has a superclass, class or subclass, and the published method fits each of them"
        return InputError(cause, "add a class column, or use --method calibrated")
    largest = max(skipped, key=lambda group: group.n)
    cause = f"no group can be fitted: the largest, the {largest.level} {largest.group[:60]!r}, has {largest.reason}"
    return InputError(cause, "add ions, or use the shipped models")
