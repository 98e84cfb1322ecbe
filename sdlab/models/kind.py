"""What a kind of model must provide, and what it may look at."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdlab.models.transform import DesignTransform
from sdlab.tables import Encoder, Table


@dataclass(frozen=True, eq=False)
class Training:
    """The training `rows` of a `table`, with their `weights` if they have any."""

    encoder: Encoder
    table: Table
    rows: np.ndarray
    weights: np.ndarray | None = None


@dataclass(frozen=True)
class ModelKind:
    label: str
    transform: Callable[[Training, Any], DesignTransform]
    """Its second argument is the value of `setting`, or None. A file comes as a `Table`."""
    setting: str | None = None
    """The name of the one setting that this kind reads."""
    uses_kernel: bool = False
    hint: str = ""
