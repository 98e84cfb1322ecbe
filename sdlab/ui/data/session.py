"""What one visitor's session holds of their data: the latest value of each step, in memory only."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st
from streamlit.typing import UploadedFile

from sdlab.tables import LIMITS
from sdlab.ui import shell

T = TypeVar("T")

# Streamlit copies a widget's value on every run, and so a whole upload. Here it is only read.
UploadedFile.__deepcopy__ = lambda file, _: file  # type: ignore[attr-defined]


def _steps() -> dict[str, tuple[Hashable, Any]]:
    steps: dict[str, tuple[Hashable, Any]] = st.session_state.setdefault("data steps", {})
    return steps


def remember(step: str, key: Hashable, compute: Callable[[], T]) -> T:
    """The value of `step`, computed again only if `key` differs from last time's."""
    steps = _steps()
    if (kept := steps.get(step)) is None or kept[0] != key:
        steps.pop(step, None)
        del kept  # the old value is freed before the new one is built
        kept = steps[step] = (key, compute())
    value: T = kept[1]
    return value


def recall(step: str) -> Any:
    """The latest value of `step`, or None."""
    return _steps().get(step, (None, None))[1]


@dataclass(frozen=True)
class Upload:
    id: str
    name: str
    content: bytes = field(compare=False, repr=False)


def upload(label: str, key: str, help: str) -> Upload | None:
    """A file box whose file outlasts a visit to another page or tab, as Streamlit's does not."""
    kept = f"file of {key}"

    def keep(file: Any) -> None:
        st.session_state[kept] = file and Upload(file.file_id, file.name, file.getvalue())
        if key == "table":  # nothing made from the last table stays behind
            _steps().clear()

    shown = st.file_uploader(
        label,
        key=key,
        help=help,
        max_upload_size=LIMITS.upload_bytes // 2**20,
        on_change=lambda: keep(st.session_state[key]),
    )
    file: Upload | None = st.session_state.get(kept)
    if file and not shown:
        st.button(f"Close {shell.text(file.name)}", key=f"close_{key}", on_click=lambda: keep(None))
    return file
