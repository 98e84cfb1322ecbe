"""What a kind of model must provide, and what it may look at."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdcore.checks import Array
from sdlab.models.transform import DesignTransform
from sdlab.tables import Encoder, Table


@dataclass(frozen=True, eq=False)
class Tuned:
    """Plain ridge on some features at its best λ, which is infinite if no feature varies."""

    lam: float
    risk: float
    weights: Array

    @property
    def scale(self) -> float:
        """Multiplied by this, the features would have a best λ of 1."""
        return float(self.lam**-0.5)


@dataclass(frozen=True, eq=False)
class Pilot:
    """Some training rows, on which a kind of model can try features before it settles on any."""

    X: Array
    tune: Callable[[Array, float, str], Tuned]
    """Takes features of those rows, and the share done and the stage for the progress report."""
    seed: int


@dataclass(frozen=True, eq=False)
class Training:
    """The training `rows` of a `table`, with their `weights` if they have any."""

    encoder: Encoder
    table: Table
    rows: np.ndarray
    weights: np.ndarray | None = None
    left_out: frozenset[str] = frozenset()
    """The columns that the user has left out. Whatever else is said of them is ignored."""
    time_column: str | None = None
    """The column along which new rows are predicted, if any."""
    fits_logarithm: bool = False
    pilot: Callable[[], Pilot] | None = None


@dataclass(frozen=True)
class ModelKind:
    label: str
    transform: Callable[[Training, Any], DesignTransform]
    """Its second argument is the value of `setting`, or None."""
    setting: str | None = None
    """The name of the one setting that this kind reads."""
    reads_a_file: bool = False
    """Whether that setting names a file. `transform` is then given the file's `Table`."""
    uses_kernel: bool = False
    added_columns: int = 0
    """About how many columns it adds to the design."""
    ridge_name: str = "ridge"
    """What a sentence calls the model when it is not distilled."""
    hint: str = ""
