import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import asymptotic_path, signal_profile, spectrum
from sdlab.scenarios.landscape import evaluate
from sdlab.scenarios.scenario import Scenario
from sdlab.ui import gallery
from tests.public_data import public_file
from tests.ui.app import assert_sound, curve, figures, open_page, words

FIGURES = {figure.number: figure for figure in (*gallery.SYNTHETIC, *gallery.ON_DATA)}
FILES = {
    "air-quality": "AirQualityUCI.csv",
    "communities": "communities.data",
    "blog-feedback": "BlogFeedback.zip",
    "cifar": "cifar10_resnet18.npz",
}


def views(group):
    every = ((f.number, name, view) for f in group for name, view in f.views.items())
    return [pytest.param(view, id=f"{number} {name}") for number, name, view in every]


def opened(view, **changes):
    app = open_page(view.page, **view.query | changes)
    if name := FILES.get(view.query.get("data")):
        assert "needs a public file" in words(app)
        content = public_file(f"paper/{name}").read_bytes()
        app.file_uploader[0].set_value((name, content, "application/octet-stream")).run()
    return app


def test_every_data_figure_is_listed():
    assert sorted(FIGURES) == sorted({*range(1, 26)} - {1, 7, 9})
    assert len(re.findall(r"\*\*Figure \d+\.", words(open_page("paper")))) == 22


@pytest.mark.parametrize("view", views(gallery.SYNTHETIC))
@pytest.mark.slow
def test_a_synthetic_figure_opens_with_all_its_settings(view):
    app = opened(view, **{"draws": 2} if view.page != "heatmaps" else {})
    assert_sound(app)
    assert "Ignored" not in words(app)


@pytest.mark.slow
@pytest.mark.parametrize(
    "view", [v for v in views(gallery.ON_DATA) if v.id[:2] not in ("11", "13")]
)
def test_a_figure_on_data_opens_once_its_file_is_there(view):
    app = opened(view)
    assert_sound(app)
    assert "Ignored" not in words(app)


def test_figure_5_is_the_share_of_the_excess_risk():
    model = {"eigenvalues": spectrum("ar1"), "signal_energy": signal_profile("top")}
    path = asymptotic_path(np.geomspace(1e-3, 200, 121), gamma=0.5, **model)
    share = (path.teacher_risk - path.distilled_risk) / (path.teacher_risk - 1)
    drawn = curve(opened(FIGURES[5].views["Gain"]), "Gain over the teacher")
    assert_allclose(drawn, 100 * share, atol=1e-4)


def test_figure_4_has_bands_of_one_standard_error():
    def width(band):
        app = opened(FIGURES[4].views["Open"], draws=4, band=band)
        outline = next(t for t in figures(app)[0]["data"] if t.get("fill") == "toself")["y"]
        return np.array(outline[:20:-1]) - curve(
            app, "Teacher: Simulation: mean ± 1 " + band.upper()
        )

    assert_allclose(width("se"), width("sd") / 2)


def test_figure_25_has_a_spike_among_200_gamma_directions():
    grid = np.array([1e6]), np.array([2.0]), np.array([0.1, 1.5]), ("gap",)
    spiked = {"covariance": "spiked", "signal": "isotropic"}
    grown = evaluate(Scenario(**spiked, grows=True), *grid)["gap"][0, 0]
    fixed = [evaluate(Scenario(**spiked, p=p), *grid)["gap"][0, 0] for p in (20, 200, 300)]
    assert_allclose(grown, [fixed[0][0], fixed[2][1]])
    assert_allclose([grown[0], fixed[1][0]], [105, 65], atol=0.5)


def test_figure_2b_trains_on_five_per_cent_and_its_table_reaches_the_extensions():
    app = opened(gallery.first_view("communities"))
    assert "n = 99 training rows and p = 99" in words(app)
    assert "Best ridge: 0.39218" in words(app)
    steps = {"data steps": app.session_state["data steps"]}
    assert "Table: communities" in words(open_page("extensions", steps, source="test"))


def test_another_file_is_refused_with_what_to_bring(houses):
    app = open_page("paper", data="blog-feedback")
    app.file_uploader[0].set_value((houses.name, houses.read_bytes(), "text/csv")).run()
    assert "That is not the BlogFeedback data" in words(app)
    assert "Bring `blogData_train.csv`" in words(app)
