"""Curves that are kept on the chart while the settings change."""

import pytest
from numpy.testing import assert_allclose

import sdlab
from tests.ui.app import curve, figures, open_page, slide, words


def values(view, name):
    return view.numbers.query("curve == @name").value


def click(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def legend(app):
    chart = next(figure for figure in figures(app) if figure["name"] == "theory")
    return [t["name"] for t in chart["data"] if t.get("showlegend") and "Kept" in t["name"]]


@pytest.mark.parametrize(
    ("shared", "name"),
    [
        ({}, "Teacher"),
        ({"view": "gain"}, "Gain over the teacher"),
        ({"along": "gamma"}, "Best distilled"),
    ],
)
def test_a_kept_curve_is_that_model_s_own_and_is_named_by_what_differs(shared, name):
    view = sdlab.theory(covariance="spiked", snr=3, kept=[{"rho": 0.7, "snr": 3}], **shared)
    right = values(sdlab.theory(rho=0.7, snr=3, **shared), name)
    assert_allclose(values(view, f"{name}, kept: AR1, ρ = 0.7"), right)
    assert "A kept curve differs only" in view.caption


@pytest.mark.parametrize(
    "query",
    [
        {"covariance": "spiked", "gamma": 30, "n": 40},
        {"covariance": "power-law", "gamma": 0.02},
        {"covariance": "power-law", "grows": 1, "gamma": 0.333, "n": 50},
    ],
)
def test_a_curve_that_is_kept_beside_a_simulation_is_the_one_on_screen(query):
    app = click(open_page("theory", simulation=1, draws=2, **query), "Keep this curve")
    reopened = open_page("theory", **{k: "".join(v) for k, v in app.query_params.items()})
    assert_allclose(curve(reopened, "Teacher, kept: the same settings"), curve(app, "Teacher"))


@pytest.mark.parametrize(("shown", "kept"), [("best", 1), (1, "best")])
def test_a_kept_gain_is_measured_as_the_axis_says(shown, kept):
    risks = sdlab.theory(along="gamma", lam=kept)
    if shown == "best":
        name = "Gain over the best ridge, kept: λ = 1"
        right = values(risks, "Best ridge").values - values(risks, "Distilled (best ξ)").values
    else:
        name = "Gain over the teacher, kept: best λ"
        penalty = values(risks, "λ of the best distilled model").iloc[40]  # where γ = 1
        right = sdlab.theory(gamma=1, view="parts", lam=penalty).figures["gain"]
    gains = values(sdlab.theory(along="gamma", view="gain", lam=shown, kept=[{"lam": kept}]), name)
    assert_allclose(gains if shown == "best" else gains.iloc[40], right, rtol=1e-8)


@pytest.mark.parametrize("view", ["risk", "gain", "share"])
@pytest.mark.parametrize("along", [{}, {"along": "snr"}, {"along": "snr", "lam": 1}])
def test_under_a_shift_a_curve_is_called_an_oracle_s_whether_kept_or_not(along, view):
    shown = sdlab.theory(shift="grow", view=view, kept=[{"shift": "grow", "snr": 3}], **along)
    of_oracle = [name for name in set(shown.numbers.curve) if "oracle" in name]
    assert {"kept" in name for name in of_oracle} == {True, False}
    assert "oracle" in shown.sentence


def test_curves_in_two_units_are_said_to_be():
    assert "two units" in sdlab.theory(table="diabetes", kept=[{}]).caption
    assert "two units" not in sdlab.theory(kept=[{"snr": 3}]).caption


@pytest.mark.parametrize(
    ("kept", "words"),
    [
        ([{}] * 4, "up to 3 dicts"),
        ({"snr": 2}, "up to 3 dicts"),
        ([{"view": "gain"}], "cannot have 'view'"),
        ([{"snr": 0}], "snr takes"),
    ],
)
def test_bad_kept_curves_are_refused(kept, words):
    with pytest.raises(ValueError, match=words):
        sdlab.theory(kept=kept)


def test_the_button_keeps_up_to_three_in_the_link():
    app = open_page("theory")
    first = curve(app, "Teacher")
    for snr in (2, 3, 4):
        slide(click(app, "Keep this curve"), "snr", snr)
    assert "".join(app.query_params["kept"]) == "default;snr:2;snr:3"
    assert legend(app) == ["Kept: SNR = 1", "Kept: SNR = 2", "Kept: SNR = 3"]
    assert_allclose(curve(app, "Teacher, kept: SNR = 1"), first)
    assert next(button for button in app.button if button.label == "Keep this curve").disabled
    assert legend(click(app, "Clear kept")) == []


def test_a_kept_spectrum_stays_as_it_was_typed():
    app = open_page("theory", {"python": True}, covariance="typed")
    first = curve(app.text_area(key="typed_eigenvalues").set_value("1, 9").run(), "Teacher")
    click(app, "Keep this curve").text_area(key="typed_eigenvalues").set_value("1, 2").run()
    assert_allclose(curve(app, "Teacher, kept: another spectrum"), first)
    assert app.code[0].value.endswith("(kept=[dict(eigenvalues=[9, 1])], eigenvalues=[2, 1])")


def test_a_link_says_that_it_could_not_bring_a_kept_spectrum():
    app = open_page("theory", kept="covariance:typed,spectrum:7;covariance:table")
    assert "a kept curve shows the sample" in words(app)
    assert legend(app)[1].startswith("Kept: Diabetes")


def test_a_curve_along_gamma_keeps_its_penalty():
    app = open_page("theory", along="gamma", lam=0.01)
    first = curve(app, "Teacher")
    slide(click(app, "Keep this curve"), "lam", 1)
    assert_allclose(curve(app, "Teacher, kept: λ = 0.01"), first)
