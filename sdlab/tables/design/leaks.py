"""Features that nearly copy the target, and so make any model look better than it is."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from sdlab.tables.notes import Note, listing, quote
from sdlab.tables.parsing.storing.table import Piece, Table

_AGREEMENT = 0.99
_FEWEST_ROWS = 8
_SAMPLE_ROWS = 5_000
_SAMPLE_CELLS = 1_000_000


def find_copies(
    table: Table, target: str, task: str, roles: Mapping[str, str], rows: np.ndarray
) -> list[Note]:
    """Warns of features that copy the target, judging by rows spread through the table."""
    at = np.flatnonzero(rows)
    wanted = max(100, min(_SAMPLE_ROWS, _SAMPLE_CELLS // len(roles)))
    pieces = list(table.pieces(at[:: -(-len(at) // wanted)]))
    numeric = [name for name, role in roles.items() if role == "number"]
    if task == "regression":
        values = np.hstack([piece.numbers([target, *numeric]) for piece in pieces])
        close = _follow(values[1:], values[0])
        copies = [name for name, is_close in zip(numeric, close, strict=True) if is_close]
        labelled = [name for name in roles if roles[name] == "category"]
    else:
        copies, labelled = [], list(roles)
    # A recoded target has about as many different values as the target itself.
    distinct = table.column(target).distinct
    labelled = [n for n in labelled if distinct <= _levels(table, n) <= 2 * distinct]
    if labelled and distinct <= sum(piece.size for piece in pieces) / 5:
        goal = _label_ids(pieces, target)
        copies += [name for name in labelled if _determines(_label_ids(pieces, name), goal)]
    if not copies:
        return []
    text = f"The target {quote(target)} is nearly copied by {listing(copies)}. What would not be "
    text += "known at the time of a prediction should be left out."
    return [Note(text, warning=True, settings=("drop",))]


def _levels(table: Table, name: str) -> int:
    column = table.column(name)
    return column.distinct + (column.kind == "tick")


def _follow(features: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Which features track the target, even without the one row that does most to say so."""
    present = ~np.isnan(features) & ~np.isnan(target)
    close = _agree(*_centred(features, target, present)) & (present.sum(axis=1) >= _FEWEST_ROWS)
    features, present = features[close], present[close]
    x, y = _centred(features, target, present)
    present[np.arange(len(present)), np.abs(x * y).argmax(axis=1)] = False
    close[close] = _agree(*_centred(features, target, present))
    return close


def _centred(features: np.ndarray, target: np.ndarray, present: np.ndarray) -> list[np.ndarray]:
    """Each feature, and the target beside it, over the rows that have both. Others are 0."""
    counts = np.maximum(present.sum(axis=1, keepdims=True), 1)
    pair = [np.where(present, values, 0) for values in (features, target)]
    for values in pair:
        values -= values.sum(axis=1, keepdims=True) / counts
        values *= present
    return pair


def _agree(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Which centred pairs are closely correlated, with either sign. A flat one never is."""
    xy, xx, yy = (np.einsum("ij,ij->i", a, b) for a, b in ((x, y), (x, x), (y, y)))
    norms = np.sqrt(xx) * np.sqrt(yy)
    return np.asarray((np.abs(xy) >= _AGREEMENT * norms) & (norms > 0))


def _label_ids(pieces: list[Piece], name: str) -> np.ndarray:
    parts = (piece.labels(name) for piece in pieces)
    return pd.factorize(np.concatenate([np.array([*k, ""], object)[c] for c, _, k in parts]))[0]


def _determines(feature: np.ndarray, target: np.ndarray) -> bool:
    """Whether the feature removes nearly all the errors of guessing the commonest target."""
    pairs = pd.DataFrame({"feature": feature, "target": target}).value_counts()
    errors = len(target) - pairs.groupby(level="feature").max().sum()
    return bool(errors < 2 * (1 - _AGREEMENT) * (len(target) - np.bincount(target).max()))
