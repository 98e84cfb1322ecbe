"""Self-distillation in ridge regression: estimators, command line and dashboard.

Only `__version__` and the names in `__all__` are public; the submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sdlab.version import __version__ as __version__

if TYPE_CHECKING:
    from sdlab.estimators import (
        SelfDistilledKernelRidge,
        SelfDistilledRidge,
        SelfDistilledRidgeClassifier,
        SelfDistilledRidgeClassifierCV,
        SelfDistilledRidgeCV,
    )
    from sdlab.models.model import Model
    from sdlab.models.model_file import load_model
    from sdlab.research.python.calls import extension, heatmap, theory
    from sdlab.result import plot, tune
    from sdlab.study.matrix import read_design

__all__ = [
    "Model",
    "SelfDistilledKernelRidge",
    "SelfDistilledRidge",
    "SelfDistilledRidgeCV",
    "SelfDistilledRidgeClassifier",
    "SelfDistilledRidgeClassifierCV",
    "extension",
    "heatmap",
    "load_model",
    "plot",
    "read_design",
    "theory",
    "tune",
]


def __dir__() -> list[str]:
    return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})


def __getattr__(name: str) -> Any:
    """Imports on first use: scikit-learn is slow to load, and the command needs none of it."""
    if name not in __all__:
        raise AttributeError(f"module 'sdlab' has no attribute {name!r}")
    modules = {
        "Model": "models.model",
        "load_model": "models.model_file",
        "read_design": "study.matrix",
        "plot": "result",
        "tune": "result",
    } | dict.fromkeys(("theory", "heatmap", "extension"), "research.python.calls")
    return getattr(import_module(f"sdlab.{modules.get(name, 'estimators')}"), name)
