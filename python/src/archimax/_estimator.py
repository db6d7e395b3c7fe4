"""The fit as an estimator of scikit-learn. Only this module needs that library."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, DensityMixin
from sklearn.utils.validation import check_is_fitted

from ._fit import Template, fit
from ._values import Seed, Table, frame_of, is_default


class CopulaEstimator(DensityMixin, BaseEstimator):  # type: ignore[misc]
    """A copula for `cross_val_score` and `GridSearchCV`. The parameters are those of `archimax.fit`.

    The score is the log-density of the copula at the ranks that rows have among the training rows. So it compares
    models of dependence, whatever their margins, and is 0 for independence.
    """

    def __init__(self, template: Template | None = None, margins: str | Mapping[Any, str] = "empirical",
                 families: Sequence[str] | None = None, method: str | None = None, random_state: Seed = 1,
                 options: Mapping[str, Any] | None = None) -> None:
        self.template = template
        self.margins = margins
        self.families = families
        self.method = method
        self.random_state = random_state
        self.options = options

    def fit(self, X: Table, y: object = None) -> CopulaEstimator:
        """Fits the model. `fit_` is the result, and `model_` its model."""
        self.fit_ = fit(X, template=self.template, margins=self.margins, families=self.families, method=self.method,
                        seed=self.random_state, **(self.options or {}))
        self.model_ = self.fit_.model
        self.n_features_in_ = frame_of(X, one_row=False).shape[1]
        self.training_ = [np.sort(column[~np.isnan(column)]) for column in self._variables(X).to_numpy(dtype=float).T]
        return self

    def _variables(self, X: Table) -> pd.DataFrame:
        frame = frame_of(X, one_row=False)
        if is_default(frame.columns) and not set(self.model_.variables) <= set(frame.columns):
            numbered = [f"u{k + 1}" for k in frame.columns]
            if set(self.model_.names) <= set(numbered):
                return frame.set_axis(numbered, axis=1)[list(self.model_.names)]
            return frame.set_axis(self.model_.variables, axis=1)
        return frame[self.model_.variables]

    def score_samples(self, X: Table) -> np.ndarray[Any, Any]:
        """The score of each row. A missing cell is integrated out."""
        check_is_fitted(self, "model_")
        values = self._variables(X).to_numpy(dtype=float)
        ranks = np.column_stack([
            (known.searchsorted(column, "left") + known.searchsorted(column, "right") + 1) / (2 * len(known) + 2)
            for known, column in zip(self.training_, values.T)])
        ranks[np.isnan(values)] = np.nan
        return np.asarray(self.model_.density(ranks, log=True, missing="use")["log_density"])

    def score(self, X: Table, y: object = None) -> float:
        """The mean score of some rows. Higher is better."""
        return float(self.score_samples(X).mean())

    def sample(self, n_samples: int = 1, random_state: Seed = None) -> pd.DataFrame:
        """Draws rows in the margins' units."""
        check_is_fitted(self, "model_")
        return self.model_.sample(n_samples, seed=random_state)
