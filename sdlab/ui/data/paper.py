"""The data page's tab for the paper's experiments."""

import streamlit as st

from sdlab.analysis.experiments import RECIPES, Recipe, Replication, replicate
from sdlab.analysis.prepared import Progress
from sdlab.charts.style import Size
from sdlab.jobs import HEAVY_WORK, burst
from sdlab.scenarios import sentences
from sdlab.ui import chart
from sdlab.ui.data.results import show_notes
from sdlab.ui.data.session import Upload, remember
from sdlab.views.study import replication_chart
from sdlab.wording import number


def paper_tab(file: Upload | None, progress: Progress) -> None:
    def apply(name: str) -> None:
        st.session_state["recipe"] = (file and file.id, name)

    applied, name = st.session_state.get("recipe", (None, ""))
    if file and applied == file.id:
        _figure(file, RECIPES[name], progress)
        return
    st.markdown(
        "**Rebuild a figure from the paper.** Download its data, drop the file into the sidebar "
        "just as it comes, and apply the recipe."
    )
    for column, (name, recipe) in zip(st.columns(3, border=True), RECIPES.items(), strict=True):
        column.markdown(f"**{recipe.label}**, {recipe.credit}. [Download from UCI]({recipe.url})")
        column.caption(f"`{recipe.file}`: {recipe.steps}")
        column.button(f"Apply {recipe.label}", disabled=not file, on_click=apply, args=(name,))


def _figure(file: Upload, recipe: Recipe, progress: Progress) -> None:
    with st.sidebar:
        usual = round(100 * recipe.split.train_share)
        help = f"The paper trains on {usual}%. The other rows are the test set."
        share = st.slider(
            "Share for training",
            1,
            95,
            usual,
            format="%d%%",
            help=help,
            key=f"share_{recipe.file}",
            persist_state="session",
        )
        kernel = st.toggle(
            "Gaussian kernel",
            help="With the median bandwidth. It can take a minute.",
            key=f"kernel_{recipe.file}",
            persist_state="session",
        )
        st.button("Choose another recipe", on_click=lambda: st.session_state.pop("recipe"))

    table = remember(
        "paper table",
        (file, recipe),
        lambda: recipe.read(file.content, file.name, lambda done: progress(done, "Reading")),
    )

    def compute() -> Replication:
        with burst(
            2 * HEAVY_WORK, lambda: progress(0.0, "Waiting for another visitor's computation")
        ):
            return replicate(recipe, table, share / 100, kernel, progress)

    result = remember("replication", (table, share, kernel), compute)
    prepared, optima = result.prepared, result.optima
    st.markdown(
        f"**{recipe.label}, {prepared.label}: "
        f"test risk with n = {len(prepared.train):,} training rows and "
        f"p = {len(prepared.encoder.names)} features.**"
    )
    figure = replication_chart(result, Size(470))
    chart.draw(figure, "paper")
    st.markdown(
        f"Best ridge: {number(optima.ridge.risk, 5)} at λ = {number(optima.ridge.lam)}. "
        f"Best distilled: {number(optima.distilled.risk, 5)} at λ = {number(optima.distilled.lam)}"
        f", both chosen on the test rows. **{sentences.curvature_sentence(optima)}**"
    )
    with st.container(horizontal=True):
        chart.tools(figure, "paper")
    show_notes([note for note in prepared.notes if "subsample" in note.text])
