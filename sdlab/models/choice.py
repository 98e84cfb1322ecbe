"""What a user chooses about the model, and what a kind of model must provide."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sdlab.models.transform import DesignTransform
from sdlab.tables import Encoder, Table


@dataclass(frozen=True)
class ModelChoice:
    kind: str = "ridge"
    weights: tuple[tuple[str, float], ...] = ()
    omega: Table | None = None
    bandwidth: float | None = None
    degree: int = 3
    log_target: bool = False
    scale: bool = True
    """Whether each feature is divided by its standard deviation."""
    intercept: bool = True
    """Without one, the features are not centred either."""


@dataclass(frozen=True, eq=False)
class Training:
    """What a kind may look at to build its transform: the training `rows` of a `table`."""

    choice: ModelChoice
    encoder: Encoder
    table: Table
    rows: np.ndarray
    weights: np.ndarray | None = None


@dataclass(frozen=True)
class ModelKind:
    label: str
    transform: Callable[[Training], DesignTransform]
    setting: str | None = None
    """The field of `ModelChoice` that it reads, which is also the name of a flag."""
    uses_kernel: bool = False
    hint: str = ""
