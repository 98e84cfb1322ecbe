"""A table or a typed spectrum as Σ and signal. A visitor's own stay in their session."""

from dataclasses import dataclass, field
from functools import cache

import streamlit as st

from sdlab.datasets.examples import EXAMPLES, example_table
from sdlab.errors import InputError
from sdlab.jobs import decomposition_work, turn
from sdlab.research.params import Values
from sdlab.research.scenario_view import ScenarioView
from sdlab.research.shared_params import TABLE
from sdlab.scenarios.own import OwnPopulation
from sdlab.scenarios.table_population import TablePopulation, example_population, table_population
from sdlab.scenarios.typed_spectrum import file_as_text, typed_population
from sdlab.settings import Settings
from sdlab.study.preparing.fit import Fit
from sdlab.ui.data.runner import open_fit
from sdlab.ui.data.session import remember
from sdlab.ui.drawing import live
from sdlab.ui.frame import editions, progress, shell
from sdlab.ui.frame.memory import reserve
from sdlab.ui.frame.state import State

_STAND_IN = "diabetes"
_MOST_SPECTRA = 50
_SAMPLE = "8, 4, 2, 1, 1, 0.5, 0.5, 0.25"


def own_of(values: Values) -> OwnPopulation | None:
    if values["covariance"] == "typed":
        if "spectrum" in values:  # of a kept curve
            return _typed().earlier.get(values["spectrum"]) or _sample()
        return _typed().population or _sample()
    if values["covariance"] != "table":
        return None
    found = _open_table() if values["table"] == "open" else example_population(values["table"])
    return example_population(_STAND_IN) if isinstance(found, str) else found


def number_of_typed_spectrum(own: OwnPopulation | None) -> int:
    """Under which the session remembers it, so that its curves can be kept. 0 for any other."""
    return next((number for number, each in _typed().earlier.items() if each is own), 0)


def has_lost_its_spectrum(kept: Values) -> bool:
    """Whether a kept curve is of a spectrum that was typed in another session, or long ago."""
    return bool(kept["spectrum"]) and kept["spectrum"] not in _typed().earlier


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
    shell.link("theory", "See the theory for this table", query)


@dataclass
class _Typed:
    eigenvalues: str = ""
    signal: str = ""
    population: OwnPopulation | None = None
    """The last that could be read."""
    fault: str = ""
    earlier: dict[int, OwnPopulation] = field(default_factory=dict)
    """The latest few, for the curves that are kept of them. No other session has their numbers."""

    def read(self, eigenvalues: str, signal: str) -> None:
        self.eigenvalues, self.signal, self.fault = eigenvalues, signal, ""
        is_empty = not (eigenvalues + signal).strip()
        try:
            population = None if is_empty else typed_population(eigenvalues, signal)
        except InputError as error:
            self.fault = error.text
            return
        if last := self.population:  # its numbers stay, and what was computed from them goes
            last.caches.clear()
            last.jobs.clear()
        self.population = population
        if population:
            latest = list(self.earlier.items())[1 - _MOST_SPECTRA :]
            self.earlier = dict(latest) | {population.serial + 1: population}


def _typed() -> _Typed:
    typed: _Typed = st.session_state.setdefault("typed spectrum", _Typed())
    return typed


@cache
def _sample() -> OwnPopulation:
    return typed_population(_SAMPLE, "")


def controls(state: State, view: ScenarioView) -> None:
    if state["covariance"] == "typed":
        _spectrum_boxes()
    elif view.uses(TABLE):
        state.select(TABLE)
        if state["table"] == "open" and isinstance(reason := _open_table(), str):
            st.warning(f"{shell.text(reason)} **This is the example {EXAMPLES[_STAND_IN].label}.**")
        if view.limits:
            live.faded("limits").warning(view.limits)


def _spectrum_boxes() -> None:
    typed, session = _typed(), st.session_state

    def eigenvalues_edited(text: str) -> None:
        typed.read(text, typed.signal)

    def signal_edited(text: str) -> None:
        typed.read(typed.eigenvalues, text)

    def uploaded() -> None:
        if file := session["typed_file"]:
            try:
                typed.read(*file_as_text(file.getvalue(), file.name))
            except InputError as error:
                typed.fault = error.text

    st.text_area(
        "Eigenvalues of Σ",
        height=68,
        placeholder=_SAMPLE,
        help="Positive numbers in any order, with decimal points. They never enter a link.",
        **editions.widget("typed_eigenvalues", typed.eigenvalues, eigenvalues_edited),
    )
    st.text_area(
        "Signal (optional)",
        height=68,
        help="β's coordinate along each of those eigenvectors, not its square. The SNR sets its "
        "length.",
        **editions.widget("typed_signal", typed.signal, signal_edited),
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
