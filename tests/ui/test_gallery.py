import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import asymptotic_path, signal_profile, spectrum
from sdlab.research.paper_figures import ON_DATA, PANELS, SYNTHETIC, panels_of
from sdlab.resources import ASSETS
from sdlab.scenarios.landscape import evaluate
from sdlab.scenarios.scenario import Scenario
from tests.public_data import public_file
from tests.ui.app import assert_sound, curve, figures, open_page, words

FILES = {
    "air-quality": "AirQualityUCI.csv",
    "communities": "communities.data",
    "blog-feedback": "BlogFeedback.zip",
    "cifar": "cifar10_resnet18.npz",
}


def views(group):
    return [pytest.param(panel, id=panel.name) for figure in group for panel in panels_of(figure)]


def bring(app, data):
    name = FILES[data]
    content = public_file(f"paper/{name}").read_bytes()
    return app.file_uploader[0].set_value((name, content, "application/octet-stream")).run()


def said(app):
    return words(app).replace("\\", "")


def opened(panel, **changes):
    app = open_page(panel.view.page, **panel.query | changes)
    if data := panel.query.get("data"):
        assert "needs a public file" in words(app)
        bring(app, data)
    return app


def test_every_data_figure_is_listed():
    numbers = sorted(figure.number for figure in (*SYNTHETIC, *ON_DATA))
    assert numbers == sorted({*range(1, 26)} - {1, 7, 9})
    sizes = [(ASSETS / "thumbnails" / f"{number}.webp").stat().st_size for number in numbers]
    assert 1000 < min(sizes) <= max(sizes) < 30_000
    for page in ("paper", "home"):
        assert "https://arxiv.org/abs/2602.17565" in words(open_page(page))
    assert len(re.findall(r"\*\*Figure \d+\.", words(open_page("paper")))) == 22


@pytest.mark.parametrize("panel", views(SYNTHETIC))
@pytest.mark.slow
def test_a_synthetic_figure_opens_with_all_its_settings(panel):
    app = opened(panel, **{"draws": 2} if panel.view.page != "heatmaps" else {})
    assert_sound(app)
    assert "Ignored" not in words(app)
    assert f"**Figure {panel.figure.number}" in words(app)


@pytest.mark.slow
@pytest.mark.parametrize("panel", [v for v in views(ON_DATA) if v.id[:2] not in ("11", "13")])
def test_a_figure_on_data_opens_once_its_file_is_there(panel):
    app = opened(panel)
    assert_sound(app)
    assert "Ignored" not in words(app)


def test_figure_5_is_the_share_of_the_excess_risk():
    model = {"eigenvalues": spectrum("ar1"), "signal_energy": signal_profile("top")}
    path = asymptotic_path(np.geomspace(1e-3, 200, 121), gamma=0.5, **model)
    share = (path.teacher_risk - path.distilled_risk) / (path.teacher_risk - 1)
    drawn = curve(opened(PANELS["5b"]), "Gain (% of the excess risk)")
    assert_allclose(drawn, 100 * share, atol=1e-4)


def test_figure_4_has_bands_of_one_standard_error():
    def width(band):
        app = opened(PANELS["4"], draws=4, band=band)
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
    app = opened(PANELS["2b"])
    assert "n = 99 training rows and p = 99" in words(app)
    assert "Best ridge: 0.39218" in words(app)
    steps = {"data steps": app.session_state["data steps"]}
    assert "communities.data, scored by held-out rows" in said(
        open_page("extensions", steps, source="test")
    )


def test_another_file_is_refused_with_what_to_bring(houses):
    app = open_page("paper", data="blog-feedback")
    app.file_uploader[0].set_value((houses.name, houses.read_bytes(), "text/csv")).run()
    assert "That is not the BlogFeedback data" in words(app)
    assert "Bring `blogData_train.csv`" in words(app)


def test_an_opened_figure_says_when_its_settings_were_changed_and_restores_them():
    assert "**Figure 5, Gain.**" in words(opened(PANELS["5b"]))
    app = opened(PANELS["5b"], snr=3)
    assert "**Figure 5, Gain, with your changes.**" in words(app)
    app.button(key="figure_5b").click().run()
    assert "snr" not in app.query_params


def test_several_public_files_stay_open_and_each_figure_says_how_it_differs():
    app = opened(PANELS["2b"])
    assert "holds here, where the paper's table says that it fails" in said(app)
    app.query_params.update(PANELS["13"].query | {"share": "0"})
    assert "This file has 10 classes, but Figure 13 is of CIFAR-100" in said(
        bring(app.run(), "cifar")
    )
    app.query_params.update(PANELS["2b"].query | {"share": "20"})
    assert "n = 398 training rows" in words(app.run())
    assert "Unlike the paper" not in words(app)


def test_a_link_without_a_figure_s_name_still_says_which_figure_it_is():
    assert "**Figure 8, Air Quality.**" in words(
        open_page("paper", data="air-quality", show="rounds")
    )
    assert "no such figure" in words(open_page("paper", data="cifar", show="rounds"))
