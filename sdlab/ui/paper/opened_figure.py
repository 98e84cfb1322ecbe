"""The heading of a page that shows one of the paper's figures, and the ways to and from it."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from sdlab.research.paper_figures import PANELS, Panel, panels_of
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State

GALLERY = {"data": "none"}
"""The link to the gallery itself: an empty query would bring back the figure that was last open."""


def _values(state: State, panel: Panel) -> dict[str, Any]:
    return {name: state.params[name].parse(text) for name, text in panel.query.items()}


def way_in(state: State, panel: Panel, label: str, icon: str = ":material/arrow_forward:") -> None:
    if panel.view.page != state.page:
        shell.link(panel.view.page, label, panel.query, icon)
        return
    # A link to the page that is open would not change the browser's address.
    st.button(
        label,
        f"figure_{panel.name}",
        icon=icon,
        type="tertiary",
        on_click=lambda: state.reset(**_values(state, panel)),
    )


def way_back(state: State) -> None:
    label, icon = "All figures", ":material/arrow_back:"
    if state.page == "paper":
        st.button(label, icon=icon, type="tertiary", on_click=state.reset)
    else:
        shell.link("paper", label, GALLERY, icon)


def heading(state: State) -> None:
    """For the figure that the link names, if any."""
    if panel := PANELS.get(state["figure"]):
        defaults = {name: each.default for name, each in state.params.items()}
        heading_of(state, panel, changed=state.values != defaults | _values(state, panel))


def heading_of(state: State, panel: Panel, changed: bool, found: Sequence[str] = ()) -> None:
    """`found` are differences from the paper that only the data could show."""
    figure = panel.figure
    which = f", {panel.label}" if len(figure.views) > 1 else ""
    with st.container(border=True, gap=None, key="figure_heading"):
        with st.container(horizontal=True, vertical_alignment="center"):
            name = f"Figure {figure.number}{which}{', with your changes' if changed else ''}"
            st.markdown(f"**{name}.** {shell.text(figure.claim)}", width="stretch")
            if changed:
                way_in(state, panel, "Restore", ":material/undo:")
            for other in panels_of(figure):
                if other.name != panel.name:
                    way_in(state, other, other.label)
            way_back(state)
        if found:
            st.markdown(f"**Unlike the paper:** {shell.text(' '.join(found))}")
        if figure.differences:
            st.caption(f"How it differs: {shell.text(' '.join(figure.differences))}")
