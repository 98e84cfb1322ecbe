"""Widgets whose value the server may change, without an outdated value passing for an edit.

Every message from the browser holds all its widgets' values. If the server set a widget's value, a
message that was sent a moment earlier would still hold the old one, and would count as the
visitor's choice. So such a widget is never set. A new edition, under a new key, takes its place.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import streamlit as st


@dataclass
class _Edition:
    number: int
    options: Hashable


def widget(
    name: str,
    shown: Any,
    on_edit: Callable[[Any], object],
    options: Hashable = (),
    *,
    takes_value: bool = False,
) -> dict[str, Any]:
    """The `key` and `on_change` of a widget that stands at `shown`. `on_edit` gets a new value.

    A widget that `takes_value` is given `shown` as an argument, and not through the session.
    """
    editions: dict[str, _Edition] = st.session_state.setdefault("widget editions", {})
    edition = editions.setdefault(name, _Edition(0, options))
    if st.session_state.get(_key(name, edition), shown) != shown or edition.options != options:
        edition.number, edition.options = edition.number + 1, options
    key = _key(name, edition)
    if key not in st.session_state and not takes_value:
        st.session_state[key] = shown

    def changed() -> None:
        if key == _key(name, edition):  # a replaced widget is still heard
            on_edit(st.session_state[key])

    return {"key": key, "on_change": changed}


def _key(name: str, edition: _Edition) -> str:
    return f"{name}_{edition.number}" if edition.number else name
