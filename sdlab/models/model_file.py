"""Reading a model file, with every field checked. docs/python.md gives the format."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from sdcore.checks import Array
from sdcore.smoothers import KERNELS, Kernel
from sdcore.validation.calibration import Calibration
from sdlab.errors import InputError
from sdlab.models.model import FORMAT, VERSION, Model
from sdlab.models.targets import LABEL_TYPES, Amount, Classes, Logarithm, Target, typed_labels
from sdlab.models.trust import Ranges
from sdlab.tables import Encoder

Fields = dict[str, Any]


def load_model(path: str | os.PathLike[str]) -> Model:
    """Read a model saved from the dashboard, by ``sdlab tune --save`` or by `Model.save`.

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
    fields = _upgraded(fields)
    encoder = Encoder.from_dict(fields.get("preprocessing", {}))
    width, target = len(encoder.names), _target(fields, encoder)
    kernel, outputs = _kernel(fields, width), len(target.output_labels) or 1
    if not isinstance(fields.get("settings"), dict):
        raise _damaged("settings")
    return Model(
        kind=str(fields.get("model")),
        lam=float(_numbers(fields, "lambda", ())),
        xi=float(_numbers(fields, "xi", ())),
        encoder=encoder,
        weights=_numbers(fields, "weights", (len(kernel.rows) if kernel else width, outputs)),
        intercept=_numbers(fields, "intercept", (outputs,)),
        kernel=kernel,
        target=target,
        ranges=_ranges(fields, width),
        settings=fields["settings"],
    )


def _upgraded(fields: Fields) -> Fields:
    """A file of an earlier version, with the fields that it lacks."""
    if fields["version"] < 2:
        fields = fields | {"log_shift": None, "errors": None, "ranges": None}
    if fields["version"] < 3:
        fields = fields | {"label_type": "str", "calibration": None, "settings": {}}
    return fields


def _target(fields: Fields, encoder: Encoder) -> Target:
    name = encoder.goal.name
    if encoder.classes is not None:
        return _classes(fields, name, encoder.classes)
    errors = None
    if _is_set(fields, "errors"):
        errors = _numbers(fields, "errors", (None,))
        if not errors.size or errors[0] < 0 or (np.diff(errors) < 0).any():
            raise _damaged("errors")
    if not _is_set(fields, "log_shift"):
        return Amount(name, errors)
    shift = float(_numbers(fields, "log_shift", ()))
    if shift < 0:
        raise _damaged("log_shift")
    return Logarithm(name, errors, shift)


def _classes(fields: Fields, name: str, labels: tuple[str, ...]) -> Classes:
    label_type = fields.get("label_type")
    if label_type not in LABEL_TYPES:
        raise _damaged("label_type")
    try:
        typed_labels(labels, label_type)
    except ValueError:
        raise _damaged("label_type") from None
    calibration = None
    if _is_set(fields, "calibration"):
        scale = float(_numbers(fields["calibration"], "scale", ()))
        if scale < 0:
            raise _damaged("scale")
        calibration = Calibration(scale, _numbers(fields["calibration"], "offsets", (len(labels),)))
    return Classes(name, labels, label_type, calibration=calibration)


def _kernel(fields: Fields, width: int) -> Kernel | None:
    if (saved := fields.get("kernel")) is None:
        return None
    parameter, kind = float(_numbers(saved, "parameter", ())), saved.get("kind")
    if not isinstance(kind, str) or kind not in KERNELS or parameter <= 0:
        raise _damaged("kernel")
    if KERNELS[kind].parameter == "degree" and not parameter.is_integer():
        raise _damaged("kernel")
    return Kernel(kind, parameter, _numbers(saved, "rows", (None, width)))


def _ranges(fields: Fields, width: int) -> Ranges | None:
    if not _is_set(fields, "ranges"):
        return None
    saved = fields["ranges"]
    ranges = Ranges(*(_numbers(saved, key, (width,)) for key in ("low", "high", "spread")))
    if (ranges.spread[ranges.high > ranges.low] <= 0).any():
        raise _damaged("spread")
    return ranges


def _is_set(fields: Fields, key: str) -> bool:
    """Such a field may be null, but a file that lacks it has lost something."""
    if key not in fields:
        raise _damaged(key)
    return fields[key] is not None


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
