"""What one visitor's session holds of their data: the latest value of each step, in memory only."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, TypeVar

import streamlit as st
from streamlit.typing import UploadedFile

from sdlab.errors import InputError
from sdlab.tables import LIMITS, Table
from sdlab.tables.parsing.sources import InMemory, Source
from sdlab.ui.frame import shell
from sdlab.ui.frame.internals import forget_upload
from sdlab.ui.frame.memory import file_closed, reserve

T = TypeVar("T")


class Stage(IntEnum):
    """Closing a file drops every step of its stage and of the later ones, which may hold it."""

    TABLE = 1
    STUDY = 2
    PREDICTION = 3


@dataclass(frozen=True)
class _Step:
    key: Hashable
    value: Any
    stage: Stage


def _steps() -> dict[str, _Step]:
    steps: dict[str, _Step] = st.session_state.setdefault("data steps", {})
    return steps


def remember(step: str, key: Hashable, compute: Callable[[], T], stage: Stage = Stage.STUDY) -> T:
    """The value of `step`, computed again only if `key` differs from last time's."""
    steps = _steps()
    if (kept := steps.get(step)) is None or kept.key != key:
        steps.pop(step, None)
        del kept  # the old value is freed before the new one is built
        new = compute()
        if isinstance(new, Table):  # a small archive can hold a large table
            reserve(new, 8 * new.n_rows * len(new.columns), f"the table in {new.name}")
        kept = steps[step] = _Step(key, new, stage)
    value: T = kept.value
    return value


def recall(step: str) -> Any:
    """The latest value of `step`, or None."""
    kept = _steps().get(step)
    return kept.value if kept else None


@dataclass(frozen=True, eq=False)
class Upload(InMemory):
    content: bytes = field(repr=False)
    id: str


@dataclass
class _FileBox:
    file: Upload | None = None
    refusal: str = ""
    closed_by_visitor: bool = False
    resets: int = 0
    """Streamlit can empty a file box only by replacing it with one under a new key."""


def _box(key: str) -> _FileBox:
    box: _FileBox = st.session_state.setdefault(f"file box {key}", _FileBox())
    return box


def closed_by_visitor(key: str) -> bool:
    """Whether that box is empty by the visitor's choice, and not by a reload or a refusal."""
    return _box(key).closed_by_visitor


def uploaded(key: str) -> Upload | None:
    """The file in that box, without showing the box."""
    return _box(key).file


def upload(label: str, key: str, help: str, stage: Stage) -> Upload | None:
    """A file box whose file outlasts a visit to another page or tab, as Streamlit's does not."""
    _draw_box(label, key, help, uploaded(key), lambda new: _change_file(key, stage, new))
    return uploaded(key)


def attachment(
    label: str,
    key: str,
    help: str,
    stage: Stage,
    held: Source | None,
    on_file: Callable[[Upload | None], None],
) -> None:
    """A file box that shows a file which is `held` elsewhere, and reports each new one."""

    def changed(new: object) -> None:
        _change_file(key, stage, new)
        on_file(uploaded(key))

    if uploaded(key) is not held:
        empty_box(key)
    _draw_box(label, key, help, held, changed)


def empty_box(key: str) -> None:
    if (box := _box(key)).file:
        _let_go(box)
        box.resets += 1


def forget_steps(stage: Stage) -> None:
    """Drop the steps of that stage and of all later ones."""
    steps = _steps()
    for name in [name for name, step in steps.items() if step.stage >= stage]:
        del steps[name]


def _draw_box(
    label: str, key: str, help: str, held: Source | None, changed: Callable[[object], None]
) -> None:
    box = _box(key)
    widget = f"{key}_{box.resets}" if box.resets else key
    shown = st.file_uploader(
        label,
        key=widget,
        help=help,
        max_upload_size=LIMITS.upload_bytes // 2**20,
        on_change=lambda: changed(st.session_state[widget]),
    )
    if box.refusal:
        st.error(shell.text(box.refusal), icon=":material/error:")
    if held and not shown:
        close = f"Close {shell.text(held.name)}"
        st.button(close, key=f"close_{key}", on_click=changed, args=(None,))


def _let_go(box: _FileBox) -> None:
    if box.file:
        forget_upload(box.file.id)
        file_closed.set()
        box.file = None


def _change_file(key: str, stage: Stage, new: object) -> None:
    box = _box(key)
    _let_go(box)
    forget_steps(stage)
    box.refusal, box.closed_by_visitor = "", new is None
    if isinstance(new, UploadedFile):
        file = Upload(new.name, new.getvalue(), new.file_id)
        try:
            reserve(file, len(file.content), file.name)
        except InputError as error:
            forget_upload(file.id)
            box.refusal = error.text
            box.resets += 1
        else:
            box.file = file
    elif new is not None:  # a browser that was away for too long names a file that is gone
        box.resets += 1
