"""Reading a model file, with every field checked. docs/python.md gives the format."""

import json
import os
from typing import Any

import numpy as np

from sdcore.checks import Array
from sdcore.smoothers import KERNELS, Kernel
from sdcore.validation.calibration import Calibration
from sdlab.errors import InputError
from sdlab.files import user_path
from sdlab.models.basis import Basis, Bumps, Lines, Ramps
from sdlab.models.intervals import Widths
from sdlab.models.model import FORMAT, VERSION, Model
from sdlab.models.plausible import implausible_field
from sdlab.models.registry import KINDS
from sdlab.models.targets import LABEL_TYPES, Amount, Classes, Logarithm, Target, typed_labels
from sdlab.models.trust import Ranges
from sdlab.tables import Encoder
from sdlab.tables.numerals import LARGEST

Fields = dict[str, Any]

_ADDED_FIELDS: dict[int, Fields] = {
    2: {"log_shift": None, "errors": None, "ranges": None},
    3: {"label_type": "str", "calibration": None, "settings": {}},
    4: {"basis": None, "widths": None, "never_negative": False},
}
_LARGEST = 1e150  # beyond what any fit gives, and a product of two such numbers is still finite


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
    return parse_model(user_path(path).read_bytes())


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
    basis = _basis(fields, width)
    if kernel and basis:
        raise _damaged("kernel")
    inputs = len(kernel.rows) if kernel else basis.width if basis else width
    kind, lam = fields.get("model"), float(_numbers(fields, "lambda", (), largest=np.inf))
    if not isinstance(kind, str) or kind not in KINDS:
        raise _damaged("model")
    if lam <= 0:
        raise _damaged("lambda")
    model = Model(
        kind=kind,
        lam=lam,
        xi=float(_numbers(fields, "xi", (), largest=np.inf)),
        encoder=encoder,
        weights=_numbers(fields, "weights", (inputs, outputs)),
        intercept=_numbers(fields, "intercept", (outputs,)),
        kernel=kernel,
        target=target,
        ranges=_ranges(fields, width),
        settings=_settings(fields),
        sdlab_version=_sdlab_version(fields),
        basis=basis,
    )
    if key := implausible_field(model):
        raise _damaged(key)
    return model


def _upgraded(fields: Fields) -> Fields:
    """A file of an earlier version, with the fields that it lacks."""
    for version, added in _ADDED_FIELDS.items():
        if fields["version"] < version:
            if any(fields.get(key) not in (None, default) for key, default in added.items()):
                raise _damaged("version")  # which would switch off a field that the file has
            fields = fields | added
    return fields


def _settings(fields: Fields) -> Fields:
    """They are only a record, but must be fit to save again."""
    settings = fields.get("settings")
    if not isinstance(settings, dict):
        raise _damaged("settings")
    try:
        json.dumps(settings, allow_nan=False)
    except (ValueError, RecursionError):
        raise _damaged("settings") from None
    return settings


def _sdlab_version(fields: Fields) -> str | None:
    """It is only a record, so a file may lack it."""
    version = fields.get("sdlab_version")
    if version is not None and not isinstance(version, str):
        raise _damaged("sdlab_version")
    return version


def _target(fields: Fields, encoder: Encoder) -> Target:
    name = encoder.goal.name
    if encoder.classes is not None:
        return _classes(fields, name, encoder.classes)
    errors = _rising_errors(fields, "errors") if _is_set(fields, "errors") else None
    widening = 1.0
    if "widening" in fields:  # it is only a record, so a file may lack it
        widening = float(_numbers(fields, "widening", ()))
        if widening < 1:
            raise _damaged("widening")
    if not isinstance(never_negative := fields.get("never_negative"), bool):
        raise _damaged("never_negative")
    doubt: Fields = {
        "widening": widening,
        "widths": _widths(fields),
        "never_negative": never_negative,
    }
    if not _is_set(fields, "log_shift"):
        return Amount(name, errors, **doubt)
    shift = float(_numbers(fields, "log_shift", (), largest=LARGEST))
    if shift < 0:
        raise _damaged("log_shift")
    return Logarithm(name, errors, shift, **doubt)


