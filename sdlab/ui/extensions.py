"""The extensions page: its parameters, and one function for each topic."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import streamlit as st

from sdcore.rounds import Rounds
from sdcore.source import RiskSource
from sdlab.analysis.examples import EXAMPLES, example_table
from sdlab.analysis.prepared import PreparedTable, prepare_table
from sdlab.analysis.split import Split
from sdlab.analysis.study import Study, study_of
from sdlab.charts.style import Chart, Size
from sdlab.jobs import HEAVY_WORK, Job, turn
from sdlab.models.choice import ModelChoice
from sdlab.scenarios import fresh
from sdlab.scenarios.rounds import RoundsComparison, rounds_verdict
from sdlab.scenarios.scenario import MEDIUM, round_steps
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.tables import plan_columns
from sdlab.ui import chart, progress, scenario, shell, theory
from sdlab.ui.data.session import recall, remember
from sdlab.ui.params import Choice, Number
from sdlab.ui.state import State
from sdlab.views.fresh import fresh_chart, fresh_map
from sdlab.views.risk import RiskView
from sdlab.views.rounds import rounds_chart
from sdlab.views.study import accuracy_chart, study_chart
from sdlab.wording import number, percent

TOPIC = Choice(
    "topic",
    "rounds",
    "Topic",
    "",
    {
        "rounds": "Several rounds",
        "twenty": "One round or twenty",
        "fresh": "Fresh unlabelled rows",
        "smoothers": "Penalties, kernels, classes",
    },
)
SCHEME = Choice(
    "scheme", "recursive", "Scheme", "", {"recursive": "Recursive", "anchored": "Anchored"}
)
ROUNDS = Number("rounds", 3, "Rounds", "Each gets its own best ξ.", tuple(range(1, 9)))
SOURCE = Choice(
    "source",
    "theory",
    "Risks from",
    "The last two use the table that is open on the data page, or else an example.",
    {
        "theory": "Theory",
        "simulation": "Theory and simulation",
        "test": "Held-out rows",
        "loo": "Leave-one-out",
    },
)
RATIO = Number(
    "ratio",
    3.0,
    "Fresh rows per training row, m/n",
    "The paper's theorem is for m/n = 1 and an isotropic Σ and signal.",
    round_steps(0.1, 100, MEDIUM),
)
_SHOWCASES = {
    "smooth": ("Smooth coefficients", "spectra", "smooth"),
    "gaussian": ("Gaussian kernel", "curved", "gaussian"),
    "polynomial": ("Polynomial kernel", "curved", "polynomial"),
    "classes": ("Classification", "digits", "ridge"),
}
SHOWCASE = Choice(
    "case", "smooth", "Variant", "", {name: case[0] for name, case in _SHOWCASES.items()}
)
PARAMS = (
    *scenario.with_defaults(rho=0.7, gamma=1.5, snr=3.0, n=200, draws=10),
    *(TOPIC, SCHEME, ROUNDS, SOURCE, RATIO, SHOWCASE, theory.DECADES, theory.SIMULATION),
)


def _finish(
    figure: Chart, name: str, text: str, jobs: Sequence[Job[Any]] = (), about: str = ""
) -> None:
    status = st.empty()
    st.markdown(text)
    with st.container(horizontal=True):
        chart.tools(figure, name)
        shell.formulas("extensions")
    st.caption(about)
    with status.container(), shell.messages():
        progress.finish(jobs, st.empty())


@lru_cache(maxsize=8)
def _example_fit(name: str, model: str, split: str) -> PreparedTable:
    example, table = EXAMPLES[name], example_table(name)
    plan = plan_columns(table, example.target, task=example.task)
    return prepare_table(table, plan, Split(split), ModelChoice(model))


def rounds_topic(state: State) -> None:
    comparison = RoundsComparison(state["scheme"], state["rounds"], state["topic"] == "twenty")
    on_data = state["source"] in ("test", "loo")
    model, view, jobs, about = scenario.scenario_of(state), RiskView(state["decades"]), [], ""
    if state["source"] == "simulation":
        plan = SimulationPlan.of(model, scenario.sampling_of(state))
        model, jobs = plan.scenario, [comparison.job(plan, view.lambdas(16))]
        about = f"Simulated: {plan.describe()}, each with its own best weights (an oracle)."
    with st.sidebar:
        state.select(SOURCE)
        if not comparison.against_fixed:
            state.slider(ROUNDS)
        if not on_data:
            scenario.scenario_controls(state, drawn=model)
        theory.range_control(state)
    with st.container(horizontal=True, vertical_alignment="center"):
        state.segments(SCHEME)
        if state["source"] == "simulation":
            scenario.sampling_controls(state)
        labels = "last round's" if comparison.scheme == "recursive" else "original"
        st.markdown(
            f"**Each round refits to a mix of the {labels} labels and the latest predictions.**"
        )
    if on_data:
        _rounds_on_data(state, comparison)
        return

    found = comparison.answer(model.theory(), view.lambdas(81))
    figure = rounds_chart(comparison, found, "line", jobs[0].result() if jobs else None, Size(470))
    chart.draw(figure, "rounds")
    _finish(figure, "rounds", rounds_verdict(comparison, found), jobs, about)


def _rounds_on_data(state: State, comparison: RoundsComparison) -> None:
    testing = state["source"] == "test"
    prepared: PreparedTable | None = recall("prepared")
    advice = ""
    if prepared is None or (testing and prepared.test is None):
        advice = f" To use your own, open it{' and hold out rows' * testing} on the data page."
        prepared = _example_fit("strong-directions", "ridge", "random")
    lambdas = RiskView(state["decades"]).lambdas(31)

    def compute() -> Rounds:
        assert prepared is not None
        with progress.bar(st.empty()) as report:
            if testing and prepared.test:
                source: RiskSource = prepared.scored_on(prepared.test, report, "Scoring")
            else:
                source = prepared.leave_one_out(report, "Leave-one-out")
            with turn(HEAVY_WORK * len(prepared.train) / 2000, lambda: report(0.0, "Waiting")):
                return comparison.answer(source, lambdas)

    with st.container():
        found = remember("rounds", (prepared, comparison, testing, state["decades"]), compute)
    figure = rounds_chart(comparison, found, "points" if testing else "dash", None, Size(470))
    chart.draw(figure, "rounds")
    about = (
        f"Table: {shell.text(prepared.train.table.name)}.{advice} "
        "Each ξ is chosen on the rows that score it "
        f"({'an oracle' if testing else 'a little optimistic, and more so with each round'})."
    )
    _finish(figure, "rounds", rounds_verdict(comparison, found), about=about)


def fresh_topic(state: State) -> None:
    model, ratio, jobs, about = scenario.scenario_of(state), state["ratio"], [], ""
    if state["simulation"]:
        plan = fresh.fresh_plan(model, scenario.sampling_of(state), ratio)
        model, jobs = plan.scenario, [fresh.fresh_job(plan, ratio)]
        about = f"Simulated: {plan.describe()}, each with its own best ξ (an oracle)."
        if finished := jobs[0].result():
            about = f"{fresh.mixed_loss_sentence(finished)} {about}"
    with st.sidebar:
        state.slider(RATIO)
        scenario.scenario_controls(state, drawn=model)
    with st.container(horizontal=True, vertical_alignment="center"):
        state.toggle(
            theory.SIMULATION, help="Adds the mixed-loss student, which has no theory yet."
        )
        if state["simulation"]:
            scenario.sampling_controls(state)
        st.markdown(
            "**Is it better to distil on new, unlabelled rows? Only where the map is orange.**"
        )
    left, right = st.columns([4, 3], gap="medium")
    with right:
        picture = fresh_map(model, ratio, Size(470))
        chart.draw(picture, "fresh_map", lambda _, y: state.set_from_text("ratio", str(y)))
        with st.container(horizontal=True):
            chart.tools(picture, "fresh_map")
    with left:
        draws = jobs[0].result() if jobs else None
        figure = fresh_chart(model, ratio, draws, Size(440))
        chart.draw(figure, "fresh")
        _finish(figure, "fresh", fresh.fresh_verdict(model, ratio), jobs, about)


@lru_cache(maxsize=8)
def _example_study(name: str, model: str) -> Study:
    return study_of(_example_fit(name, model, "none"))


def smoothers_topic(state: State) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        state.segments(SHOWCASE)
        _, example, model = _SHOWCASES[state["case"]]
        st.page_link(
            shell.script("data"),
            label="Open it on the data page",
            icon=":material/arrow_forward:",
            query_params={"example": example, "model": model},
        )
    with st.spinner("Fitting the example"):
        study, plain = _example_study(example, model), _example_study(example, "ridge")
    st.markdown(f"**{study.prepared.label}, on the example “{EXAMPLES[example].label}”.**")
    left, *right = st.columns([3, 2] if study.accuracies else 1, gap="medium")
    if right:
        with right[0]:
            chart.show(accuracy_chart(study, Size(420)), "accuracy")
    lam = float(study.lambdas[np.argmax(study.lambdas > 30 * study.ridge.lam)])
    student, change = study.at(lam)
    text = (
        f"**With too large a penalty, λ = {number(lam)}, the one-shot ξ = {number(student.xi)} "
        f"removes {percent(change.gain / change.plain_risk)} of the risk**: from "
        f"{number(change.plain_risk)} to {number(change.distilled_risk)}."
    )
    if plain is not study:
        risks = (number(each.comparison.plain_risk) for each in (study, plain))
        text += " Well tuned, this teacher has risk {}, and ordinary ridge {}.".format(*risks)
    with left:
        figure = study_chart(study, "loo", lam, Size(420), "this λ")
        chart.draw(figure, "transform")
        _finish(figure, "transform", text, about=EXAMPLES[example].about)
