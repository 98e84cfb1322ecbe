"""A page's state: its values, and the widgets that show and change them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import streamlit as st

from sdlab.charts.style import Chart
from sdlab.research.params import Choice, Flag, Number, Numbers, Param, Values
from sdlab.research.shared_params import ZOOM
from sdlab.scenarios.scenario import with_stop
from sdlab.ui.frame import components, editions
from sdlab.ui.frame.link import LinkedValues
from sdlab.wording import number


def current_state() -> "State":
    """That of the page which is being drawn."""
    state: State = st.session_state["current state"]
    return state


class State(LinkedValues):
    def __init__(
        self, page: str, params: Iterable[Param], upgrade: Callable[[Values], Values] = dict
    ) -> None:
        """Every page has the parameter `zoom`, besides its own."""
        super().__init__(page, (*params, ZOOM), upgrade)
        self.live_sliders: list[str] = []
        self.releases: dict[str, int] = st.session_state.setdefault("slider releases", {})
        """By slider, the browser's number for the last release that has been taken in."""
        st.session_state["current state"] = self

    def zoom_on(self, chart: Chart) -> tuple[float, ...]:
        """The link's zoom for that chart. It ends when another kind of axis takes over."""
        if (symbol := chart.zoom_symbol) is None:
            return ()
        last = st.session_state.get(f"axis of {self.page}", symbol)
        st.session_state[f"axis of {self.page}"] = symbol
        if self["zoom"] and last != symbol and not self.from_link:
            self.drop("zoom")
        elif self["zoom"] and not chart.reaches(*self["zoom"]):
            self.ignore("zoom")
        return tuple(self["zoom"])

    def _widget(
        self,
        param: Param,
        shown: Any,
        on_edit: Callable[[Any], object] | None = None,
        **edition: Any,
    ) -> dict[str, Any]:
        """Without `on_edit`, a new value is stored in the state."""
        store = on_edit or (lambda value: self.set(**{param.name: value}))
        words = {"label": param.label, "help": param.help or None}
        return words | editions.widget(f"{self.page}_{param.name}", shown, store, **edition)

    def toggle(
        self,
        param: Flag,
        shown: bool | None = None,
        on_edit: Callable[[bool], object] | None = None,
    ) -> None:
        """A switch that is no parameter itself needs `shown` and `on_edit`."""
        st.toggle(**self._widget(param, self[param.name] if shown is None else shown, on_edit))

    def select(
        self,
        param: Choice,
        on_choice: Callable[[str], object] | None = None,
        shown: str | None = None,
        **settings: Any,
    ) -> None:
        """`shown` is the option that is drawn, if that may differ from the state's."""
        options = tuple(param.options)
        widget = (
            self._widget(param, shown or self[param.name], on_choice, options=options) | settings
        )
        st.selectbox(options=options, format_func=param.options.__getitem__, **widget)

    def segments(
        self,
        param: Choice,
        on_choice: Callable[[str], object] | None = None,
        shown: str | None = None,
    ) -> None:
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
            wrap=True,
            label_visibility="collapsed",
            **self._widget(param, shown or self[param.name], changed, options=tuple(param.options)),
        )

    def radio(
        self, param: Number, choices: Sequence[str], chosen: int, on_choice: Callable[[int], object]
    ) -> None:
        """The choices are counted from 1, and 0 leaves all of them open."""
        options = range(1, len(choices) + 1)
        shown = chosen if chosen in options else None
        st.radio(
            options=options,
            index=None,
            format_func=lambda choice: choices[choice - 1],
            label_visibility="collapsed",
            **self._widget(param, shown, lambda new: on_choice(new or 0), options=tuple(choices)),
        )

    def slider(
        self,
        param: Number,
        value: float | None = None,
        *,
        live: bool = True,
        best: float | None = None,
        on_release: Callable[[float], None] | None = None,
        belongs_to: Sequence[str] = (),
        **settings: Any,
    ) -> None:
        """A slider over `param.steps`, standing at `value` if that is not the state's own.

        If it is `live`, the charts that the page gives to `live.follow` move with it. A typed value
        must suit the page's parameter of that name, or with a `value`, lie within these steps.
        `best` is a stop to mark. `on_release` is told each value that the slider is left at.
        If one of the parameters that it `belongs_to` changes, a move that is under way is dropped.
        """
        key, name = f"slider_{param.name}", param.name
        limits = self.params[name] if value is None else param
        at = self[name] if value is None else value
        assert isinstance(limits, Number)

        def owner() -> str:
            return ",".join(str(self.values.get(each)) for each in belongs_to)

        def released() -> None:
            if not (release := st.session_state[key].get("release")):
                return
            self.releases[name] = release["number"]
            if release.get("owner", "") != owner():
                self.set()  # or the outdated address that came with it would decide
                return
            try:
                self.set(**{name: limits.parse(release["value"].replace("−", "-"))})
            except ValueError:
                self.set()
                st.session_state["refused"] = name
            else:
                if on_release:
                    on_release(self[name])

        # The value takes the place of a stop that would have the same label.
        words = param.spoken
        stops = with_stop(tuple(step for step in param.steps if words(step) != words(at)), at)
        data = {
            "name": name,
            "owner": owner(),
            "label": param.label,
            "help": param.help,
            "stops": [{"value": param.write(stop), "words": words(stop)} for stop in stops],
            "value": param.write(at),
            "best": None if best is None else param.write(best),
            "plays": live,
            "released": self.releases.get(name),
        }
        components.mount("slider", key=key, data=data, on_release_change=released, **settings)
        if live:
            self.live_sliders.append(name)
        self._explain_refusal(name, f"Type {limits.allowed()}, without commas.")

    def decades(self, param: Numbers) -> None:
        def changed(ends: tuple[float, float]) -> None:
            low = min(ends[0], param.each.steps[-1] - 1)
            self.set(**{param.name: (low, max(ends[1], low + 1))}, zoom=ZOOM.default)

        # A link may give ends between the stops. Stops with the same label make way for them.
        ends = self[param.name]
        stops = {number(10.0**power): power for power in (*param.each.steps, *ends)}
        # The slider holds two values only if it is given two, and so new ends make a new slider.
        st.select_slider(
            options=sorted(stops.values()),
            value=ends,
            format_func=lambda power: number(10.0**power),
            **self._widget(param, ends, changed, options=ends, takes_value=True),
        )

    def whole_number(self, param: Number) -> None:
        widget = self._widget(param, self[param.name])
        st.number_input(min_value=int(param.steps[0]), max_value=int(param.steps[-1]), **widget)

    def typed(self, param: Param) -> None:
        """A text box. Its help, which says what is allowed, is shown if the text is refused."""

        def changed(text: str) -> None:
            if not self.set_from_text(param.name, text):
                st.session_state["refused"] = param.name

        st.text_input(**self._widget(param, param.write(self[param.name]), changed))
        self._explain_refusal(param.name, param.help)

    def _explain_refusal(self, name: str, advice: str) -> None:
        if st.session_state.get("refused") == name:
            del st.session_state["refused"]
            st.warning(f"That was not understood, so the last value stays. {advice}")
