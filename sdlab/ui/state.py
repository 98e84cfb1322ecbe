"""A page's state, kept equal in its widgets, the session and the URL.

Streamlit's own URL binding writes a widget's label into the link and cannot hold a value that
is not a slider stop or has no widget, so rewording a label would break links.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from sdlab.scenarios.scenario import with_stop
from sdlab.ui import components, shell
from sdlab.ui.params import Choice, Flag, Number, Numbers, Param
from sdlab.wording import number

Values = Mapping[str, Any]
_NOT_OURS = ("embed", "utm_")  # link parameters of Streamlit's, and of newsletters


@dataclass
class _Stored:
    values: dict[str, Any]
    ignored: list[str]
    """What the link held that could not be used. Shown until the first edit."""
    url: dict[str, str] = field(default_factory=dict)
    edited: bool = False


class State:
    def __init__(
        self, page: str, params: Iterable[Param], upgrade: Callable[[Values], Values] = dict
    ) -> None:
        """`upgrade` turns the values of an older kind of link into today's for the same view."""
        self.page = page
        self.params = {param.name: param for param in params}
        self.live_sliders: list[str] = []
        self.releases: dict[str, int] = st.session_state.setdefault("slider releases", {})
        """By slider, the browser's number for the last release that has been taken in."""
        url = st.query_params.to_dict()
        stored: _Stored | None = st.session_state.get(f"state of {page}")
        returning = not url and st.session_state.get("previous page") != page
        # The URL decides on a first visit, from a link and after Back; otherwise the widgets do.
        if stored is None or not (stored.edited or returning or url == stored.url):
            values, ignored = self._read(url)
            stored = _Stored(dict(upgrade(values)), ignored)
            st.session_state[f"state of {page}"] = stored
        self._stored = stored
        self._carry(arriving=returning and not stored.edited)
        stored.edited = False
        stored.url = {
            name: self.params[name].write(value)
            for name, value in stored.values.items()
            if value != self.params[name].default
        }
        if stored.url != url:
            st.query_params.from_dict(stored.url)
        self._notice = st.empty()
        self._show_ignored()

    def _carry(self, arriving: bool) -> None:
        """Pages open on different scenarios, so a setting travels only once it has been chosen."""
        chosen: dict[str, Any] = st.session_state.setdefault("carried settings", {})
        values = self._stored.values
        for name, param in self.params.items():
            if param.carried and arriving:
                values[name] = chosen.get(name, values[name])
            elif param.carried and (name in chosen or values[name] != param.default):
                chosen[name] = values[name]

    def _read(self, url: dict[str, str]) -> tuple[dict[str, Any], list[str]]:
        values = {name: param.default for name, param in self.params.items()}
        ignored = []
        for name, text in url.items():
            try:
                values[name] = self.params[name].parse(text)
            except (KeyError, ValueError):
                if not name.startswith(_NOT_OURS):
                    ignored.append(f"{name}={text}")
        return values, ignored

    def ignore(self, name: str) -> None:
        """Drop a value from the link that the rest of the state leaves no use for."""
        stored, param = self._stored, self.params[name]
        stored.ignored.append(f"{name}={param.write(self[name])}")
        stored.values[name] = param.default
        del stored.url[name], st.query_params[name]
        self._show_ignored()

    def _show_ignored(self) -> None:
        if ignored := self._stored.ignored:
            parts = [shell.text(part[:40] + "…" * (len(part) > 40)) for part in ignored[:5]]
            more = f" and {len(ignored) - 5} more" if len(ignored) > 5 else ""
            self._notice.info(
                f"Ignored in the link, as this page cannot use it: {', '.join(parts)}{more}.",
                icon=":material/link_off:",
            )

    @property
    def values(self) -> Values:
        return self._stored.values

    @property
    def edited(self) -> bool:
        """Whether a control has changed since the page last ran."""
        return self._stored.edited

    def __getitem__(self, name: str) -> Any:
        return self._stored.values[name]

    def set(self, **values: Any) -> None:
        """For callbacks, which run before the page does."""
        self._stored.values |= values
        self._stored.edited, self._stored.ignored = True, []

    def reset(self, **values: Any) -> None:
        self.set(**self._read({})[0] | values)

    def set_from_text(self, name: str, text: str) -> bool:
        try:
            self.set(**{name: self.params[name].parse(text)})
        except ValueError:
            return False
        return True

    def widget_key(self, param: Param, suffix: str = "") -> str:
        """Where the session holds the value of that parameter's widget."""
        return f"{self.page}_{param.name}{suffix}"

    def _widget(
        self,
        param: Param,
        shown: Any,
        changed: Callable[[Any], object] | None = None,
        suffix: str = "",
    ) -> dict[str, Any]:
        key = self.widget_key(param, suffix)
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

    def segments(
        self, param: Choice, on_choice: Callable[[str], None] | None = None, suffix: str = ""
    ) -> None:
        """`on_choice` gets the chosen option. Without one, the option is stored in the state."""

        def changed(option: str | None) -> None:
            if option is None:  # a browser that has only just drawn the control may report that
                return
            if on_choice:
                on_choice(option)
            else:
                self.set(**{param.name: option})

        st.segmented_control(
            options=list(param.options),
            format_func=param.options.__getitem__,
            required=True,
            label_visibility="collapsed",
            **self._widget(param, self[param.name], changed, suffix),
        )

    def slider(
        self,
        param: Number,
        value: float | None = None,
        *,
        live: bool = True,
        best: float | None = None,
        **settings: Any,
    ) -> None:
        """A slider over `param.steps`, standing at `value` if that is not the state's own.

        If it is `live`, the charts that the page gives to `live.follow` move with it. A typed value
        must suit the page's parameter of that name, or with a `value`, lie within these steps.
        `best` is a stop to mark.
        """
        key, name = f"slider_{param.name}", param.name
        limits = self.params[name] if value is None else param
        at = self[name] if value is None else value
        assert isinstance(limits, Number)

        def released() -> None:
            if not (release := st.session_state[key].get("release")):
                return
            self.releases[name] = release["number"]
            try:
                self.set(**{name: limits.parse(release["value"].replace("−", "-"))})
            except ValueError:
                self.set()
                st.session_state["refused"] = name

        # The value takes the place of a stop that would have the same label.
        stops = with_stop(tuple(step for step in param.steps if number(step) != number(at)), at)
        data = {
            "name": name,
            "label": param.label,
            "help": param.help,
            "stops": [{"value": param.write(stop), "words": number(stop)} for stop in stops],
            "value": param.write(at),
            "best": None if best is None else param.write(best),
            "plays": live,
            "released": self.releases.get(name),
        }
        components.mount("slider", key=key, data=data, on_release_change=released, **settings)
        self.live_sliders += [name] * live
        self._explain_refusal(name, f"Type {limits.allowed()}, without commas.")

    def decades(self, param: Numbers) -> None:
        def changed(ends: tuple[float, float]) -> None:
            low = min(ends[0], param.each.steps[-1] - 1)
            self.set(**{param.name: (low, max(ends[1], low + 1))})

        # A link may give ends between the stops. Stops with the same label make way for them.
        stops = {number(10.0**power): power for power in (*param.each.steps, *self[param.name])}

        # The slider holds two values only if it is given two. Giving it a value through the
        # session as well would be logged as a fault, so new ends make a new slider.
        ends = self[param.name]
        key = self.widget_key(param, f"_{param.write(ends)}")
        st.select_slider(
            param.label,
            sorted(stops.values()),
            ends,
            format_func=lambda power: number(10.0**power),
            key=key,
            help=param.help,
            on_change=lambda: changed(st.session_state[key]),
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
        self._explain_refusal(param.name, param.help)

    def _explain_refusal(self, name: str, advice: str) -> None:
        if st.session_state.get("refused") == name:
            del st.session_state["refused"]
            st.warning(f"That was not understood, so the last value stays. {advice}")
