"""Formulas and code, in a panel beside the chart. The page makes room for it: see style.css."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import streamlit as st

from sdlab.ui.frame import shell

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

_PANELS = ("formulas", "python")


def formulas(name: str, note: str = "") -> None:
    """A button for assets/formulas/<name>.md. `note` applies them to the chart on the page."""
    if box := _panel("formulas", "Formulas", ":material/function:"):
        if note:
            box.markdown(f"**For this chart.** {note}")
        box.markdown(shell.asset(f"formulas/{name}.md"))


def python(code: Callable[[], str]) -> None:
    if box := _panel("python", "Copy as Python", ":material/code:"):
        box.code(code(), language="python", wrap_lines=True)
        box.markdown(
            "`view.plot()` is then the chart, `view.numbers` its CSV as a data frame, and "
            "`print(view)` the sentence. `view.figures` has the sentence's figures by name, and "
            "`view.charts` every chart of this page."
        )
        box.caption(
            "It needs `pip install .` in sdlab's folder. If the code names a file, run it in the "
            "folder that holds that file."
        )


def _panel(name: str, label: str, icon: str) -> "DeltaGenerator | None":
    """Its button, and if it is open, the panel to fill. One is open at a time, on one page."""
    session = st.session_state
    if session.get("previous page") not in (None, session.get("current page")):
        session[name] = False

    def toggle() -> None:
        session.update(dict.fromkeys(_PANELS, False) | {name: not session.get(name)})

    st.button(label, icon=icon, key=f"open_{name}", on_click=toggle)
    if not session.get(name):
        return None
    box = st.container(key="side_panel")
    box.button("Close", icon=":material/close:", key="close_panel", on_click=toggle)
    return box
