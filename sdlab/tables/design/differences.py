"""How a column of a second table differs from the feature that a model was fitted on."""

import numpy as np

from sdlab.tables.design.features import UNSEEN, Feature
from sdlab.tables.notes import ColumnNote, Note, counted, listing, quote
from sdlab.tables.parsing.storing.table import Piece, Table
from sdlab.tables.parsing.typing.letter_case import is_typing_habit

_GAPS_TO_PANDAS = ("None", "NA", "N/A", "n/a", "null", "NULL", "nan", "NaN")


def differences(table: Table, pieces: list[Piece], feature: Feature, name: str) -> list[Note]:
    column = table.column(name)
    if feature.kind == "category":
        checks = (_unseen_labels, _other_case, _label_lost_to_pandas)
        return [note for check in checks for note in check(feature, pieces, name)]
    if feature.kind == "number" and column.numeric:
        notes = [note for note in column.notes if note.warning]
        if column.unit != feature.unit:
            text = f"{quote(name)} is written in {quote(column.unit)} here, but in "
            text += f"{quote(feature.unit)} in training. Check that the scale is the same."
            text = text.replace('in ""', "without a unit")
            notes.append(ColumnNote(text, warning=True, topic="other unit"))
        return notes
    if any((feature.gaps(table, piece, name) & ~piece.gaps(name)).any() for piece in pieces):
        text = f"{quote(name)} held {feature.kind}s in training, but has other cells here, "
        return [ColumnNote(text + "which count as gaps.", warning=True, topic="other cells")]
    return []


def _unseen_labels(feature: Feature, pieces: list[Piece], name: str) -> list[Note]:
    count, examples = 0, dict[str, None]()
    for piece in pieces:
        unseen = feature.positions(piece, name) == UNSEEN
        count += int(unseen.sum())
        if unseen.any() and len(examples) < 3:
            ids, texts, _ = piece.labels(name)
            examples |= dict.fromkeys(texts[code] for code in np.unique(ids[unseen])[:3])
    if not count:
        return []
    text = f"{quote(name)} has labels not seen in training in {counted(count, 'row')}, such as "
    text += f"{listing(list(examples)[:3])}. Each is treated as a gap."
    return [ColumnNote(text, warning=True, topic="unseen labels")]


def _label_lost_to_pandas(feature: Feature, pieces: list[Piece], name: str) -> list[Note]:
    """A warning, if there are gaps and no row has a label that `pandas.read_csv` takes for one."""
    lost = [level for level in feature.levels if level in _GAPS_TO_PANDAS]
    if not lost:
        return []
    gaps = sum(int(piece.gaps(name).sum()) for piece in pieces)
    if not gaps or any(lost[0] in piece.labels(name)[1] for piece in pieces):
        return []
    text = (
        f"{quote(name)} has {counted(gaps, 'gap')}, and never has the label {quote(lost[0])} of "
        "training. pandas reads that label as a gap. If these rows went through pandas, give the "
        "original file, or read it with keep_default_na=False."
    )
    return [ColumnNote(text, warning=True, topic="label lost to pandas")]


def _other_case(feature: Feature, pieces: list[Piece], name: str) -> list[Note]:
    """A warning, if a code such as "aa" is taken for the "AA" of training."""
    if feature.keeps_case:
        return []
    levels = dict(zip(feature.keys, feature.levels, strict=True))
    for piece in pieces:
        _, labels, keys = piece.labels(name, keep_case=False)
        for label, key in zip(labels, keys, strict=True):
            level = levels.get(key, label)
            if label.rstrip(".") != level.rstrip(".") and not is_typing_habit(
                [label, level], levels
            ):
                text = f"In {quote(name)}, {quote(label)} is taken for the {quote(level)} of "
                text += "training. If letter case tells them apart, fit on rows that have both."
                return [ColumnNote(text, warning=True, topic="other case")]
    return []
