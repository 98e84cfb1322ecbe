"""scikit-learn estimators. The penalty is λ, per row: scikit-learn's `alpha` is n·λ.

Each class gives this package as its `__module__`, so that pickles outlive a move between files.
"""

from sdlab.estimators.classifiers import (
    SelfDistilledRidgeClassifier,
    SelfDistilledRidgeClassifierCV,
)
from sdlab.estimators.kernel import SelfDistilledKernelRidge
from sdlab.estimators.regressors import SelfDistilledRidge, SelfDistilledRidgeCV

__all__ = [
    "SelfDistilledKernelRidge",
    "SelfDistilledRidge",
    "SelfDistilledRidgeCV",
    "SelfDistilledRidgeClassifier",
    "SelfDistilledRidgeClassifierCV",
]
