"""A finished model with its preprocessing, and its JSON form. docs/python.md gives the format."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sdcore.checks import Array
from sdcore.smoothers import KERNELS, Kernel
from sdlab.errors import InputError
from sdlab.tables import Encoder, ReadOptions, Table, read_table, table_from_frame

FORMAT, VERSION = "sdlab-model", 1
_BLOCK_ROWS = 2048


@dataclass(frozen=True, eq=False)
class Model:
    """Scores are inputs·weights + intercept. The inputs are the standardised design, or its
    kernel values."""

    kind: str
    lam: float
    xi: float
    encoder: Encoder
    weights: Array
    intercept: Array
    kernel: Kernel | None

    def predict(self, rows: pd.DataFrame | str | os.PathLike[str]) -> np.ndarray:
        """One number or class label for each row of a data frame or a file, matched by name."""
        if isinstance(rows, pd.DataFrame):
            return self.predict_table(table_from_frame(rows, "the data frame", self.encoder.hints))
        return self.predict_table(self.read(Path(rows), Path(rows).name, ReadOptions()))

    def read(self, source: bytes | Path, name: str, options: ReadOptions) -> Table:
        return read_table(source, name, options, like=self.encoder.hints)

    def predict_table(self, table: Table) -> np.ndarray:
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
        return (
            np.array(self.encoder.classes, dtype=object)[values] if self.encoder.classes else values
        )

    def prediction_frame(self, table: Table) -> pd.DataFrame:
        rows = np.arange(1, table.n_rows + 1)
        return pd.DataFrame(
            {"row": rows, "line": table.lines(), "prediction": self.predict_table(table)}
        )

    def coefficients(self) -> pd.DataFrame:
        """In the columns' own units, and per standard deviation. The intercept comes first."""
        if self.kernel:
            raise InputError(
                "A kernel model has no coefficient for each column. Save the model instead."
            )
        encoder = self.encoder
        own = self.weights / encoder.scales[:, None]
        parts = []
        for k, label in enumerate(encoder.classes or [""]):
            columns = {
                "term": ["(intercept)", *encoder.names],
                "coefficient": [self.intercept[k] - encoder.means @ own[:, k], *own[:, k]],
                "per_standard_deviation": [np.nan, *self.weights[:, k]],
                "value_for_gaps": [
                    np.nan,
                    *np.where(encoder.names == np.array(encoder.sources), encoder.means, 0),
                ],
            }
            parts.append(pd.DataFrame(({"class": label} if encoder.classes else {}) | columns))
        return pd.concat(parts, ignore_index=True)

    def to_json(self) -> str:
        kernel = self.kernel and {
            "kind": self.kernel.kind,
            "parameter": self.kernel.parameter,
            "rows": self.kernel.rows.tolist(),
        }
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
        }
        return json.dumps(fields, allow_nan=False) + "\n"


def load_model(path: str | os.PathLike[str]) -> Model:
    """A model saved from the dashboard or by `sdlab tune --save`. Call `predict` on it."""
    return parse_model(Path(path).read_bytes())


def parse_model(data: bytes) -> Model:
    remedy = "Choose a .json file saved from sdlab's data page or by sdlab tune --save."
    try:
        fields = json.loads(data)
    except (ValueError, RecursionError):
        raise InputError(f"The model file is not complete JSON. {remedy}") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f"The file is not an sdlab model. {remedy}")
    if fields.get("version") != VERSION:
        raise InputError(
            f"The model file is not of format version {VERSION}, the newest that this sdlab reads. "
            "Upgrade sdlab."
        )
    encoder = Encoder.from_dict(fields.get("preprocessing", {}))
    width, outputs, kernel = len(encoder.names), len(encoder.classes or [""]), None
    if (saved := fields.get("kernel")) is not None:
        parameter = float(_numbers(saved, "parameter", ()))
        whole = saved.get("kind") != "polynomial" or parameter.is_integer()
        if saved.get("kind") not in KERNELS or parameter <= 0 or not whole:
            raise _damaged("kernel")
        kernel = Kernel(saved["kind"], parameter, _numbers(saved, "rows", (None, width)))
    return Model(
        str(fields.get("model")),
        float(_numbers(fields, "lambda", ())),
        float(_numbers(fields, "xi", ())),
        encoder,
        _numbers(fields, "weights", (len(kernel.rows) if kernel else width, outputs)),
        _numbers(fields, "intercept", (outputs,)),
        kernel,
    )


def _damaged(key: str) -> InputError:
    return InputError(f'The saved model is damaged: "{key}" is absent or invalid. Save it again.')


def _numbers(fields: Any, key: str, shape: tuple[int | None, ...]) -> Array:
    try:
        values = np.array(fields[key], dtype=np.float64)
        fits = all(want in (None, got) for want, got in zip(shape, values.shape, strict=True))
    except (KeyError, TypeError, ValueError, OverflowError):
        raise _damaged(key) from None
    if not fits or not np.isfinite(values).all():
        raise _damaged(key)
    return values
