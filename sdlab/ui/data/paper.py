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
from sdlab.research import paper_figures
from sdlab.research.params import Choice, Flag, Number
from sdlab.research.shared_params import figure_param
from sdlab.scenarios.sentences import curvature_sentence, wins
from sdlab.settings import Settings
from sdlab.study.preparing.fit import Fit
from sdlab.study.preparing.reading import Tables
from sdlab.study.runner import Runner
from sdlab.study.steps import fit_of
from sdlab.tables import Table
from sdlab.ui.data.notes import show_notes
from sdlab.ui.data.runner import TableInUse, set_open_table
from sdlab.ui.data.session import Stage, Upload, remember, upload, uploaded
from sdlab.ui.drawing import chart, panel
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State
from sdlab.ui.paper import opened_figure
from sdlab.ui.research import population
from sdlab.views import paper as views
from sdlab.wording import unbroken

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
PARAMS = (DATA, SHOW, SHARE, KERNEL, figure_param("paper"))

_VIEWS = {
    "risk": views.risks,
    "constrained": views.constrained,
    "rounds": views.two_rounds,
    "accuracy": views.accuracy,
}
_TITLES = {
    "risk": "Ridge's error on the test rows, before and after distilling",
    "constrained": "The best weight, against the best within [0, 1]",
    "rounds": "One and two rounds of distilling, on the test rows",
    "shares": "Distilling with several shares of the rows for training",
    "accuracy": "Accuracy on the test rows, before and after distilling",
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
                st.switch_page(
                    shell.script("paper"), query_params=paper_figures.first_panel(name).query
                )
    shell.link("paper", "All of its figures", opened_figure.GALLERY)


def _what_to_bring(recipe: Recipe) -> None:
    st.markdown(f"**{recipe.label}**, {recipe.credit}. [Download]({recipe.url})")
    if recipe.width:
        st.caption(f"Bring `{recipe.file}`, or the zip archive that holds it. {recipe.steps}")
    else:
        st.caption(
            f"Bring {shell.text(recipe.file)}, which `scripts/image_features.py` makes from "
            f"folders of images. {recipe.steps}"
        )


def files_open() -> list[str]:
    """The recipes that have a file of their own. Each keeps it while the others are used."""
    return [name for name in RECIPES if uploaded(f"public_{name}")]


def experiment(state: State, progress: Progress) -> None:
    recipe = RECIPES[state["data"]]
    absent = "shares" if recipe.settings.task == "classification" else "accuracy"
    if state["show"] == absent:
        state.ignore("show")
    share = state["share"] or round(100 * (recipe.settings.train_share or 1))
    top = st.container()
    file = _file_for(state["data"])
    table = _table(state["data"], progress)
    if file is None or table is None:
        with top:
            _heading(state, None)
        return
    with st.sidebar:
        if recipe.shares and state["show"] != "shares":
            state.slider(replace(SHARE, steps=SHARE.steps[1:]), share, live=False)
        state.toggle(KERNEL)

    state.segments(replace(SHOW, options={k: v for k, v in SHOW.options.items() if k != absent}))
    (charts, text), result = _figure(recipe, table, share / 100, state, progress)
    with top:
        _heading(state, result)
    fit = result.fit
    _share_with_other_pages(recipe, file, table, fit.settings)
    rows = "" if state["show"] == "shares" else f"n = {len(fit.design.train):,} training rows and "
    settings = (
        f"{recipe.label}, {fit.label}, with {rows}p = {len(fit.design.encoder.names)} features."
    )
    columns = st.columns([5, 3][: len(charts)], gap="medium")
    for column, (name, figure) in zip(columns, charts.items(), strict=True):
        with column:
            chart.draw(figure.for_download(_TITLES[state["show"]], settings, text), name)
            if len(charts) > 1:
                with st.container(horizontal=True):
                    chart.tools(figure, name)
    st.markdown(unbroken(text))
    st.caption(settings)
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(charts) == 1:
            chart.tools(charts["paper"], "paper")
        population.theory_link(fit)
        shell.link("extensions", "More rounds on this table", {"source": "test", "scheme": "both"})
        panel.formulas(
            "theory", curvature_sentence(result.optima) if state["show"] == "risk" else ""
        )
    show_notes([note for note in fit.design.notes if "subsample" in note.text])


def _heading(state: State, result: Replication | None) -> None:
    """The controls can turn one figure into another, so the link's figure only breaks a tie."""

    def is_shown(each: paper_figures.Panel) -> bool:
        query = {"show": "risk", "kernel": "0"} | each.view.query
        names = ("data", "show", "kernel")
        return all(query.get(name) == state.params[name].write(state[name]) for name in names)

    shown = {name: each for name, each in paper_figures.PANELS.items() if is_shown(each)}
    if not shown:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"**{_TITLES[state['show']]}.** The paper has no such figure for this data."
            )
            opened_figure.way_back(state)
        return
    chosen = shown.get(state["figure"]) or next(iter(shown.values()))
    own_share = round(100 * (RECIPES[state["data"]].settings.train_share or 1))
    changed = (state["share"] or own_share) != int(chosen.view.query.get("share", own_share))
    found = _differences(chosen, result) if result else []
    opened_figure.heading_of(state, chosen, changed and state["show"] != "shares", found)


