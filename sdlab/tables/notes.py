"""What the reader tells the user, and the phrases that its messages share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

_MOST_ALIKE = 3


@dataclass(frozen=True)
class Note:
    """One plain-text remark. A warning is something that may change the result if ignored."""

    text: str
    warning: bool = False
    settings: tuple[str, ...] = ()
    """The settings by which its remedy is applied. See `sdlab.errors.worded`."""

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class ColumnNote(Note):
    """A remark that a wide table may call for in hundreds of columns."""

    topic: str = field(kw_only=True)


class LeftOut(Note):
    """A remark on a column that is not in the table at all."""


def left_out(notes: Iterable[Note]) -> str:
    """The start of a refusal for lack of columns, which says what became of the others."""
    return "".join(f"{note} " for note in notes if isinstance(note, LeftOut))


def merge_alike(notes: Iterable[tuple[str, Note]]) -> list[Note]:
    """Columns' notes, each given with its column's name. Many on one topic become one."""
    groups: dict[object, list[tuple[str, Note]]] = {}
    for name, note in notes:
        topic = (note.topic, note.warning) if isinstance(note, ColumnNote) else note
        groups.setdefault(topic, []).append((name, note))
    merged = []
    for group in groups.values():
        names = list(dict.fromkeys(name for name, _ in group))
        if len(names) <= _MOST_ALIKE:
            merged += [note for _, note in group]
            continue
        first = group[0][1]
        text = f"What follows holds likewise for {len(names):,} columns ({listing(names)}). "
        merged.append(Note(text + first.text, first.warning, first.settings))
    return merged


def quote(text: str) -> str:
    """A name or cell for a message: short, on one line, with no terminal escapes."""
    shown = "".join(char if char.isprintable() else " " for char in text[:61])
    return f'"{shown[:57]}..."' if len(shown) > 60 else f'"{shown}"'


def listing(texts: Sequence[str], most: int = 6) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(quote, texts[:most])) + more


def filled_gaps(count: int, names: Sequence[str]) -> str:
    return (
        f"Filled {counted(count, 'gap')} in {listing(names)}. A missing number becomes its "
        "column's training mean, and a missing category counts as none of the labels."
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
