"""A finished model with its preprocessing, which predicts from files and data frames."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, overload

import numpy as np
import pandas as pd

from sdcore.checks import Array
from sdcore.smoothers import Kernel
from sdlab.errors import InputError
from sdlab.models.targets import Amount, Columns, Target
from sdlab.models.trust import Ranges
from sdlab.tables import Encoder, Note, ReadOptions, Table
from sdlab.tables.parsing.sources import as_source, read_source
from sdlab.version import __version__

FORMAT, VERSION = "sdlab-model", 3
_BLOCK_ROWS = 2048


@dataclass(frozen=True, eq=False)
class Model:
    """A fitted model with its preprocessing, as `tune` and `load_model` give it.

    Its scores are ``inputs @ weights + intercept``, where the inputs are the encoded features of
    a row, or their kernel values. A classifier turns its scores into probabilities, and predicts
    the likeliest class. A classifier that was saved without probabilities predicts the class with
    the highest score.

    Attributes
    ----------
    kind : str
        The kind of model, such as "ridge" or "gaussian", as for ``sdlab tune --model``.
    lam, xi : float
        The penalty and the mixing weight. For a model that was adapted on tuning rows, they are
        those of the best of the models that it averages.
    weights : ndarray of shape (n_inputs, n_outputs)
        Each input's weight, per standard deviation. `coefficients` has the columns' own units.
    intercept : ndarray of shape (n_outputs,)
    settings : dict
        The keywords of `tune` with which it was fitted. Files of versions 1 and 2 have none.
    sdlab_version : str or None
        The version of sdlab that fitted it, or None if its file does not say.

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
    target: Target
    ranges: Ranges | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    sdlab_version: str | None = __version__

    @property
    def errors(self) -> Array | None:
        """The absolute validation errors behind the intervals, in rising order, if it has any."""
        return self.target.errors if isinstance(self.target, Amount) else None

    def __repr__(self) -> str:
        return f"<sdlab.Model of {self.target.name!r}: {self.kind}, λ={self.lam:g}, ξ={self.xi:g}>"

    @overload
    def predict(
        self, rows: object, interval: None = None, *, probabilities: Literal[False] = False
    ) -> np.ndarray: ...

    @overload
    def predict(
        self, rows: object, interval: float | None = None, *, probabilities: bool = False
    ) -> pd.DataFrame: ...

    def predict(
        self, rows: object, interval: float | None = None, *, probabilities: bool = False
    ) -> np.ndarray | pd.DataFrame:
        """Predict each row, and warn of rows that are unlike the training rows.

        Parameters
        ----------
        rows : path or data frame
            A file, or a data frame of pandas, polars or Arrow. Columns are matched by name, and
            no target is needed.
        interval : float, default=None
            A level such as 0.9: the share of rows like the training rows that the interval holds.
        probabilities : bool, default=False
            Whether to give the probability of each class as well.

        Returns
        -------
        ndarray of shape (n_rows,), or DataFrame
            Numbers in the target's units, or class labels. With `interval`, a data frame with
            the columns prediction, low and high. With `probabilities`, a data frame with the
            column prediction and a column p_LABEL for each class.
        """
        table = self.read(rows)
        columns = self._predicted(table, self.target, interval, probabilities)
        for note in self.notes(table):
            if note.warning:
                warnings.warn(note.text, stacklevel=2)
        if interval is None and not probabilities:
            return columns["prediction"]
        return pd.DataFrame(columns, rows.index if isinstance(rows, pd.DataFrame) else None)

    def read(
        self,
        source: object,
        name: str = "the data frame",
        options: ReadOptions | None = None,
        keep: Iterable[str] = (),
    ) -> Table:
        """New rows, read as the training rows were.

        `name` is for rows that are in memory, and `keep` is as for `prediction_frame`.
        """
        hints = replace(self.encoder.hints, copied=tuple(keep))
        return read_source(as_source(source, name), options or ReadOptions(), hints)

    def notes(self, table: Table) -> list[Note]:
        """All that there is to say about predicting those rows."""
        far = self.ranges.notes(self.encoder, table) if self.ranges else []
        return [*table.notes, *self.encoder.notes(table), *far]

    def predict_table(self, table: Table) -> np.ndarray:
        return self._predicted(table, self.target, None, False)["prediction"]

    def prediction_frame(
        self,
        table: Table,
        interval: float | None = None,
        probabilities: bool = False,
        keep: Iterable[str] = (),
    ) -> pd.DataFrame:
        """What `sdlab predict` writes. `keep` names columns of the table to copy."""
        predicted = self._predicted(table, self.target.as_written(), interval, probabilities)
        columns = {"row": np.arange(1, table.n_rows + 1), "line": table.lines()}
        for name in dict.fromkeys(table.column(name).name for name in keep):
            heading = name
            while heading in columns or heading in predicted:
                heading += " (kept)"
            columns[heading] = table.texts(name)
        return pd.DataFrame(columns | predicted)

    def _predicted(
        self, table: Table, target: Target, interval: float | None, probabilities: bool
    ) -> Columns:
        parts = []
        for block in self.encoder.blocks(table):
            for X in np.split(block, range(_BLOCK_ROWS, len(block), _BLOCK_ROWS)):
                with np.errstate(all="ignore"):
                    scores = (self.kernel(X) if self.kernel else X) @ self.weights + self.intercept
                if not np.isfinite(scores).all():
                    raise InputError("A prediction overflows. Look for a huge value in the rows.")
                parts.append(target.columns(scores, interval, probabilities))
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def coefficients(self) -> pd.DataFrame:
        """The coefficients, in the columns' own units and per standard deviation.

        The intercept comes first. If the target's logarithm was fitted, the coefficients predict
        that logarithm.
        """
        if self.kernel:
            raise InputError(
                "A kernel model has no coefficient for each column. Save the model instead."
            )
        encoder = self.encoder
        own = self.weights / encoder.scales[:, None]
        fills = encoder.means if encoder.fills is None else encoder.fills
        if encoder.scaled:
            spread: Array | float = 1.0
        else:
            spread = self.ranges.spread if self.ranges else np.nan
        is_indicator = [f.kind == "category" for f in encoder.features for _ in f.design_names]
        parts = [
            pd.DataFrame(
                {
                    "term": ["(intercept)", *encoder.names],
                    "coefficient": [self.intercept[k] - encoder.means @ own[:, k], *own[:, k]],
                    "per_standard_deviation": [np.nan, *self.weights[:, k] * spread],
                    "value_for_gaps": [np.nan, *np.where(is_indicator, 0, fills)],
                }
            )
            for k in range(len(self.intercept))
        ]
        for part, label in zip(parts, self.target.output_labels, strict=False):
            part.insert(0, "class", label)
        return pd.concat(parts, ignore_index=True)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model file, for `load_model` and `sdlab predict`."""
        Path(path).write_text(self.to_json(), encoding="utf-8")

    def to_json(self) -> str:
        """The text of a model file, for `load_model` and `sdlab predict`."""
        kernel = self.kernel and vars(self.kernel) | {"rows": self.kernel.rows.tolist()}
        fields = {
            "format": FORMAT,
            "version": VERSION,
            "sdlab_version": self.sdlab_version,
            "model": self.kind,
            "lambda": self.lam,
            "xi": self.xi,
            "preprocessing": self.encoder.to_dict(),
            "intercept": self.intercept.tolist(),
            "weights": self.weights.tolist(),
            "kernel": kernel,
            **dict.fromkeys(("log_shift", "errors", "label_type", "calibration")),
            **self.target.saved_fields(),
            "ranges": self.ranges and {k: v.tolist() for k, v in vars(self.ranges).items()},
            "settings": dict(self.settings),
        }
        return json.dumps(fields, allow_nan=False) + "\n"
