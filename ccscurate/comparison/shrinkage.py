"""A model of the standards' bias in one run and polarity, and how well it predicts an ion that it has not seen.

Every model is a ridge regression, so that leaving out one standard, or two, needs no further fit.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

MODELS = ("auto", "constant", "linear", "class")
PENALTIES = (16.0, 4.0, 1.0)
"""A group of this many standards gets half of its own shift."""
PRIOR_SD_PCT = 0.3
"""The scatter that is expected before any standard is seen. It counts as two degrees of freedom."""

_PRIOR_FREEDOM = 2
# A richer model must cut the error by this share, or else chance would choose it half of the time.
_MIN_GAIN = 0.02
# With fewer standards there are too few left to choose a model from; with more, one cannot sway the choice.
_NESTED = range(5, 1001)
_MAX_LEVELS = 300
_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class Terms:
    """What a model takes from an ion: its CCS′ (``size``), and with a ``penalty``, its ``levels``."""

    model: str
    centre: float
    scale: float
    levels: tuple[pd.Index, ...] = ()
    penalty: float = 0.0

    @property
    def unshrunk(self) -> int:
        return 1 if self.model == "constant" else 2

    def design(self, ions: pd.DataFrame) -> sparse.csr_array:
        line = np.column_stack([np.ones(len(ions)), (ions["size"] - self.centre) / self.scale])
        blocks = [sparse.csr_array(line[:, : self.unshrunk])]
        for levels, codes in zip(self.levels, self.codes(ions), strict=True):
            rows = np.flatnonzero(codes >= 0)
            blocks.append(sparse.csr_array((np.ones(len(rows)), (rows, codes[rows])), (len(ions), len(levels))))
        return sparse.hstack(blocks, format="csr")

    def codes(self, ions: pd.DataFrame) -> list[np.ndarray]:
        """For class, adduct and the two together, each ion's level, or -1 if no standard has it."""
        return (
            [levels.get_indexer(names) for levels, names in zip(self.levels, _groups(ions), strict=True)]
            if self.levels
            else []
        )


class Fit:
    """``terms`` fitted to the ``bias`` of standards, in %, against their reference CCS′ (``size``)."""

    def __init__(self, terms: Terms, standards: pd.DataFrame) -> None:
        self.terms = terms
        self._design, bias = terms.design(standards), standards["bias"].to_numpy()
        penalties = np.where(np.arange(self._design.shape[1]) < terms.unshrunk, 0, terms.penalty)
        self._inverse = np.linalg.pinv((self._design.T @ self._design).toarray() + np.diag(penalties), hermitian=True)
        self.coefficients = self._inverse @ (self._design.T @ bias)
        self._residuals = bias - self._design @ self.coefficients
        self._kept = 1 - self._leverage(self._design)
        self.errors = _divided(self._residuals, self._kept)
        freedom = len(bias) - terms.unshrunk
        seen = np.mean((np.square(self._residuals) / np.maximum(self._kept, _TINY))[self._kept > _TINY])
        self.sd = np.sqrt((freedom * seen + _PRIOR_FREEDOM * PRIOR_SD_PCT**2) / (freedom + _PRIOR_FREEDOM))

    def line(self) -> tuple[float, float]:
        """The intercept and slope of the common line of bias against CCS′."""
        slope = self.coefficients[1] / self.terms.scale if self.terms.unshrunk > 1 else 0.0
        return self.coefficients[0] - slope * self.terms.centre, slope

    def predict(self, ions: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """The bias expected of each ion, and its standard uncertainty, in %."""
        design = self.terms.design(ions)
        unseen = sum((codes < 0) / self.terms.penalty for codes in self.terms.codes(ions))
        return design @ self.coefficients, self.sd * np.sqrt(1 + self._leverage(design) + unseen)

    def held_out(self, measured: pd.DataFrame) -> np.ndarray:
        """The bias that a fit to the others expects of each standard, taken as an analyte: at its ``measured`` CCS′."""
        design = self.terms.design(measured)
        return design @ self.coefficients - self._leverage(design, self._design) * self.errors

    def errors_without_each(self) -> np.ndarray:
        """For each standard, the mean leave-one-out error that the model would have if that standard did not exist."""
        kept = np.eye(len(self._kept)) - self._design @ (self._design @ self._inverse).T
        shares = kept / np.maximum(self._kept, _TINY)[:, None]
        errors = np.abs(_divided(self._residuals - shares * self._residuals[:, None], self._kept - shares * kept))
        np.fill_diagonal(errors, 0)
        return errors.sum(axis=1) / (len(errors) - 1)

    def _leverage(self, design: sparse.csr_array, other: sparse.csr_array | None = None) -> np.ndarray:
        other = design if other is None else other
        step = 20_000  # rows that are made dense at a time
        parts = (
            other[at : at + step].multiply(design[at : at + step] @ self._inverse)
            for at in range(0, design.shape[0], step)
        )
        return np.concatenate([np.asarray(part.sum(axis=1)).ravel() for part in parts])


@dataclass(frozen=True, eq=False)
class Choice:
    """The chosen ``fit``; the bias it expects of each standard when made without it; each model's mean error in %."""

    fit: Fit
    held_out: np.ndarray
    errors: dict[str, float]


def choose_fit(standards: pd.DataFrame, measured: pd.DataFrame, model: str) -> Choice:
    """Fit ``model``, choosing what it leaves open by cross-validation. ``held_out`` chooses anew in each fold."""
    fits = [Fit(terms, standards) for terms in _candidates(standards, model)]
    errors = np.array([np.abs(fit.errors).mean() for fit in fits])
    best = int(_simplest_good(errors[:, None])[0])
    chosen = np.full(len(standards), best)
    if len(fits) > 1 and len(standards) in _NESTED:
        chosen = _simplest_good(np.array([fit.errors_without_each() for fit in fits]))
    expected = np.array([fit.held_out(measured) for fit in fits])[chosen, np.arange(len(standards))]
    # A standard that alone gives the others' line its slope is predicted by their mean.
    others = (standards["bias"].sum() - standards["bias"].to_numpy()) / (len(standards) - 1)
    by_model = pd.Series(errors).groupby([fit.terms.model for fit in fits], sort=False).min()
    return Choice(fits[best], np.where(np.isfinite(expected), expected, others), by_model.to_dict())


def _candidates(standards: pd.DataFrame, model: str) -> list[Terms]:
    """The simplest first."""
    centre, scale = standards["size"].mean(), standards["size"].std()
    constant, linear = Terms("constant", centre, 1.0), Terms("linear", centre, scale)
    if model == "constant" or not scale > _TINY * centre:
        return [constant]
    levels = tuple(names[names != ""].value_counts().index[:_MAX_LEVELS] for names in _groups(standards))
    varied = any(len(names) > 1 for names in levels)
    shrunk = [Terms("class", centre, scale, levels, penalty) for penalty in PENALTIES if varied]
    return {"auto": [constant, linear, *shrunk], "linear": [linear], "class": shrunk or [linear]}[model]


def _groups(ions: pd.DataFrame) -> list[pd.Series]:
    both = (ions["class"] + " " + ions["adduct"]).where(ions["class"] != "", "")
    return [ions["class"], ions["adduct"], both]


def _simplest_good(errors: np.ndarray) -> np.ndarray:
    """In each column, the first model whose error is close to the least."""
    return np.argmax(errors <= errors.min(axis=0) * (1 + _MIN_GAIN) + _TINY, axis=0)


def _divided(residuals: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Leave-one-out errors. They are infinite where the rest cannot settle the model."""
    return np.where(kept > _TINY, residuals / np.maximum(kept, _TINY), np.inf)
