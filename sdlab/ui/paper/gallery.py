"""The gallery: a card for each of the paper's figures."""

import base64
from collections.abc import Collection
from functools import cache

import streamlit as st

from sdlab.datasets.recipes import RECIPES
from sdlab.research import paper_figures
from sdlab.research.paper_figures import Figure
from sdlab.resources import ASSETS
from sdlab.ui.frame import components, shell
from sdlab.ui.frame.state import State
from sdlab.ui.paper import opened_figure

_CARD_WIDTH = 300


def show(state: State, files_open: Collection[str]) -> None:
    """`files_open` names the recipes whose file the visitor has brought."""
    st.markdown("**The paper's figures, each redrawn by sdlab with its authors' settings.**")
    st.caption(f"{shell.asset('credit.md')} Figures 1, 7 and 9 are drawings.")
    st.subheader("Theory and simulation", anchor=False)
    _cards(state, paper_figures.SYNTHETIC)
    st.subheader("On public data, which you bring", anchor=False)
    sources = (
        f"[{recipe.label}]({recipe.url}){' (open)' if name in files_open else ''}"
        for name, recipe in RECIPES.items()
    )
    st.caption(
        f"A figure asks for its file, which then stays open for the others: {', '.join(sources)}. "
        "The picture for Figure 13 is of CIFAR-10."
    )
    _cards(state, paper_figures.ON_DATA)
    components.mount("gallery", key="gallery")


def _cards(state: State, shown: tuple[Figure, ...]) -> None:
    with st.container(horizontal=True, key=f"cards_{shown[0].number}"):
        for figure in shown:
            key = f"card_{figure.number}"
            with st.container(border=True, width=_CARD_WIDTH, gap="xsmall", key=key):
                picture = _thumbnail(figure.number)
                st.image(picture, width="stretch", alt=f"A sketch of Figure {figure.number}")
                st.markdown(f"**Figure {figure.number}.** {shell.text(figure.claim)}")
                with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                    for panel in paper_figures.panels_of(figure):
                        opened_figure.way_in(state, panel, panel.label)


@cache
def _thumbnail(number: int) -> str:
    """As an address: given the file, Streamlit would convert it at every run."""
    content = (ASSETS / "thumbnails" / f"{number}.webp").read_bytes()
    return f"data:image/webp;base64,{base64.b64encode(content).decode()}"
