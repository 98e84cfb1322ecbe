"""The kernel regressor."""

from __future__ import annotations  # so that help() shows short names of types

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.base import MultiOutputMixin, RegressorMixin
from sklearn.utils import Tags

from sdcore import checks
from sdcore.checks import Array
from sdcore.smoothers import KERNELS, Kernel, median_distance, squared_distances
from sdcore.validation.estimates import one_shot
from sdlab.estimators.base import FixedPenalty
from sdlab.estimators.sparse import Rows, dense
from sdlab.estimators.sparse_kernels import sparse_squared_distances, sparse_values
from sdlab.models.transform import DesignTransform


class SparseKernel(Kernel):
    """A kernel whose training rows stay sparse. Pickles name this class and this module."""

    def __call__(self, X: Rows) -> Array:
        function = KERNELS[self.kind].function
        return sparse_values(function, sparse.csr_array(X), self.rows, self.parameter)


class SelfDistilledKernelRidge(MultiOutputMixin, RegressorMixin, FixedPenalty):
    """Self-distilled kernel ridge regression.

    Teacher and student each minimise ``Σ w (label − f(x) − b)² / Σ w + λ‖f‖²`` over the kernel's
    functions f, so at ξ = 0 this is ``KernelRidge(alpha=n_samples * lam)``.

    Parameters
    ----------
    lam : float, default=0.01
        The penalty λ.
    xi : float or None, default=None
        The mixing weight. None estimates the best one, and guards it.
    method : {"loo", "gcv", "gcv-paper"}, default="loo"
        How the risk is estimated, as in `SelfDistilledRidge`.
    fit_intercept : bool, default=False
        Whether to fit an unpenalised intercept b. Off by default, as in `KernelRidge`.
    kernel : {"gaussian", "polynomial", "precomputed"}, default="gaussian"
        exp(−‖a − b‖²/(2·bandwidth²)), or (1 + aᵀb/n_features)^degree. With "precomputed", X
        holds each row's kernel values against the training rows.
    bandwidth : float or None, default=None
        None is the median distance between training rows.
    degree : int, default=3
        The degree of the polynomial kernel.

    Attributes
    ----------
    dual_coef_ : ndarray of shape (n_samples,) or (n_samples, n_outputs)
        The weight of each training row's kernel function.
    intercept_ : float or ndarray of shape (n_outputs,)
        The intercept b.
    lam_, xi_ : float
        The penalty and the weight used.
    alpha_ : float
        The same penalty as scikit-learn counts it: `lam_` times the rows' total weight.
    path_ : sdcore.RiskPath
        The estimated risks at λ, with no guard.
    n_features_in_ : int
        The number of features seen in `fit`.
    feature_names_in_ : ndarray of shape (n_features,)
        Their names, if X had names.

    Examples
    --------
    >>> import numpy as np
    >>> from sdlab import SelfDistilledKernelRidge
    >>> X = np.linspace(-3, 3, 60)[:, None]
    >>> model = SelfDistilledKernelRidge(bandwidth=1.0).fit(X, np.sin(X[:, 0]))
    >>> model.predict([[np.pi / 2]]).round(1)
    array([1.])
    """

    __module__ = "sdlab.estimators"

    def __init__(
        self,
        lam: float = 0.01,
        xi: float | None = None,
        method: str = "loo",
        fit_intercept: bool = False,
        *,
        kernel: str = "gaussian",
        bandwidth: float | None = None,
        degree: int = 3,
    ) -> None:
        self.lam = lam
        self.xi = xi
        self.method = method
        self.fit_intercept = fit_intercept
        self.kernel = kernel
        self.bandwidth = bandwidth
        self.degree = degree

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the teacher, choose ξ, and fit the student.

        Parameters
        ----------
        X : {array-like, sparse matrix} of shape (n_samples, n_features)
            For a precomputed kernel, of shape (n_samples, n_samples).
        y : array-like of shape (n_samples,) or (n_samples, n_outputs)
        sample_weight : array-like of shape (n_samples,), default=None
            The weights w, in any unit. A row of weight 0 is absent.
        """
        features, targets = self._training_rows(X, y, multi_output=True, y_numeric=True)
        count = features.shape[0]
        weights, present = checks.row_weights(sample_weight, count)
        self._kernel = None
        if checks.one_of(self.kernel, "kernel", (*KERNELS, "precomputed")) in KERNELS:
            self._kernel = self._kernel_of(features, features[present], weights)
        elif features.shape[1] != count:
            raise ValueError(f"a precomputed kernel must be square, not shape {features.shape}")
        transform = DesignTransform.of_columns(count, present)
        values = dense(self._values(features), "a precomputed kernel")
        lam = checks.positive(self.lam, "lam")
        fit = self._decompose(transform, values, targets, sample_weight, np.array([lam]))
        self._choose_xi(one_shot(fit, self.method), lam)
        self.dual_coef_ = self._solve(transform, fit, targets, sample_weight)
        return self

    def _kernel_of(self, X: Rows, present: Rows, weights: Array | None) -> Kernel:
        """Against all rows, with a default bandwidth from those that are `present`."""

        def median() -> float:
            distances = sparse_squared_distances if sparse.issparse(X) else squared_distances
            return median_distance(distances(present, present), weights)

        parameter = KERNELS[self.kernel].parameter_value(self.bandwidth, self.degree, median)
        if sparse.issparse(X):
            return SparseKernel(self.kernel, parameter, X)
        return Kernel(self.kernel, parameter, X.copy(order="C"))

    def _values(self, X: Rows) -> Rows:
        if self._kernel is None:
            return X
        stays_sparse = isinstance(self._kernel, SparseKernel)
        return self._kernel(X if stays_sparse else dense(X, "a kernel that was fitted dense"))

    def predict(self, X: ArrayLike) -> Array:
        """Predictions of shape (n_samples,) or (n_samples, n_outputs), as y was."""
        return np.asarray(self._values(self._new_rows(X)) @ self.dual_coef_ + self.intercept_)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = self.kernel == "precomputed"
        return tags
