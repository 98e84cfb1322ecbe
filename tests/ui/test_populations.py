"""A table or a typed spectrum as Σ and signal, on the pages."""

import gc
import weakref

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import asymptotic_path
from sdlab import jobs
from sdlab.datasets.examples import EXAMPLES
from sdlab.tables import Encoder
from tests.public_data import public_file
from tests.study.steps import fitted
from tests.ui.app import assert_sound, curve, figures, open_page, upload, words

PAGES = [
    ("theory", {"simulation": 1, "gcv": 1, "shift": "turn"}),
    ("heatmaps", {"colour": "both"}),
    ("extensions", {"source": "simulation", "scheme": "both"}),
    ("extensions", {"topic": "fresh", "simulation": 1}),
]


def opened(path):
    """The session of a visitor who has that file open on the data page."""
    app = upload(open_page("data"), path.read_bytes(), path.name)
    return {"data steps": app.session_state["data steps"]}


def test_the_theory_page_draws_theorem_3_for_the_open_table(houses):
    design, state = fitted(houses).design, opened(houses)
    app = open_page("theory", state, covariance="table", gamma=0.25)
    encoder = Encoder.fit(design.train.table, design.plan)
    X, y = encoder.matrix(design.train.table), encoder.target(design.train.table)
    y = (y - y.mean()) / y.std()
    beta, (s, V) = np.linalg.lstsq(X, y, 1e-10)[0], np.linalg.eigh(X.T @ X / len(X))
    model = {"eigenvalues": s[1:], "signal_energy": (beta @ V)[1:] ** 2}  # one-hot loses one
    noise = np.mean((y - X @ beta) ** 2)
    right = asymptotic_path(np.logspace(-3, 2, 121), gamma=0.25, **model, noise_variance=noise)
    assert_allclose(curve(app, "Distilled (best ξ)"), right.distilled_risk)
    assert f"SNR = {beta @ beta / noise:.3g}" in words(app)
    assert not app.warning
    beyond = open_page("theory", state, covariance="table", gamma=0.02)
    assert "250 training rows, more than the 120 at hand" in words(beyond)


@pytest.mark.parametrize(("page", "query"), PAGES, ids=str)
def test_a_visitor_s_table_enters_no_link_and_nothing_shared(houses, page, query):
    query, shared = query | {"covariance": "table", "snr": 2}, set(jobs._results)
    query |= {} if page == "heatmaps" else {"draws": 2}
    state = opened(houses)
    app = open_page(page, state, **query)
    assert_sound(app)
    assert "houses" in words(app)
    assert app.query_params.keys() == query.keys()
    assert set(jobs._results) <= shared
    steps = app.session_state["data steps"]
    population = weakref.ref(steps["population"].value)
    steps.clear()
    app.run()
    assert "This is the example Diabetes" in words(app)
    gc.collect()
    assert population() is None


@pytest.mark.slow
@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_on_every_page(example):
    for page, query in PAGES[:3]:
        assert_sound(open_page(page, covariance="table", table=example, draws=2, **query))


@pytest.mark.parametrize(
    ("example", "limit"),
    [("spectra", "fits these 80 rows exactly"), ("strong-directions", "50% of the noise")],
)
def test_it_says_what_few_rows_cannot_tell(example, limit):
    assert limit in words(open_page("theory", covariance="table", table=example, gamma=2))


@pytest.mark.parametrize("page", ["theory", "heatmaps"])
def test_no_percentage_is_taken_of_a_risk_of_zero(page):
    assert "makes no error" in words(open_page(page, covariance="table", table="spectra"))


def test_the_map_marks_the_table():
    app = open_page("heatmaps", covariance="table", table="diabetes")
    mark = next(t for f in figures(app) for t in f["data"] if t.get("name") == "This table")
    assert_allclose([*mark["x"], *mark["y"]], [10 / 442, 1])


def test_the_page_owns_up_to_the_miss_on_ames():
    state = opened(public_file("everyday/ames_train.csv"))
    app = open_page("theory", state, covariance="table", simulation=1)
    name = "Teacher: Simulation: mean ± 1 SD"
    worst = np.max(1 - curve(app, "Teacher")[::6] / curve(app, name))
    assert worst > 0.25
    assert f"{100 * worst:.3g}% too low" in words(app)
    assert "trust the points" in words(app)


def test_a_pasted_spectrum_is_drawn_and_survives_a_slip():
    app = open_page("theory", covariance="typed", snr=2, simulation=1, draws=2, n=100)
    assert "a sample spectrum" in words(app)
    app.text_area(key="typed_eigenvalues").set_value("1, 9").run()
    app.text_area(key="typed_signal").set_value("3 -4").run()
    model = {"eigenvalues": [1, 9], "signal_energy": [0.72, 1.28]}
    right = asymptotic_path(np.logspace(-3, 2, 121), gamma=0.5, **model).teacher_risk
    assert_allclose(curve(app, "Teacher"), right)
    assert "p = 50" in words(app)
    app.text_area(key="typed_signal").set_value("3 four").run()
    assert "four" in app.error[0].value
    assert app.text_area(key="typed_signal").value == "3 four"
    assert_allclose(curve(app, "Teacher"), right)
    assert app.query_params.keys() == {"covariance", "snr", "simulation", "draws", "n"}


def test_the_data_page_links_to_an_example_by_name_and_to_an_upload_without_one(houses):
    def link(app):
        links = (each.proto for each in app.get("page_link"))
        return next(each.query_string for each in links if "theory for this" in each.label)

    app = open_page("data", example="curved")
    assert link(app) == "covariance=table&gamma=own&simulation=1&table=curved"
    upload(app, houses.read_bytes(), "curved.csv")
    assert link(app) == "covariance=table&gamma=own&simulation=1"
    steps = {"data steps": app.session_state["data steps"]}
    assert "120 rows" in words(open_page("theory", steps, covariance="table"))


def test_the_theory_follows_an_example_that_was_chosen_on_the_columns_tab():
    app = open_page("data")
    app.session_state["data_tab"] = "Columns"
    app.selectbox(key="data_example").set_value("curved").run()
    steps = {"data steps": app.session_state["data steps"]}
    assert "curved" in words(open_page("theory", steps, covariance="table"))


@pytest.mark.parametrize("page", ["theory", "heatmaps", "extensions"])
def test_a_link_can_ask_for_the_table_s_own_gamma(page):
    table = {"covariance": "table", "table": "diabetes"}
    own, named = (open_page(page, **table, gamma=gamma) for gamma in ("own", 10 / 442))
    assert_allclose(curve(own, "Teacher"), curve(named, "Teacher"))
    assert "".join(own.query_params["gamma"]) == "own"
    assert_sound(open_page(page, gamma="own"))


def test_the_page_says_why_it_is_not_at_the_table_s_own_gamma(monkeypatch):
    link = {"covariance": "table", "table": "diabetes", "gamma": "own", "simulation": 1, "draws": 2}
    assert "This is at the table's own γ = 0.0226" in words(open_page("theory", **link))
    monkeypatch.setattr("sdlab.scenarios.simulated.MOST_CELLS", 1000)
    assert "**This is at γ = 0.1**, not at" in words(open_page("theory", **link))
