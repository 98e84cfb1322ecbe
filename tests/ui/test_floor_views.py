import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import asymptotic_path, risk_floor, spectrum
from sdlab.scenarios.landscape import evaluate
from sdlab.scenarios.scenario import Scenario
from tests.core.reference import AR1, TOP
from tests.ui.app import curve, figures, open_page, words


def test_the_theory_page_draws_the_floor_and_says_how_much_is_taken():
    app = open_page("theory")
    assert_allclose(curve(app, "Floor"), 1.34607, rtol=1e-5)
    assert "takes 94% of the possible gain" in words(app)
    assert "takes none of the possible gain" in words(open_page("theory", rho=0.7, signal="bottom"))
    assert "That is the floor" in words(open_page("theory", signal="isotropic"))


def test_a_shift_has_no_floor():
    names = [
        trace.get("name") for f in figures(open_page("theory", shift="grow")) for trace in f["data"]
    ]
    assert ("Teacher" in names, "Floor" in names) == (True, False)


@pytest.mark.parametrize(("snr", "gamma"), [(0.1, 0.1), (1, 2), (100, 10)])
def test_a_cell_of_the_map_is_the_share_that_the_public_functions_give(snr, gamma):
    model = {"gamma": gamma, "eigenvalues": spectrum("ar1", rho=0.7), "signal_energy": snr * TOP}
    path = asymptotic_path(np.logspace(-8, 8, 8001), **model)
    ridge = path.teacher_risk.min()
    share = (ridge - path.distilled_risk.min()) / (ridge - risk_floor(**model))
    grid = np.ones(1), np.array([snr, 3.0]), np.array([gamma, 0.7])
    found = evaluate(Scenario(rho=0.7), *grid, ("possible",))["possible"]
    assert found[0, 0, 0] == pytest.approx(100 * share, abs=0.05)


@pytest.mark.parametrize("query", [{"signal": "isotropic"}, {"covariance": "isotropic"}], ids=str)
def test_the_map_is_blank_and_says_why_where_ridge_is_the_floor(query):
    app = open_page("heatmaps", colour="possible", **query)
    (picture,) = (figure for figure in figures(app) if figure["name"] == "heatmap")
    assert not np.any(picture["data"][0]["z"])
    assert len(next(trace for trace in picture["data"] if trace["name"] == "Blank")["x"]) == 1


def test_with_an_even_signal_the_best_curve_is_ridge_at_gamma_over_snr():
    app = open_page("theory", view="kept", signal="isotropic", snr=2)
    trace = next(t for f in figures(app) for t in f["data"] if t.get("name") == "Best possible")
    mu = np.array(trace["x"])
    assert_allclose(trace["y"], 100 * mu / (mu + 0.25), atol=0.1)
    # The Marchenko–Pastur bounds for the smallest and the largest variance.
    assert AR1[-1] * (1 - 0.5**0.5) ** 2 < mu[0] < mu[-1] < AR1[0] * (1 + 0.5**0.5) ** 2
