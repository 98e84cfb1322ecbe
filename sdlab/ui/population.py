"""A table or a typed spectrum as Σ and signal. A visitor's own stay in their session."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache

import streamlit as st

from sdlab.datasets.examples import EXAMPLES, example_fit, example_table
from sdlab.errors import InputError
from sdlab.jobs import decomposition_work, turn
from sdlab.scenarios import table_sentences
from sdlab.scenarios.own import OwnPopulation
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.table_population import TablePopulation, table_population
from sdlab.scenarios.typed_spectrum import file_as_text, typed_population
from sdlab.settings import Settings
from sdlab.study.fit import Fit
from sdlab.ui import live, progress, shell
from sdlab.ui.data.runner import open_fit
from sdlab.ui.data.session import remember
from sdlab.ui.memory import reserve
from sdlab.ui.params import Choice
from sdlab.ui.state import State, Values

COVARIANCES = {"table": "Your table", "typed": "Your own spectrum"}
TABLE = Choice(
    "table",
    "open",
    "Table",
    "Its covariance becomes Σ, and its least-squares fit the signal. A link can name an example, "
    "but holds nothing of your own table.",
    {"open": "The one open on the data page"} | {k: each.label for k, each in EXAMPLES.items()},
)
_STAND_IN = "diabetes"
_SAMPLE = "8, 4, 2, 1, 1, 0.5, 0.5, 0.25"


def own_of(values: Values) -> OwnPopulation | None:
    if values["covariance"] == "typed":
        return _typed().population or _sample()
    if values["covariance"] != "table":
        return None
    found = _open_table() if values["table"] == "open" else _example(values["table"])
    return _example(_STAND_IN) if isinstance(found, str) else found


def identity(model: Scenario) -> Hashable:
    """What a page's charts depend on besides its link."""
    return model.own.serial if model.own else ()


@cache
def _example(name: str) -> TablePopulation:
    return table_population(example_fit(name))


def _open_table() -> TablePopulation | str:
    """Or the reason that there is none."""
    try:
        with progress.bar(st.empty()) as report:
            fit = open_fit(report)
    except InputError as error:
        return f"The table on the data page cannot be used. {error.text}"
    if fit is None:
        return "No table is open on the data page. A reload closes it, and a link never carries it."

    def compute() -> TablePopulation | str:
        work = decomposition_work(fit.design.plan.n_rows, len(fit.design.encoder.names))
        with progress.bar(st.empty()) as report, turn(work, lambda: report(0.0, "Waiting")):
            report(0.0, "Finding the table's Σ and signal", now=work > 1e10)
            try:
                found = table_population(fit)
                reserve(found, found.X.nbytes + found.residuals.nbytes, found.name)
            except InputError as error:
                return error.text
        return found

    return remember("population", fit, compute)


def theory_link(fit: Fit) -> None:
    """The one click from the open table to its theory. An unchanged example gets a lasting link."""
    query = {"covariance": "table", "gamma": "own", "simulation": "1"}
    table = fit.design.train.table
    name = table.name.removesuffix(".csv")
    if name in EXAMPLES and table is example_table(name):
        usual = EXAMPLES[name].settings
        if fit.settings == Settings(target=usual.target, task=usual.task):
            query["table"] = name
    st.page_link(
        shell.script("theory"),
        label="See the theory for this table",
        icon=":material/arrow_forward:",
        query_params=query,
    )


@dataclass
class _Typed:
    eigenvalues: str = ""
    signal: str = ""
    population: OwnPopulation | None = None
    """The last that could be read."""
    fault: str = ""

    def read(self, eigenvalues: str, signal: str) -> None:
        self.eigenvalues, self.signal, self.fault = eigenvalues, signal, ""
        try:
            self.population = (
                typed_population(eigenvalues, signal) if eigenvalues or signal else None
            )
        except InputError as error:
            self.fault = error.text


def _typed() -> _Typed:
    typed: _Typed = st.session_state.setdefault("typed spectrum", _Typed())
    return typed


@cache
def _sample() -> OwnPopulation:
    return typed_population(_SAMPLE, "")


def controls(state: State, table: TablePopulation | None, gamma: float) -> None:
    """`gamma` is the lowest that is drawn."""
    if state["covariance"] == "typed":
        _spectrum_boxes()
    elif table:
        state.select(TABLE)
        if state["table"] == "open" and isinstance(reason := _open_table(), str):
            st.warning(f"{shell.text(reason)} **This is the example {EXAMPLES[_STAND_IN].label}.**")
        if limits := table_sentences.limits(table, gamma):
            live.faded("limits").warning(limits)


def _spectrum_boxes() -> None:
    typed, session = _typed(), st.session_state

    def edited() -> None:
        typed.read(session["typed_eigenvalues"].strip(), session["typed_signal"].strip())

    def uploaded() -> None:
        if file := session["typed_file"]:
            try:
                typed.read(*file_as_text(file.getvalue(), file.name))
            except InputError as error:
                typed.fault = error.text

    session["typed_eigenvalues"], session["typed_signal"] = typed.eigenvalues, typed.signal
    st.text_area(
        "Eigenvalues of Σ",
        height=68,
        placeholder=_SAMPLE,
        help="Positive numbers in any order, with decimal points. They never enter a link.",
        key="typed_eigenvalues",
        on_change=edited,
    )
    st.text_area(
        "Signal (optional)",
        height=68,
        help="β's coordinate along each of those eigenvectors, not its square. The SNR sets its "
        "length.",
        key="typed_signal",
        on_change=edited,
    )
    st.popover("Or upload them", icon=":material/upload:").file_uploader(
        "A table with a column “eigenvalue” and, if you like, a column “signal”",
        max_upload_size=1,
        key="typed_file",
        on_change=uploaded,
    )
    if typed.fault:
        st.error(f"{shell.text(typed.fault)} The chart has not changed.", icon=":material/error:")
    if not typed.population:
        st.caption(f"**The chart shows a sample spectrum:** {_SAMPLE}.")


def note(model: Scenario) -> None:
    """How a table is used, if there is one."""
    if table := model.table:
        st.caption(f"{shell.text(table.name)}: {table_sentences.description(table)}")
