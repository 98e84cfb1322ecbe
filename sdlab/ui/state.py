"""A page's state, kept equal in its widgets, the session and the URL.

Streamlit's own URL binding writes a widget's label into the link and cannot hold a value that
is not a slider stop or has no widget, so rewording a label would break links.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from sdlab.scenarios.scenario import with_stop
from sdlab.ui.params import Choice, Flag, Number, Numbers, Param
from sdlab.wording import number


@dataclass
class _Stored:
    values: dict[str, Any]
    url: dict[str, str] = field(default_factory=dict)
    edited: bool = False


class State:
    def __init__(self, page: str, params: Iterable[Param]) -> None:
        self.page = page
        self.params = {param.name: param for param in params}
        url = st.query_params.to_dict()
        stored: _Stored | None = st.session_state.get(f"state of {page}")
        returning = not url and st.session_state.get("previous page") != page
        # The URL decides on a first visit, from a link and after Back; otherwise the widgets do.
        if stored is None or not (stored.edited or returning or url == stored.url):
            stored = st.session_state[f"state of {page}"] = _Stored(self._read(url))
        self._stored = stored
        stored.edited = False
        stored.url = {
            name: self.params[name].write(value)
            for name, value in stored.values.items()
            if value != self.params[name].default
        }
        if stored.url != url:
            st.query_params.from_dict(stored.url)

    def _read(self, url: dict[str, str]) -> dict[str, Any]:
        values = {name: param.default for name, param in self.params.items()}
        for name in values.keys() & url.keys():
            with suppress(ValueError):
                values[name] = self.params[name].parse(url[name])
        return values

    def __getitem__(self, name: str) -> Any:
        return self._stored.values[name]

    def set(self, **values: Any) -> None:
        """For callbacks, which run before the page does."""
        self._stored.values |= values
        self._stored.edited = True

    def reset(self, **values: Any) -> None:
        self.set(**self._read({}) | values)

    def set_from_text(self, name: str, text: str) -> bool:
        try:
            self.set(**{name: self.params[name].parse(text)})
        except ValueError:
            return False
        return True

    def _widget(
        self,
        param: Param,
        shown: Any,
        changed: Callable[[Any], object] | None = None,
        suffix: str = "",
    ) -> dict[str, Any]:
        key = f"{self.page}_{param.name}{suffix}"
        # Writing an unchanged value would pull a slider out from under the next drag.
        if st.session_state.get(key) != shown:
            st.session_state[key] = shown
        store = changed or (lambda value: self.set(**{param.name: value}))
        return {
            "label": param.label,
            "help": param.help or None,
            "key": key,
            "on_change": lambda: store(st.session_state[key]),
        }

    def toggle(self, param: Flag, **settings: Any) -> None:
        st.toggle(**self._widget(param, self[param.name]) | settings)

    def select(self, param: Choice, **settings: Any) -> None:
        widget = self._widget(param, self[param.name]) | settings
        st.selectbox(options=list(param.options), format_func=param.options.__getitem__, **widget)

    def segments(self, param: Choice, **settings: Any) -> None:
        st.segmented_control(
            options=list(param.options),
            format_func=param.options.__getitem__,
            required=True,
            label_visibility="collapsed",
            **self._widget(param, self[param.name]) | settings,
        )

    def slider(self, param: Number, **settings: Any) -> None:
        value = self[param.name]
        widget = self._widget(param, value) | settings
        # Two stops with the same label would be taken for one.
        others = tuple(step for step in param.steps if number(step) != number(value))
        st.select_slider(options=with_stop(others, value), format_func=number, **widget)

    def decades(self, param: Numbers) -> None:
        def changed(ends: tuple[int, int]) -> None:
            low = min(ends[0], int(param.each.steps[-1]) - 1)
            self.set(**{param.name: (low, max(ends[1], low + 1))})

        st.select_slider(
            options=param.each.steps,
            value=param.default,
            format_func=lambda power: number(10.0**power),
            **self._widget(param, self[param.name], changed),
        )

    def whole_number(self, param: Number, **settings: Any) -> None:
        widget = self._widget(param, self[param.name]) | settings
        st.number_input(min_value=int(param.steps[0]), max_value=int(param.steps[-1]), **widget)

    def typed(self, param: Param, suffix: str = "") -> None:
        """A text box. Its help, which says what is allowed, is shown if the text is refused."""

        def changed(text: str) -> None:
            if not self.set_from_text(param.name, text):
                st.session_state["refused"] = param.name

        st.text_input(**self._widget(param, param.write(self[param.name]), changed, suffix))
        if st.session_state.get("refused") == param.name:
            del st.session_state["refused"]
            st.warning(f"That was not understood, so the last value stays. {param.help}")
