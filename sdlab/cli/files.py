"""Reading options from flags, progress on a terminal, and writing results without loss."""

import argparse
import csv
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from sdlab.analysis.prepared import Progress
from sdlab.errors import InputError
from sdlab.tables import Note, ReadOptions


def listed(text: str | None) -> list[str]:
    """The items of a comma-separated flag. An item that has a comma is written in quotes."""
    items = next(csv.reader([" ".join((text or "").splitlines())], skipinitialspace=True), [])
    return [item for item in items if item.strip()]


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    names = ("encoding", "separator", "decimal", "header", "sheet", "member")
    marks = tuple(mark for text in arguments.missing for mark in listed(text))
    return ReadOptions(**{name: getattr(arguments, name) for name in names}, missing=marks)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shown only on a terminal, and only once the work has taken half a second."""
    look = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(
        total=1.0,
        file=sys.stderr,
        disable=None,
        leave=False,
        delay=0.5,
        bar_format=look,
        miniters=0,
    ) as bar:

        def update(share: float, stage: str) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(share - bar.n)

        yield update


def labelled(note: Note) -> str:
    return f"{'Warning' if note.warning else 'Note'}: {note.text}"


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse an output that would replace an input or another output, or has no folder."""
    taken = [path.resolve() for path in inputs if path]
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise InputError(
                f"Writing {path} would replace a file in use here. Choose another name."
            )
        if path.is_dir() or not path.resolve().parent.is_dir():
            raise InputError(f"Cannot write {path}. Give a file name in a folder that exists.")
        taken.append(path.resolve())


def write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="")
