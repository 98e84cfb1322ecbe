"""Reading a model file, with every field checked. docs/python.md gives the format."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from sdcore.checks import Array
from sdcore.smoothers import KERNELS, Kernel
from sdlab.errors import InputError
from sdlab.models.model import FORMAT, VERSION, Model
from sdlab.models.target import TargetScale
from sdlab.models.trust import Ranges
from sdlab.tables import Encoder


def load_model(path: str | os.PathLike[str]) -> Model:
    """Read a model that was saved from the dashboard, or by ``sdlab tune --save``.

    The file is JSON and holds no code. Files of every earlier release can be read.

    Parameters
    ----------
    path : str or path-like
        The model file.

    Returns
    -------
    Model
        Call `predict` on it.

    Examples
    --------
    >>> import sdlab
    >>> model = sdlab.load_model("model.json")  # from: sdlab tune sensors.csv --save model.json
    >>> model.kind, model.predict("sensors.csv").shape
    ('ridge', (1200,))
    """
    return parse_model(Path(path).read_bytes())


def parse_model(data: bytes) -> Model:
    remedy = "Choose a .json file saved from sdlab's data page or by sdlab tune --save."
    try:
        fields = json.loads(data)
    except (ValueError, RecursionError):
        raise InputError(f"The model file is not complete JSON. {remedy}") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f"The file is not an sdlab model. {remedy}")
    if fields.get("version") not in range(1, VERSION + 1):
        raise InputError(
            f"The model file is not of a format version that this sdlab reads (1 to {VERSION}). "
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
    if fields["version"] == 1:
        fields |= {"log_shift": None, "errors": None, "ranges": None}
    errors = ranges = log_shift = None
    if (
        fields.get("log_shift", "absent") is not None
        and (log_shift := float(_numbers(fields, "log_shift", ()))) < 0
    ):
        raise _damaged("log_shift")
    if fields.get("errors") is not None:
        errors = _numbers(fields, "errors", (None,))
        if not errors.size or errors[0] < 0 or (np.diff(errors) < 0).any():
            raise _damaged("errors")
    if (saved := fields.get("ranges")) is not None:
        ranges = Ranges(*(_numbers(saved, key, (width,)) for key in ("low", "high", "spread")))
        if (ranges.spread[ranges.high > ranges.low] <= 0).any():
            raise _damaged("spread")
    return Model(
        str(fields.get("model")),
        float(_numbers(fields, "lambda", ())),
        float(_numbers(fields, "xi", ())),
        encoder,
        _numbers(fields, "weights", (len(kernel.rows) if kernel else width, outputs)),
        _numbers(fields, "intercept", (outputs,)),
        kernel,
        TargetScale(log_shift),
        errors,
        ranges,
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