def _rising_errors(fields: Fields, key: str) -> Array:
    errors = _numbers(fields, key, (None,))
    if not errors.size or errors[0] < 0 or (np.diff(errors) < 0).any():
        raise _damaged(key)
    return errors


def _widths(fields: Fields) -> Widths | None:
    if not _is_set(fields, "widths"):
        return None
    saved = fields["widths"]
    predictions = _numbers(saved, "predictions", (None,))
    sizes = _numbers(saved, "sizes", predictions.shape)
    if not predictions.size or (np.diff(predictions) <= 0).any() or sizes.min() <= 0:
        raise _damaged("widths")
    return Widths(predictions, sizes, _rising_errors(saved, "ratios"))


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
    if not _is_set(fields, "kernel"):
        return None
    saved = fields["kernel"]
    parameter, kind = float(_numbers(saved, "parameter", ())), saved.get("kind")
    if not isinstance(kind, str) or kind not in KERNELS or parameter <= 0:
        raise _damaged("kernel")
    if KERNELS[kind].parameter == "degree" and not parameter.is_integer():
        raise _damaged("kernel")
    return Kernel(kind, parameter, _numbers(saved, "rows", (None, width)))


def _basis(fields: Fields, width: int) -> Basis | None:
    if not _is_set(fields, "basis"):
        return None
    if not isinstance(saved := fields["basis"], dict):
        raise _damaged("basis")
    low, high = (_numbers(saved.get("lines"), key, (width,)) for key in ("low", "high"))
    if (low > high).any():
        raise _damaged("lines")
    ramps, bumps = _ramps(saved.get("ramps"), width), _bumps(saved.get("bumps"), width)
    return Basis(Lines(low, high), ramps, bumps)


def _ramps(saved: Any, width: int) -> Ramps:
    columns = _numbers(saved, "columns", (None,))
    starts, ends = (_numbers(saved, key, columns.shape) for key in ("starts", "ends"))
    if not np.isin(columns, np.arange(width)).all() or (starts >= ends).any():
        raise _damaged("ramps")
    return Ramps(columns.astype(np.intp), starts, ends)


def _bumps(saved: Any, width: int) -> Bumps:
    stretch, low, high = (_numbers(saved, key, (width,)) for key in ("stretch", "low", "high"))
    landmarks = np.zeros((0, width))
    if saved.get("landmarks") != []:
        landmarks = _numbers(saved, "landmarks", (None, width))
    if (stretch < 0).any() or (landmarks < low).any() or (landmarks > high).any():
        raise _damaged("bumps")
    return Bumps(landmarks, stretch, low, high)


def _ranges(fields: Fields, width: int) -> Ranges | None:
    if not _is_set(fields, "ranges"):
        return None
    saved = fields["ranges"]
    return Ranges(*(_numbers(saved, key, (width,)) for key in ("low", "high", "spread")))


def _is_set(fields: Fields, key: str) -> bool:
    """Such a field may be null, but a file that lacks it has lost something."""
    if key not in fields:
        raise _damaged(key)
    return fields[key] is not None


def _damaged(key: str) -> InputError:
    return InputError(f'The saved model is damaged: "{key}" is absent or invalid. Save it again.')


def _numbers(
    fields: Any, key: str, shape: tuple[int | None, ...], largest: float = _LARGEST
) -> Array:
    try:
        values = np.array(fields[key], dtype=np.float64)
        kinds = set(map(type, np.array(fields[key], dtype=object).flat))  # "1" and true convert too
        fits = all(want in (None, got) for want, got in zip(shape, values.shape, strict=True))
    except (KeyError, TypeError, ValueError, OverflowError):
        raise _damaged(key) from None
    if not fits or not kinds <= {int, float}:
        raise _damaged(key)
    if not np.isfinite(values).all() or (np.abs(values) > largest).any():
        raise _damaged(key)
    return values
