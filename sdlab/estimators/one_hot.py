"""What the classifiers share: one-hot classes, their weights, and probabilities."""

from __future__ import annotations  # so that help() shows short names of types

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin
from sklearn.exceptions import NotFittedError
from sklearn.utils.class_weight import compute_sample_weight
from sklearn.utils.metaestimators import available_if
from sklearn.utils.multiclass import check_classification_targets

from sdcore import checks
from sdcore.checks import Array
from sdcore.validation.calibration import Calibration, calibrate
from sdcore.validation.cautions import warn
from sdcore.validation.evidence import ENDLESS
from sdlab.estimators.base import Distilled
from sdlab.estimators.linear import Validation
from sdlab.estimators.sparse import Rows

ClassWeight = dict[Any, float] | str | None

_FEW_ROWS = 3  # in the median class


def _offers_probabilities(model: OneHotClassifier) -> bool:
    if not model.calibrate:
        raise AttributeError(f"{type(model).__name__} gives probabilities only if calibrate=True")
    return True


class OneHotClassifier(ClassifierMixin, Distilled):
    # These defaults serve pickles that lack the attributes.
    class_weight: ClassWeight = None
    calibrate = False
    _calibration: tuple[float, Array] | None = None
    """The fields of a `Calibration`, so that pickles need not name that class."""

    def _one_hot_rows(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None
    ) -> tuple[Rows, Array, ArrayLike | None]:
        """The features, the one-hot classes, and the rows' weights."""
        checks.flag(self.calibrate, "calibrate")
        features, labels = self._training_rows(X, y)
        check_classification_targets(labels)
        self.classes_, index = np.unique(labels, return_inverse=True)
        if self.class_weight is not None:
            by_class = compute_sample_weight(self.class_weight, labels)
            checks.row_weights(by_class, len(labels), "class_weight")
            checks.row_weights(sample_weight, len(labels))
            sample_weight = by_class * (1 if sample_weight is None else np.asarray(sample_weight))
        return features, (index[:, None] == np.arange(len(self.classes_))) * 1.0, sample_weight

    def _finish(self, validation: Validation) -> None:
        """After the scores are fitted: warn of too few rows, and calibrate if asked to."""
        fit, self._calibration = validation.source.fit, None
        if self.class_weight is None and fit.intercept:
            _warn_of_few_rows(validation.y.sum(axis=0), fit.y_mean)
        if not self.calibrate:
            return
        scores, rows = validation.predictions(self.lam_, self.xi_)
        shares = validation.predictions(ENDLESS * fit.centre, 0.0)[0]
        labels, weights = validation.y.argmax(axis=1)[rows], validation.weights(rows)
        found = calibrate(scores, shares, labels, weights, final_shares=fit.y_mean)
        self._calibration = found.scale, found.offsets
        if not found.scale and len(self.classes_) > 1:
            warn(
                "The scores of left-out rows do not tell the classes apart, so every row gets the "
                "same probabilities and the same class. With very few rows in each class, add "
                "rows or use calibrate=False."
            )

    def _class_scores(self, X: ArrayLike) -> Array:
        scores = self._linear_scores(X)
        return Calibration(*self._calibration).logits(scores) if self._calibration else scores

    def decision_function(self, X: ArrayLike) -> Array:
        """Scores of shape (n_samples, n_classes); for two, the second's minus the first's."""
        scores = self._class_scores(X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Labels of shape (n_samples,)."""
        best = self._class_scores(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

    @available_if(_offers_probabilities)
    def predict_proba(self, X: ArrayLike) -> Array:
        """With `calibrate=True`, probabilities of shape (n_samples, n_classes)."""
        return np.exp(self.predict_log_proba(X))

    @available_if(_offers_probabilities)
    def predict_log_proba(self, X: ArrayLike) -> Array:
        """The logarithms of `predict_proba`."""
        scores = self._linear_scores(X)
        if self._calibration is None:
            raise NotFittedError(
                f"This {type(self).__name__} was fitted with calibrate=False; fit it again."
            )
        return Calibration(*self._calibration).log_probabilities(scores)


def _warn_of_few_rows(counts: Array, shares: Array) -> None:
    """`shares` are weighted, so weights that even the classes out silence it."""
    counts, shares = counts[counts > 0], shares[counts > 0]
    if np.median(counts) <= _FEW_ROWS and np.ptp(counts) and np.ptp(shares) > 1e-9:
        warn(
            f"The classes have few rows, and unequal counts of them ({counts.min():.0f} to "
            f"{counts.max():,.0f}). At a large λ the counts then decide the prediction, and not "
            'the features. Use class_weight="balanced".'
        )
