"""The paper's experiments on public data: a tab of the data page, and their figures."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import streamlit as st

from sdlab.datasets.recipes import RECIPES, Recipe
from sdlab.datasets.replication import Replication, replicate
from sdlab.errors import InputError
from sdlab.jobs import HEAVY_WORK, burst
from sdlab.progress import Progress
from sdlab.study.fit import Fit
from sdlab.tables import Table
from sdlab.ui import chart, gallery, population, shell
from sdlab.ui.data.notes import show_notes
from sdlab.ui.data.runner import set_open_table
from sdlab.ui.data.session import Upload, remember
from sdlab.ui.params import Choice, Flag, Number
from sdlab.ui.state import State
from sdlab.views import paper as views

T = TypeVar("T")

DATA = Choice("data", "none", options={"none": ""} | {k: r.label for k, r in RECIPES.items()})
SHOW = Choice(
    "show",
    "risk",
    "Figure",
    "",
    {
        "risk": "Risks",
        "constrained": "ξ in [0, 1]",
        "rounds": "Two rounds",
        "shares": "Several shares",
        "accuracy": "Accuracy",
    },
)
SHARE = Number(
    "share", 0, "Rows for training (%)", "The other rows are the test set.", tuple(range(96))
)
"""The default stands for the recipe's own."""
KERNEL = Flag(
    "kernel", False, "Gaussian kernel", "With the median bandwidth. It can take a minute."
)
PARAMS = (DATA, SHOW, SHARE, KERNEL)

_VIEWS = {
    "risk": views.risks,
    "constrained": views.constrained,
    "rounds": views.two_rounds,
    "accuracy": views.accuracy,
}


def paper_tab(file: Upload | None, progress: Progress) -> None:
    st.markdown(
        "**Rebuild a figure from the paper.** Download its data, drop the file into the sidebar "
        "just as it comes, and apply the recipe."
    )
    columns = st.columns(len(RECIPES), border=True)
    for column, (name, recipe) in zip(columns, RECIPES.items(), strict=True):
        with column:
            _what_to_bring(recipe)
            if st.button(f"Apply {recipe.label}", disabled=not file):
                st.switch_page(shell.script("paper"), query_params=gallery.first_view(name).query)
    st.page_link(
        shell.script("paper"),
        label="All of its figures",
        icon=":material/arrow_forward:",
        query_params=gallery.LINK,
    )


def _what_to_bring(recipe: Recipe) -> None:
    st.markdown(f"**{recipe.label}**, {recipe.credit}. [Download]({recipe.url})")
    if recipe.width:
        st.caption(f"Bring `{recipe.file}`, or the zip archive that holds it. {recipe.steps}")
    else:
        st.caption(
            f"Bring {shell.text(recipe.file)}, which `scripts/image_features.py` makes from "
            f"folders of images. {recipe.steps}"
        )


def experiment(state: State, file: Upload | None, progress: Progress) -> None:
    recipe = RECIPES[state["data"]]
    absent = "shares" if recipe.settings.task == "classification" else "accuracy"
    if state["show"] == absent:
        state.ignore("show")
    share = state["share"] or round(100 * (recipe.settings.train_share or 1))
    with st.sidebar:
        if recipe.shares and state["show"] != "shares":
            state.slider(replace(SHARE, steps=SHARE.steps[1:]), share, live=False)
        state.toggle(KERNEL)
        st.button("All figures", icon=":material/arrow_back:", on_click=state.reset)
    try:
        table = _read(file, recipe, progress) if file else None
    except InputError as error:
        table = None
        st.warning(shell.text(error.text), icon=":material/warning:")
    if table is None:
        st.info("This figure needs a public file. Drop it into the sidebar, just as it comes.")
        _what_to_bring(recipe)
        return

    state.segments(replace(SHOW, options={k: v for k, v in SHOW.options.items() if k != absent}))
    (charts, text), fit = _figure(recipe, table, share / 100, state, progress)
    rows = "" if state["show"] == "shares" else f"n = {len(fit.design.train):,} training rows and "
    st.markdown(
        f"**{recipe.label}, {fit.label}: on the test rows, with {rows}"
        f"p = {len(fit.design.encoder.names)} features.**"
    )
    columns = st.columns([5, 3][: len(charts)], gap="medium")
    for column, (name, figure) in zip(columns, charts.items(), strict=True):
        with column:
            chart.show(figure, name)
    st.markdown(text)
    with st.container(horizontal=True):
        population.theory_link(fit)
        st.page_link(
            shell.script("extensions"),
            label="More rounds on this table",
            icon=":material/arrow_forward:",
            query_params={"source": "test", "scheme": "both"},
        )
    show_notes([note for note in fit.design.notes if "subsample" in note.text])


def _read(file: Upload, recipe: Recipe, progress: Progress) -> Table:
    return remember(
        "paper table",
        (file, recipe),
        lambda: recipe.read(file.content, file.name, lambda done: progress(done, "Reading")),
    )


def _figure(
    recipe: Recipe, table: Table, share: float, state: State, progress: Progress
) -> tuple[views.Shown, Fit]:
    kernel, show = state["kernel"], state["show"]

    def fitted(share: float) -> Replication:
        return replicate(recipe, table, share, kernel, progress)

    def in_turn(compute: Callable[[], T]) -> T:
        waiting = partial(progress, 0.0, "Waiting for another visitor's computation")
        with burst(2 * HEAVY_WORK, waiting), st.spinner("Scoring the test rows"):
            return compute()

    def draw() -> views.Shown:
        if show == "shares":
            return views.by_share({each: fitted(each).test for each in recipe.shares})
        return _VIEWS[show](result)

    result = remember("replication", (table, share, kernel), lambda: in_turn(lambda: fitted(share)))
    set_open_table(result, lambda runner: result.fit)
    return remember("paper figure", (result, show), lambda: in_turn(draw)), result.fit
