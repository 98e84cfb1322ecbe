"""An encoder's fields as plain JSON data, checked on the way back in."""

from dataclasses import asdict
from typing import Any

import numpy as np

from sdlab.errors import InputError
from sdlab.tables.design.features import Feature, design_bounds, hints_for_model
from sdlab.tables.numerals import LARGEST
from sdlab.tables.options import ReadHints, codec_name
from sdlab.tables.parsing.typing.dates import ORDERS

_VERSION = 1
_NOT_SAVED = ("numbers", "words", "copied", "spelt", "units")
_SMALLEST_SCALE = 1e-200  # below any that fitting gives, and no cell overflows when divided by it


def dump_fields(
    features: tuple[Feature, ...],
    goal: Feature,
    means: np.ndarray,
    scales: np.ndarray,
    hints: ReadHints,
    scaled: bool,
    fills: np.ndarray | None,
) -> dict[str, Any]:
    def plain(fields: Feature | ReadHints) -> dict[str, Any]:
        return {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(fields).items()}

    return {
        "version": _VERSION,
        "features": [plain(feature) for feature in features],
        "target": plain(goal),
        "means": means.tolist(),
        "scales": scales.tolist(),
        "reading": {k: v for k, v in plain(hints).items() if k not in _NOT_SAVED},
        "scaled": scaled,
    } | ({} if fills is None else {"fills": fills.tolist()})


def load_fields(
    data: Any,
) -> tuple[
    tuple[Feature, ...], Feature, np.ndarray, np.ndarray, ReadHints, bool, np.ndarray | None
]:
    """What was added after the first release is optional."""
    if _field(data, "version", int) != _VERSION:
        raise InputError(
            "The model's preprocessing was saved by another version of sdlab. "
            "Upgrade sdlab, or fit and save the model again."
        )
    features = tuple(map(_feature, _field(data, "features", list)))
    width = sum(len(feature.design_names) for feature in features)
    _require(width > 0 and len({f.name for f in features}) == len(features), "features")
    low, high = design_bounds(features)
    means = _numbers(data, "means", low, high)
    scales = _numbers(data, "scales", _SMALLEST_SCALE, high - low)
    reading = _field(data, "reading", dict)
    hints = ReadHints(
        _texts(reading, "names"),
        _texts(reading, "decimals"),
        _field(reading, "has_header", bool),
        _texts(reading, "missing"),
        _field(reading, "target", str),
        _texts(reading, "na_labels", []),
        _texts(reading, "multiples", []),
        _field(reading, "encoding", str, ""),
        _texts(reading, "subheaders", []),
        first_edition=_field(reading, "first_edition", bool, True),
        believes_types=_field(reading, "believes_types", bool, False),
        row_names=_texts(reading, "row_names", []),
    )
    _require(len(set(hints.names)) == len(hints.names) == len(hints.decimals) > 0, "names")
    _require(set(hints.decimals) <= {"", ".", ","}, "decimals")
    try:
        codec_name(hints.encoding or None)
    except InputError:
        _require(False, "encoding")
    goal, scaled = _feature(_field(data, "target", dict)), _field(data, "scaled", bool, True)
    _require(goal.kind != "category" or bool(goal.levels), "levels")
    _require(not goal.log_floor, "log_floor")
    fills = _numbers(data, "fills", low, high) if "fills" in data else None
    return features, goal, means, scales, hints_for_model(hints, features, goal), scaled, fills


def _require(holds: bool, key: str) -> None:
    if not holds:
        raise InputError(
            f'The saved model is damaged: "{key}" in its preprocessing is absent or invalid. '
            "Fit and save the model again."
        )


def _field(data: Any, key: str, kind: type, default: Any = None) -> Any:
    if default is not None and key not in data:
        return default
    _require(isinstance(data, dict) and type(data.get(key)) is kind, key)
    _require(kind is not str or _is_text(data[key]), key)
    return data[key]


def _texts(data: Any, key: str, default: list[str] | None = None) -> tuple[str, ...]:
    texts = _field(data, key, list, default)
    _require(all(map(_is_text, texts)), key)
    return tuple(texts)


def _is_text(value: Any) -> bool:
    """JSON can spell half of a surrogate pair, which is not text."""
    return isinstance(value, str) and value.encode(errors="ignore").decode() == value


def _numbers(data: Any, key: str, low: np.ndarray | float, high: np.ndarray) -> np.ndarray:
    """One number for each design column, within its bounds."""
    values = _field(data, key, list)
    valid = all(type(value) in (int, float) and abs(value) < 1e300 for value in values)
    _require(valid and len(values) == len(high), key)
    numbers = np.array(values, float)
    _require(bool(((low <= numbers) & (numbers <= high)).all()), key)
    return numbers


def _feature(data: Any) -> Feature:
    feature = Feature(
        _field(data, "name", str),
        _field(data, "kind", str),
        _texts(data, "levels"),
        _field(data, "date_order", str),
        _field(data, "unit", str),
        _field(data, "first_year", int, 0),
        _field(data, "keeps_case", bool, False),
        _field(data, "log_floor", float, 0.0),
        _field(data, "yes_or_no", bool, False),
    )
    _require(feature.kind in ("number", "date", "category"), "kind")
    _require(len(set(feature.keys)) == len(feature.levels), "levels")
    _require(feature.kind == "category" or not feature.levels, "levels")
    _require(feature.kind == "date" or not (feature.date_order or feature.first_year), "kind")
    _require(feature.date_order in ("", *ORDERS), "date_order")
    _require(0 <= feature.first_year <= 9999, "first_year")
    _require(0 <= feature.log_floor <= LARGEST, "log_floor")
    _require(feature.kind == "number" or not feature.log_floor, "log_floor")
    return feature
