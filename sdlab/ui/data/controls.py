"""Widgets that show a setting and replace it. They keep no value of their own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from sdlab.errors import InputError
from sdlab.settings import SETTINGS, Settings
from sdlab.tables import Note
from sdlab.ui.data.notes import show_notes
from sdlab.ui.frame import editions
from sdlab.workspace import History

Widget = dict[str, Any]
"""The arguments of a Streamlit widget."""


@dataclass(frozen=True)
class Controls:
    history: History
    after_edit: Callable[[], None] = lambda: None
    prefix: str = "data"

    @property
    def settings(self) -> Settings:
        return self.history.settings

    def edit(self, action: Callable[[], None]) -> None:
        """For a callback. If the action is refused, `show_refusal` says why."""
        try:
            action()
        except InputError as error:
            text = f"That change was not made. {error.text}"
            st.session_state["refused change"] = Note(text, warning=True, settings=error.settings)
        self.after_edit()

    def change(self, changes: Mapping[str, Any]) -> None:
        self.edit(lambda: self.history.change(**changes))

    def setting(
        self,
        name: str,
        shown: Any,
        to_value: Callable[[Any], object] = lambda value: value,
        **others: Any,
    ) -> Widget:
        """The widget of one setting. `to_value` takes what the widget gives to what is set."""
        words = {"label": SETTINGS[name].control, "help": SETTINGS[name].help}
        return self.widget(name, shown, lambda value: {name: to_value(value)}, **words | others)

    def widget(
        self, name: str, shown: Any, to_changes: Callable[[Any], Mapping[str, Any]], **others: Any
    ) -> Widget:
        """A widget that stands at `shown`. `to_changes` takes a new value to changed settings."""

        def changed(value: Any) -> None:
            self.edit(lambda: self.history.change(**to_changes(value)))

        key, options = f"{self.prefix}_{name}", tuple(others.get("options", ()))
        return editions.widget(key, shown, changed, options, takes_value="value" in others) | others


def show_refusal() -> None:
    if refusal := st.session_state.pop("refused change", None):
        show_notes([refusal])