def _differences(shown: paper_figures.Panel, result: Replication) -> list[str]:
    """Those that depend on the visitor's file, or on what was found in it."""
    number, data, found = shown.figure.number, shown.view.query["data"], []
    classes = len(result.fit.design.encoder.classes or ())
    if data == "cifar" and classes not in {2: (10,), 13: (100,), 14: (10, 100)}[number]:
        wanted = {2: "CIFAR-10", 13: "CIFAR-100", 14: "CIFAR-10 and CIFAR-100"}[number]
        found.append(f"This file has {classes} classes, but Figure {number} is of {wanted}.")
    if number in (2, 3) and wins(result.optima) != paper_figures.CURVATURE_TABLE[data]:
        reason = paper_figures.WHY_THE_TEST_DIFFERS.get(data, "")
        ours, theirs = ("holds", "fails") if wins(result.optima) else ("fails", "holds")
        found.append(
            f"The curvature test of whether distilling beats the best ridge {ours} here, "
            f"where the paper's table says that it {theirs}. {reason}"
        )
    return found


def _share_with_other_pages(recipe: Recipe, file: Upload, table: Table, settings: Settings) -> None:
    """They get the table as `sdlab.tune` fits it, so that the Python which they print agrees."""

    def find_fit(runner: Runner) -> Fit:
        member = recipe.member_in(file.content, file.name)
        return fit_of(Tables(table), settings.changed(member=member), runner)

    set_open_table((table, settings), TableInUse(file.name, find_fit))


def _file_for(name: str) -> Upload | None:
    """From the recipe's own file box, or else the data page's."""
    return uploaded(f"public_{name}") or uploaded("table")


def _table(name: str, progress: Progress) -> Table | None:
    """Without a file that holds it, ask for the file."""
    recipe, key = RECIPES[name], f"public_{name}"
    file = _file_for(name)
    found = _read(file, name, progress) if file else None
    if not isinstance(found, Table):
        if found:
            whose = "" if uploaded(key) else "The data page has another file open. "
            st.warning(whose + shell.text(found), icon=":material/warning:")
        st.info("This figure needs a public file. Drop it in below, just as it comes.")
        _what_to_bring(recipe)
    with st.sidebar if isinstance(found, Table) else st.container():
        help = "It stays open for other figures, in this server's memory, and only you see it."
        upload(f"The file for {recipe.label}", key, help, Stage.STUDY)
    return found if isinstance(found, Table) else None


def _read(file: Upload, name: str, progress: Progress) -> Table | str:
    """Or what is wrong with the file."""

    def read() -> Table | str:
        try:
            return RECIPES[name].read(
                file.content, file.name, lambda done: progress(done, "Reading")
            )
        except InputError as error:
            return error.text

    return remember(f"table of {name}", file, read)


def _figure(
    recipe: Recipe, table: Table, share: float, state: State, progress: Progress
) -> tuple[views.Shown, Replication]:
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
    return remember("paper figure", (result, show), lambda: in_turn(draw)), result
