"""Fitting the two estimators that choose λ."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import is_classifier
from sklearn.metrics import r2_score
from sklearn.utils.metadata_routing import get_routing_for_object

from sdcore import checks
from sdcore.checks import Array, Index
from sdcore.path import RiskPath
from sdcore.validation.cautions import warn
from sdcore.validation.evidence import choose
from sdcore.validation.factored import for_many_outputs
from sdcore.validation.folds import Fold
from sdcore.validation.many_outputs import ManyOutputs
from sdcore.validation.per_output import choose_each
from sdlab.estimators.linear import LinearModel, Validation
from sdlab.estimators.sparse import Rows
from sdlab.estimators.splitters import make_splits
from sdlab.estimators.text import text_stretch
from sdlab.models.transform import DesignTransform


class Validated(LinearModel):
    lambdas: ArrayLike | None
    # These defaults serve pickles that lack the parameters.
    cv: Any = None
    store_predictions = False

    def get_metadata_routing(self) -> Any:
        """The requests for metadata. Unless set otherwise, `fit` asks for `groups` if `cv` does."""
        request = get_routing_for_object(super().get_metadata_routing())
        of_splitter = getattr(get_routing_for_object(self.cv), "split", None)
        wanted = of_splitter and of_splitter.requests.get("groups")
        if wanted and request.fit.requests.get("groups") is None:
            request.fit.add_request(param="groups", alias=wanted)
        return request

    def _fit_validated(
        self,
        X: Rows,
        y: Array,
        sample_weight: ArrayLike | None,
        groups: ArrayLike | None,
        per_target: bool = False,
    ) -> Validation:
        store = checks.flag(self.store_predictions, "store_predictions")
        grid = None if self.lambdas is None else checks.vector(self.lambdas, "lambdas")
        transform, classes = DesignTransform(), is_classifier(self)
        fit = self._decompose(transform, X, y, sample_weight, grid, self.cv is None)
        labels = self.classes_[y.argmax(axis=1)] if classes else y
        splits = make_splits(fit, self.cv, X, labels, sample_weight, groups, classes)
        present = checks.row_weights(sample_weight, len(y))[1]
        stretch = text_stretch(self.text_correction, transform, fit, X, present, splits)
        self.text_correction_ = stretch is not None
        source = for_many_outputs(splits.source(fit, stretch))

        per_target = per_target and y.ndim == 2
        error = self._choose(source, fit.lambda_grid() if grid is None else grid, per_target)
        self.coef_ = self._solve(transform, fit, y, sample_weight).T
        if grid is not None:
            _warn_of_edge(self.path_, self.lam_)

        validation = Validation(source, y.reshape(len(y), -1)[present])
        if store or splits.folds:
            predictions, rows = validation.predictions(self.lam_, self.xi_)
        if store:
            numbers = np.arange(len(y))[present][rows]
            self.cv_predictions_ = _mean_by_row(predictions, numbers, len(y)).reshape(y.shape)
        elif hasattr(self, "cv_predictions_"):
            del self.cv_predictions_
        if splits.folds:
            scores = _fold_scores(validation, splits.folds, predictions, classes)
            self.best_score_ = scores if per_target else float(scores.mean())
        else:
            # scikit-learn leaves the weights in their own unit, and codes classes as −1 and 1.
            mean_weight = self.alpha_ / self.lam_ / len(y)
            self.best_score_ = -error * mean_weight * (4 if classes else 1)
        return validation

    def _choose(self, source: ManyOutputs, lambdas: Array, per_target: bool) -> Any:
        """Sets `path_`, `lam_` and `xi_`. Returns the mean squared error, or each output's."""
        if per_target:
            choices = choose_each(source, lambdas)
            self.path_, self.lam_, self.xi_ = choices.path, lambdas[choices.place], choices.xi
            return self.path_.risk_at(self.xi_[:, None])[np.arange(len(self.xi_)), choices.place]
        path, choice = choose(source, lambdas)
        self.path_, self.lam_, self.xi_ = path.exact, choice.lam, choice.xi
        return float(path.risk_at(choice.xi)[lambdas == choice.lam][0]) / source.fit.outputs


def _mean_by_row(predictions: Array, rows: Index, count: int) -> Array:
    """`rows` are in rising order. Any of the `count` rows that is not among them gets NaN."""
    scored, starts, times = np.unique(rows, return_index=True, return_counts=True)
    means = np.full((count, predictions.shape[1]), np.nan)
    means[scored] = np.add.reduceat(predictions, starts) / times[:, None]
    return means


def _fold_scores(
    validation: Validation, folds: list[Fold], predictions: Array, classes: bool
) -> Array:
    """The mean over the folds of the accuracy, or of each output's R², which one row lacks."""
    tests = [fold.test for fold in folds]
    places = np.argsort(np.argsort(np.concatenate(tests), kind="stable"))
    starts = np.cumsum([len(test) for test in tests])[:-1]
    scores = []
    for test, at in zip(tests, np.split(places, starts), strict=True):
        y, weights = validation.y[test], validation.weights(test)
        if classes:
            right = predictions[at].argmax(axis=1) == y.argmax(axis=1)
            scores.append(np.average(right, weights=weights, keepdims=True))
        elif len(test) > 1:
            options = {"sample_weight": weights, "multioutput": "raw_values"}
            scores.append(r2_score(y, predictions[at], **options))
        else:
            scores.append(np.full(y.shape[1], np.nan))
    return np.asarray(np.mean(scores, axis=0))


def _warn_of_edge(path: RiskPath, chosen: Array | float) -> None:
    """Plain ridge's λ counts too: a grid that stops short of it flatters the distilled model."""
    grid = path.lambdas
    if grid.min() == grid.max():
        return
    ridge = grid[path.teacher_risk.argmin(axis=-1)]
    for best, which in ((chosen, "The best λ"), (ridge, "The best λ for plain ridge")):
        for lam, edge in ((grid.min(), "smallest"), (grid.max(), "largest")):
            if count := np.count_nonzero(best == lam):
                whose = f" for {count:,} of {np.size(best):,} outputs" if np.ndim(best) else ""
                warn(
                    f"{which}, {lam:g}, is at the edge of the grid{whose}: it is the {edge} of "
                    "lambdas, so a better one may lie beyond. Widen lambdas, or leave it as None."
                )
                return
