from numpy.testing import assert_allclose

from sdcore import asymptotic_path
from sdlab.scenarios.scenario import Scenario
from sdlab.views.risk import TUNED_BEFORE, RiskView
from tests.public_data import public_file


def test_the_shift_s_slider_is_live(visit):
    visitor = visit("theory?shift=grow")
    resting = visitor.trace("theory", TUNED_BEFORE)
    visitor.hold_thumb("shift_size", 400)
    xi = Scenario().theory().path(RiskView().lambdas()).xi
    right = Scenario(shift="grow", shift_size=1).theory().path(RiskView().lambdas()).risk_at(xi)
    assert resting[-1] < 0.9 * right[-1]
    visitor.until(lambda: abs(visitor.trace("theory", TUNED_BEFORE)[-1] / right[-1] - 1) < 1e-5)
    assert_allclose(visitor.trace("theory", TUNED_BEFORE), right, 1e-5)
    assert "shift_size" not in visitor.query()


def test_an_uploaded_spectrum_fills_the_boxes(visit, tmp_path):
    (tmp_path / "mine.csv").write_text("eigenvalue,signal\n9,1\n1,0\n")
    visitor = visit("theory?covariance=typed")
    visitor.click("Or upload them")
    visitor.upload(tmp_path / "mine.csv", "typed_file")
    assert visitor.page.get_by_role("textbox", name="Eigenvalues").input_value() == "9.0, 1.0"
    right = asymptotic_path(100, gamma=0.5, eigenvalues=[9, 1], signal_energy=[1, 0])
    assert_allclose(visitor.trace("theory", "Teacher")[-1], right.teacher_risk, 1e-6)


def test_from_the_gallery_to_a_figure_to_its_table_s_theory(visit):
    path, visitor = public_file("paper/communities.data"), visit("theory")
    visitor.click("The paper", "link")
    visitor.click("Communities and Crime")
    assert visitor.query() == {"data": "communities", "share": "5", "figure": "2b"}
    visitor.upload(path, "public_communities")
    assert "Best ridge: 0.39218" in visitor.text()
    visitor.click("See the theory for this table", "link")
    visitor.until(lambda: "apart on average" in visitor.text())
    assert "communities.data" in visitor.text()
    assert visitor.query() == {"covariance": "table", "gamma": "own", "simulation": "1"}
    assert "own γ = 1: 99 independent directions for 99 training rows" in visitor.text()
