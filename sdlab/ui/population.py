"""A table or a typed spectrum as Σ and signal. A visitor's own stay in their session."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache

import streamlit as st

from sdlab.analysis.examples import EXAMPLES, example_table
from sdlab.analysis.prepared import PreparedTable, prepare_table
from sdlab.analysis.split import Split
from sdlab.errors import InputError
from sdlab.jobs import turn
from sdlab.models.choice import ModelChoice
from sdlab.scenarios import table_sentences
from sdlab.scenarios.own import OwnPopulation
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.simulated import decomposition_work
from sdlab.scenarios.table_population import TablePopulation, table_population
from sdlab.scenarios.typed_spectrum import file_as_text, typed_population
from sdlab.tables import Plan, plan_columns
from sdlab.ui import live, progress, shell
from sdlab.ui.data.session import recall, remember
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


def _example_plan(name: str) -> Plan:
    return plan_columns(example_table(name), EXAMPLES[name].target, task=EXAMPLES[name].task)


@cache
def _example(name: str) -> TablePopulation:
    table, plan = example_table(name), _example_plan(name)
    return table_population(prepare_table(table, plan, Split(), ModelChoice()))


def _open_table() -> TablePopulation | str:
    """Or the reason that there is none."""
    prepared: PreparedTable | None = recall("prepared")
    if prepared is None:
        return "No table is open on the data page. A reload closes it, and a link never carries it."

    def compute() -> TablePopulation | str:
        work = decomposition_work(prepared.plan.n_rows, len(prepared.encoder.names))
        with progress.bar(st.empty()) as report, turn(work, lambda: report(0.0, "Waiting")):
            report(0.0, "Finding the table's Σ and signal", now=work > 1e10)
            try:
                found = table_population(prepared)
                reserve(found, found.X.nbytes + found.residuals.nbytes, found.name)
            except InputError as error:
                return shell.without_flags(str(error))
        return found

    return remember("population", prepared, compute)


def theory_link(prepared: PreparedTable) -> None:
    """The one click from a table to its theory. It must be the session's step "prepared"."""
    query, name = {"covariance": "table", "simulation": "1"}, prepared.train.table.name[:-4]
    if name in EXAMPLES and prepared.train.table is example_table(name):
        plan, usual = prepared.plan, _example_plan(name)
        same = (plan.roles, plan.task, len(prepared.train)) == (
            usual.roles,
            usual.task,
            usual.n_rows,
        )
        query |= {"table": name} if same and prepared.choice == ModelChoice() else {}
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
            self.fault = str(error)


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
                typed.fault = shell.without_flags(str(error))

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
