"""A finished model with its preprocessing, which predicts from files and data frames."""

import json
import os
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias, overload

import numpy as np
import pandas as pd

from sdcore.checks import Array
from sdcore.smoothers import Kernel
from sdlab.errors import InputError
from sdlab.models.target import TargetScale
from sdlab.models.trust import Ranges, half_width
from sdlab.tables import Encoder, Note, ReadOptions, Table, read_table, table_from_frame

FORMAT, VERSION = "sdlab-model", 2
_BLOCK_ROWS = 2048

FrameOrPath: TypeAlias = pd.DataFrame | str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Model:
    """A fitted model with its preprocessing, as `load_model` gives it.

    Its scores are ``inputs @ weights + intercept``, where the inputs are the encoded features of
    a row, or their kernel values. A classifier predicts the class with the highest score.

    Attributes
    ----------
    kind : str
        As for ``sdlab tune --model``.
    lam, xi : float
        The penalty and the mixing weight. For a model that was adapted on tuning rows, they are
        those of the best of the models that it averages.
    weights : ndarray of shape (n_inputs, n_outputs)
        Per standard deviation of each input. `coefficients` gives the columns' own units.
    intercept : ndarray of shape (n_outputs,)

    Examples
    --------
    >>> import pandas as pd, sdlab
    >>> model = sdlab.load_model("model.json")
    >>> rows = pd.read_csv("sensors.csv").head(2)
    >>> list(model.predict(rows, interval=0.9))
    ['prediction', 'low', 'high']
    """

    kind: str
    lam: float
    xi: float
    encoder: Encoder
    weights: Array
    intercept: Array
    kernel: Kernel | None
    scale: TargetScale = field(default_factory=TargetScale)
    errors: Array | None = None
    ranges: Ranges | None = None

    @overload
    def predict(self, rows: FrameOrPath, interval: None = None) -> np.ndarray: ...

    @overload
    def predict(self, rows: FrameOrPath, interval: float) -> pd.DataFrame: ...

    def predict(
        self, rows: FrameOrPath, interval: float | None = None
    ) -> np.ndarray | pd.DataFrame:
        """Predict each row, and warn of rows that lie far outside the training rows.

        Parameters
        ----------
        rows : DataFrame, str or path-like
            A data frame or a file. Columns are matched by name, and no target is needed.
        interval : float, default=None
            A level such as 0.9: the share of rows like the training rows that the interval holds.

        Returns
        -------
        ndarray of shape (n_rows,), or DataFrame
            Numbers in the target's units, or class labels. With `interval`, a data frame with
            the columns prediction, low and high.
        """
        if isinstance(rows, pd.DataFrame):
            table = table_from_frame(rows, "the data frame", self.encoder.hints)
        else:
            table = self.read(Path(rows), Path(rows).name, ReadOptions())
        columns = self._predicted(table, interval)
        for note in self.ranges.notes(self.encoder, table) if self.ranges else ():
            warnings.warn(note.text, stacklevel=2)
        if interval is None:
            return columns["prediction"]
        return pd.DataFrame(columns, rows.index if isinstance(rows, pd.DataFrame) else None)

    def read(self, source: bytes | Path, name: str, options: ReadOptions) -> Table:
        """A file of new rows, read as the training file was."""
        return read_table(source, name, options, like=self.encoder.hints)

    def notes(self, table: Table) -> list[Note]:
        """All that there is to say about predicting those rows."""
        far = self.ranges.notes(self.encoder, table) if self.ranges else []
        return [*table.notes, *self.encoder.notes(table), *far]

    def predict_table(self, table: Table) -> np.ndarray:
        return self._predicted(table, None)["prediction"]

    def prediction_frame(self, table: Table, interval: float | None = None) -> pd.DataFrame:
        places = {"row": np.arange(1, table.n_rows + 1), "line": table.lines()}
        return pd.DataFrame(places | self._predicted(table, interval))

    def _predicted(self, table: Table, interval: float | None) -> dict[str, np.ndarray]:
        width = None if interval is None else self._half_width(interval)
        parts: list[np.ndarray] = []
        with np.errstate(all="ignore"):
            for block in self.encoder.blocks(table):
                for X in np.split(block, range(_BLOCK_ROWS, len(block), _BLOCK_ROWS)):
                    scores = (self.kernel(X) if self.kernel else X) @ self.weights + self.intercept
                    if not np.isfinite(scores).all():
                        raise InputError(
                            "A prediction overflows. Look for a huge value in the rows."
                        )
                    parts.append(scores.argmax(axis=1) if self.encoder.classes else scores[:, 0])
        values = np.concatenate(parts)
        if self.encoder.classes:
            return {"prediction": np.array(self.encoder.classes, dtype=object)[values]}
        steps = {"prediction": 0.0} | ({} if width is None else {"low": -width, "high": width})
        return {name: self.scale.back(values + step) for name, step in steps.items()}

    def _half_width(self, level: float) -> float:
        if self.encoder.classes:
            raise InputError(
                "This model predicts classes, which have no interval. Ask for none (--interval)."
            )
        if self.errors is None:
            raise InputError(
                "This model was saved without its validation errors, so it has no intervals. "
                "Fit it again and save it, or ask for none (--interval)."
            )
        return half_width(self.errors, level)

    def coefficients(self) -> pd.DataFrame:
        """In the columns' own units, and per standard deviation. The intercept comes first.

        If the target's logarithm was fitted, they add up to that logarithm.
        """
        if self.kernel:
            raise InputError(
                "A kernel model has no coefficient for each column. Save the model instead."
            )
        encoder = self.encoder
        own = self.weights / encoder.scales[:, None]
        fills = encoder.means if encoder.fills is None else encoder.fills
        spread = 1.0 if encoder.scaled else self.ranges.spread if self.ranges else np.nan
        parts = []
        for k, label in enumerate(encoder.classes or [""]):
            columns = {
                "term": ["(intercept)", *encoder.names],
                "coefficient": [self.intercept[k] - encoder.means @ own[:, k], *own[:, k]],
                "per_standard_deviation": [np.nan, *self.weights[:, k] * spread],
                "value_for_gaps": [
                    np.nan,
                    *np.where(encoder.names == np.array(encoder.sources), fills, 0),
                ],
            }
            parts.append(pd.DataFrame(({"class": label} if encoder.classes else {}) | columns))
        return pd.concat(parts, ignore_index=True)

    def to_json(self) -> str:
        """The text of a model file, for `load_model` and `sdlab predict`."""
        kernel = self.kernel and vars(self.kernel) | {"rows": self.kernel.rows.tolist()}
        fields = {
            "format": FORMAT,
            "version": VERSION,
            "model": self.kind,
            "lambda": self.lam,
            "xi": self.xi,
            "preprocessing": self.encoder.to_dict(),
            "intercept": self.intercept.tolist(),
            "weights": self.weights.tolist(),
            "kernel": kernel,
            "log_shift": self.scale.log_shift,
            "errors": None if self.errors is None else self.errors.tolist(),
            "ranges": self.ranges and {k: v.tolist() for k, v in vars(self.ranges).items()},
        }
        return json.dumps(fields, allow_nan=False) + "\n"
