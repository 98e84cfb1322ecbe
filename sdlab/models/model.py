"""A finished model with its preprocessing, which predicts from files and data frames."""

import json
import logging
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, overload

import numpy as np
import pandas as pd

from sdcore.checks import Array
from sdcore.smoothers import Kernel
from sdlab.errors import InputError, blaming
from sdlab.files import user_path, write_safely
from sdlab.models.basis import Basis
from sdlab.models.reading import read_like_training
from sdlab.models.scale import Scale
from sdlab.models.sharing import rows_in_file
from sdlab.models.targets import Amount, Columns, Target
from sdlab.models.trust import Ranges
from sdlab.tables import Encoder, Note, ReadOptions, Table
from sdlab.tables.notes import quote
from sdlab.tables.parsing.sources import as_source
from sdlab.version import __version__
from sdlab.wording import printable

FORMAT, VERSION = "sdlab-model", 4
_BLOCK_ROWS = 2048


@dataclass(frozen=True, eq=False)
class Model:
    """A fitted model with its preprocessing, as `tune` and `load_model` give it.

    Its scores are ``inputs @ weights + intercept``, where the inputs are the encoded features of
    a row, their kernel values, or a flexible model's lines, ramps and bumps. A classifier turns its
    scores into probabilities, and predicts the likeliest class. A classifier that was saved without
    probabilities predicts the class with the highest score.

    Attributes
    ----------
    kind : str
        The kind of model, such as "ridge" or "flexible", as for ``sdlab tune --model``.
    lam, xi : float
        The penalty and the mixing weight. For a model that was adapted on tuning rows, they are
        those of the best of the models that it averages.
    weights : ndarray of shape (n_inputs, n_outputs)
        Each input's weight, per standard deviation. `coefficients` has the columns' own units.
    intercept : ndarray of shape (n_outputs,)
    scale : object
        The scale of the scores, which is read-only. If `is_log`, they are log(value + `log_shift`).
        Its `forward` takes values to that scale, and its `back` takes scores to values.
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
    basis: Basis | None = None

    @property
    def errors(self) -> Array | None:
        """The absolute validation errors behind the intervals, in rising order, if it has any."""
        return self.target.errors if isinstance(self.target, Amount) else None

    @property
    def scale(self) -> Scale:
        """The scale of the scores: the target's own, or that of its logarithm."""
        return self.target.scale

    def __repr__(self) -> str:
        about = f"{self.target.name!r}: {self.kind}, λ={self.lam:g}, ξ={self.xi:g}"
        return printable(f"<sdlab.Model of {about}>")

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
        """Predict each row. Warn of rows unlike the training rows, and of widened intervals.

        Parameters
        ----------
        rows : path, data frame or array of shape (n_rows, n_features)
            A file, or a data frame of pandas, polars or Arrow. Columns are matched by name, and
            no target is needed. An array has the columns of training, in their order.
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
        on_intervals = [] if interval is None else self.target.interval_warnings
        for note in [*on_intervals, *self.notes(table)]:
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
        rows = as_source(source, name)
        with blaming_rows(rows.name):
            given = options or ReadOptions()
            return read_like_training(rows, given, self.encoder, hints, self.settings)

    def notes(self, table: Table) -> list[Note]:
        """All that there is to say about predicting those rows."""
        with blaming_rows(table.name):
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
        parts = [target.columns(scores, interval, probabilities) for scores in self._scores(table)]
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def _scores(self, table: Table) -> Iterator[Array]:
        with blaming_rows(table.name):
            for block in self.encoder.blocks(table):
                for X in np.split(block, range(_BLOCK_ROWS, len(block), _BLOCK_ROWS)):
                    with np.errstate(all="ignore"):
                        scores = inputs_of(self, X) @ self.weights + self.intercept
                    if not np.isfinite(scores).all():
                        raise InputError("A prediction overflows. Look for a huge value.")
                    yield scores

    def coefficients(self) -> pd.DataFrame:
        """The coefficients, in the columns' own units and per standard deviation.

        The intercept comes first, and then the strongest term per standard deviation. If the
        target's logarithm was fitted, the coefficients predict that logarithm.
        """
        if self.kernel or self.basis:
            raise InputError(
                f"A {'kernel' if self.kernel else 'flexible'} model has no coefficient for each "
                "column. Save the model instead. The report shows each column's effect."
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
        return pd.concat(map(_strongest_first, parts), ignore_index=True)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model file, for `load_model` and `sdlab predict`.

        If the write fails, an earlier file of that name stays as it was. The file of a kernel or
        a flexible model holds the features of training rows, and the logger "sdlab" warns of that.
        """
        write_safely(user_path(path), self.to_json())
        if warning := rows_in_file(self.kernel, self.basis):
            logging.getLogger("sdlab").warning(warning)

    def to_json(self) -> str:
        """The text of the file that `save` writes, which may hold training rows."""
        kernel = self.kernel and vars(self.kernel) | {"rows": self.kernel.rows.tolist()}
        basis = self.basis and {name: _as_lists(part) for name, part in vars(self.basis).items()}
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
            "basis": basis,
            **dict.fromkeys(("log_shift", "errors", "label_type", "calibration", "widths")),
            "never_negative": False,
            **self.target.saved_fields(),
            "ranges": self.ranges and _as_lists(self.ranges),
            "settings": dict(self.settings),
        }
        return json.dumps(fields, allow_nan=False) + "\n"


def inputs_of(model: Model, X: Array) -> Array:
    """What the model's weights apply to, for those rows of the design."""
    expand = model.kernel or model.basis
    return expand(X) if expand else X


def _as_lists(arrays: object) -> dict[str, Any]:
    return {name: values.tolist() for name, values in vars(arrays).items()}


def _strongest_first(terms: pd.DataFrame) -> pd.DataFrame:
    """The intercept, which has no strength, stays in front."""
    return terms.sort_values(
        "per_standard_deviation", key=abs, ascending=False, na_position="first", kind="stable"
    )


def blaming_rows(name: str) -> AbstractContextManager[None]:
    """Makes an error name the file of the rows to predict."""
    return blaming(f"the rows to predict, {quote(name)}")
