"""The extensions page: its parameters, and one function for each topic."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import streamlit as st

from sdcore.rounds import Rounds
from sdcore.source import RiskSource
from sdcore.theory.fresh import FreshDraw
from sdlab.charts.style import Chart, Size
from sdlab.datasets.examples import EXAMPLES, example_fit
from sdlab.errors import InputError
from sdlab.jobs import HEAVY_WORK, Job, turn
from sdlab.scenarios import fresh
from sdlab.scenarios.description import settings_text
from sdlab.scenarios.rounds import RoundsComparison, rounds_verdict
from sdlab.scenarios.scenario import MEDIUM, Scenario, round_steps
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.study.study import Study, study_fit
from sdlab.ui import (
    chart,
    live,
    opened_figure,
    panel,
    population,
    progress,
    scenario,
    shell,
    theory,
)
from sdlab.ui.data.runner import open_fit
from sdlab.ui.data.session import remember
from sdlab.ui.params import Choice, Number
from sdlab.ui.state import State, Values
from sdlab.views.fresh import fresh_chart, fresh_map
from sdlab.views.risk import RiskView, risk_axes
from sdlab.views.rounds import rounds_chart
from sdlab.views.study import score_chart, study_chart
from sdlab.wording import number, unbroken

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
    "scheme",
    "recursive",
    "Scheme",
    "",
    {"recursive": "Recursive", "anchored": "Anchored", "both": "Both"},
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
    opened_figure.param("extensions"),
)


def _finish(
    figure: Chart,
    name: str,
    jobs: Sequence[Job[Any]] = (),
    about: str = "",
    follow: Callable[..., None] | None = None,
) -> None:
    """Draw the chart, with its finding and its tools below.

    `follow` is `live.follow`, with all but `simulating` given.
    """
    chart.draw(figure, name)
    status = st.empty()
    live.faded("verdict").markdown(unbroken(figure.finding))
    with st.container(horizontal=True):
        chart.tools(figure, name)
        panel.formulas("extensions")
    live.faded("note").caption(about)
    if follow:
        follow(simulating=any(job.result() is None for job in jobs))
    with status.container(), shell.messages():
        progress.finish(jobs, st.empty())


def _comparison(values: Values) -> RoundsComparison:
    return RoundsComparison(values["scheme"], values["rounds"], values["topic"] == "twenty")


def _title(comparison: RoundsComparison) -> str:
    if comparison.against_fixed:
        return "One round with any weight, against twenty with a weight between 0 and 1"
    return "Ridge's error after each further round of distilling"


def _scheme_words(comparison: RoundsComparison) -> str:
    labels = {"recursive": "last round's", "anchored": "original"}.get(
        comparison.scheme, "last round's (recursive) or original (anchored)"
    )
    return f"Each round refits to a mix of the {labels} labels and the latest predictions."


def _plan(values: Values) -> SimulationPlan | None:
    model, sampling = scenario.scenario_of(values), scenario.sampling_of(values)
    if values["topic"] == "fresh":
        return fresh.fresh_plan(model, sampling, values["ratio"]) if values["simulation"] else None
    return SimulationPlan.of(model, sampling) if values["source"] == "simulation" else None


def _model(values: Values) -> Scenario:
    """With a simulation, the theory takes its sizes."""
    plan = _plan(values)
    return plan.scenario if plan else scenario.scenario_of(values)


def _theory_rounds(values: Values) -> Rounds:
    lambdas = RiskView(values["decades"]).lambdas(81)
    return _comparison(values).answer(_model(values).theory(), lambdas)


def _rounds_charts(values: Values) -> dict[str, Chart]:
    found, title = _theory_rounds(values), risk_axes(_model(values)).y_title
    figure = rounds_chart(_comparison(values), found, "line", None, Size(470), title)
    return {"rounds": figure} | scenario.spectrum_picture(_model(values))


def rounds_topic(state: State) -> None:
    comparison, model = _comparison(state.values), _model(state.values)
    on_data = state["source"] in ("test", "loo")
    jobs, about = [], ""
    if plan := _plan(state.values):
        jobs = [comparison.job(plan, RiskView(state["decades"]).lambdas(16))]
        about = f"Simulated: {plan.describe()}, each with its own best weights (an oracle)."
    with st.sidebar:
        state.select(SOURCE)
        if not comparison.against_fixed:
            state.slider(ROUNDS, live=not on_data)
        if not on_data:
            scenario.scenario_controls(state, drawn=model)
        theory.range_control(state)
    with st.container(horizontal=True, vertical_alignment="center"):
        state.segments(SCHEME)
        if state["source"] == "simulation":
            scenario.sampling_controls(state)
        st.markdown(f"**{_title(comparison)}.**  \n{_scheme_words(comparison)}")
    if on_data:
        _rounds_on_data(state, comparison)
        return

    found = _theory_rounds(state.values)
    draws = jobs[0].result() if jobs else None
    figure = rounds_chart(comparison, found, "line", draws, Size(470), risk_axes(model).y_title)
    settings = f"{_scheme_words(comparison)} {settings_text(model)} {about}"
    figure = figure.for_download(_title(comparison), settings, rounds_verdict(comparison, found))
    follow = partial(
        live.follow, state, _rounds_charts, population.identity(model), whole=[ROUNDS.name]
    )
    _finish(figure, "rounds", jobs, about, follow)
    population.note(model)


def _rounds_on_data(state: State, comparison: RoundsComparison) -> None:
    testing = state["source"] == "test"
    fit, advice = None, ""
    with suppress(InputError), progress.bar(st.empty()) as report:  # the data page says why
        fit = open_fit(report)
    if fit is None or (testing and fit.design.test is None):
        advice = f" To use your own, open it{' and hold out rows' * testing} on the data page."
        fit = example_fit("strong-directions", holdout=0.3)
    lambdas = RiskView(state["decades"]).lambdas(31)

    def compute() -> Rounds:
        assert fit is not None
        with progress.bar(st.empty()) as report:
            if testing and fit.design.test:
                source: RiskSource = fit.scored_on(fit.design.test, report, "Scoring")
            else:
                source = fit.validation(report)
            with turn(HEAVY_WORK * len(fit.design.train) / 2000, lambda: report(0.0, "Waiting")):
                return comparison.answer(source, lambdas)

    with st.container():
        found = remember("rounds", (fit, comparison, testing, state["decades"]), compute)
    figure = rounds_chart(comparison, found, "joined" if testing else "dash", None, Size(470))
    scored = "held-out rows" if testing else fit.validation_label
    about = (
        f"Table: {fit.design.train.table.name}, scored by {scored}. "
        "Each ξ is chosen on the rows that score it "
        f"({'an oracle' if testing else 'a little optimistic, and more so with each round'})."
    )
    settings = f"{_scheme_words(comparison)} {about}"
    figure = figure.for_download(_title(comparison), settings, rounds_verdict(comparison, found))
    _finish(figure, "rounds", about=shell.text(about + advice))


def _fresh_charts(values: Values, draws: Sequence[FreshDraw] | None = None) -> dict[str, Chart]:
    model, ratio = _model(values), values["ratio"]
    return {
        "fresh": fresh_chart(model, ratio, draws, Size(440)),
        "fresh_map": fresh_map(model, ratio, Size(470)),
    } | scenario.spectrum_picture(model)


def fresh_topic(state: State) -> None:
    model, ratio, jobs, about = _model(state.values), state["ratio"], [], ""
    if plan := _plan(state.values):
        jobs = [fresh.fresh_job(plan, ratio)]
        about = f"Simulated: {plan.describe()}, each with its own best ξ (an oracle)."
        if finished := jobs[0].result():
            about = f"{fresh.mixed_loss_sentence(finished)} {about}"
    elif state["simulation"]:
        about = fresh.NOT_SIMULATED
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
            "**Is it better to distil on new, unlabelled rows?** Only where the map is green."
        )
    left, right = st.columns([4, 3], gap="medium")
    charts = _fresh_charts(state.values, jobs[0].result() if jobs else None)
    settings = f"m/n = {number(ratio)}. {settings_text(model)}"
    curves = charts["fresh"].for_download(
        "Distilling on the training rows, against distilling on new, unlabelled rows",
        f"{settings} {about}",
        fresh.fresh_verdict(model, ratio),
    )
    picture = charts["fresh_map"].for_download(
        "Where new, unlabelled rows beat the training rows",
        settings,
        "Green is better on fresh rows, and orange is worse. The level line is the chosen m/n.",
    )
    with right:
        chart.draw(picture, "fresh_map", lambda _, y: state.set_from_text("ratio", y))
        with st.container(horizontal=True):
            chart.tools(picture, "fresh_map")
    with left:
        follow = partial(live.follow, state, _fresh_charts, population.identity(model))
        _finish(curves, "fresh", jobs, about, follow)
    population.note(model)


@lru_cache(maxsize=8)
def _example_study(name: str, model: str) -> Study:
    fit = example_fit(name, model)
    return study_fit(fit, fit.decomposition.lambda_grid())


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
    st.markdown(
        f"**Distilling repairs other models too.** {study.fit.label}, on the example "
        f"“{EXAMPLES[example].label}”."
    )
    accuracy = score_chart(study, Size(420))
    left, *right = st.columns([3, 2] if accuracy else 1, gap="medium")
    if accuracy:
        with right[0]:
            chart.show(accuracy, "accuracy")
    lambdas, best = study.curves.lambdas, study.finalists.ridge.lam
    at = int(np.argmax(lambdas > 30 * best))
    with left:
        figure = study_chart(study, "loo", float(lambdas[at]), Size(420), "this λ")
        figure = replace(figure, finding=_repair(study, at, plain))
        _finish(figure, "transform", about=EXAMPLES[example].about)


def _repair(study: Study, at: int, plain: Study) -> str:
    """What distilling does at that place on the grid of λ, in the units of the study's chart."""
    target, path = study.design.target, study.evidence.path

    def height(risk: float) -> str:
        return number(float(target.height(np.array(risk))))

    text = (
        f"**With too large a penalty, λ = {number(path.lambdas[at])}, distilling takes the "
        f"{target.height_name} from {height(path.teacher_risk[at])} to "
        f"{height(study.evidence.fair_risk[at])}**, with ξ = {number(path.xi[at])}."
    )
    if plain is study:
        return text
    ours, theirs = (height(each.evidence.path.teacher_risk.min()) for each in (study, plain))
    return f"{text} Well tuned, this teacher has {ours}. Ordinary ridge, not drawn, has {theirs}."
