"""Curves along any number, and maps over any two, as a researcher calls them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sdcore
import sdlab
from sdlab.scenarios.axes import AXES

NEEDS = {
    "spikes": {"covariance": "spiked"},
    "strength": {"covariance": "spiked"},
    "decay": {"covariance": "power-law"},
    "shift_size": {"shift": "grow"},
}


def curve(view, name):
    rows = view.numbers.query("curve == @name")
    return rows.iloc[:, 1].to_numpy(), rows.value.to_numpy()


@pytest.mark.parametrize("lam", ["zero", 0.5, np.inf, "best"])
@pytest.mark.parametrize("name", list(AXES)[1:])
def test_every_axis_has_its_overlays_and_no_gap(name, lam):
    overlays = {"simulation": True, "gcv": True, "printed": True, "n": 20, "p": 20, "draws": 2}
    view = sdlab.theory(along=name, lam=lam, **overlays, **NEEDS.get(name, {}))
    risks = view.numbers[view.numbers.quantity.str.startswith("Risk")]
    assert np.isfinite(risks.value).all() and "nan" not in view.sentence
    assert risks.curve.str.contains("Simulation").any() and risks.curve.str.contains("GCV").any()
    best_ridge = "Best ridge (oracle λ)" if name == "shift_size" else "Best ridge"
    assert len(curve(view, best_ridge)[0]) >= 41
    assert ("Floor" in set(risks.curve)) == (name != "shift_size")
    assert np.isfinite(view.plot().layout.yaxis.range).all()


def test_double_descent_is_the_known_ridgeless_risk_with_the_rows_on_its_axis():
    view = sdlab.theory(along="gamma", lam="zero", covariance="isotropic", snr=3)
    gamma, risk = curve(view, "Teacher")
    ridgeless = np.where(gamma < 1, 1 / (1 - gamma), 3 * (1 - 1 / gamma) + gamma / (gamma - 1))
    assert_allclose(risk, ridgeless, rtol=1e-9)
    assert "peak for the teacher" in view.sentence and "none for the best ridge" in view.sentence
    assert "0.5<br>n = 400" in view.plot().layout.xaxis.ticktext


def test_refits_at_the_best_penalty_have_the_curve_s_risk():
    view = sdlab.theory(along="gamma", lam="best", rho=0.7, snr=3)
    names = ("Best distilled", "λ of the best distilled model", "Best weight ξ*")
    gamma, rng = curve(view, names[0])[0], np.random.default_rng(0)
    s, beta = sdcore.spectrum("ar1", rho=0.7), np.sqrt(3 * sdcore.signal_profile("top"))
    for at in (28, 40, 52):  # γ = 0.5, 1 and 2
        (right, lam, xi), n, risks = (
            (curve(view, name)[1][at] for name in names),
            round(200 / gamma[at]),
            [],
        )
        for _ in range(40):
            X = rng.standard_normal((n, 200)) * np.sqrt(s)
            y, ridge = (
                X @ beta + rng.standard_normal(n),
                np.linalg.solve(X.T @ X + n * lam * np.eye(200), X.T),
            )
            risks.append(1 + (ridge @ ((1 - xi) * y + xi * X @ (ridge @ y)) - beta) ** 2 @ s)
        assert abs(np.mean(risks) - right) < 3 * np.std(risks) / np.sqrt(40) < 0.06 * right


def test_the_simulation_along_an_axis_lies_on_the_theory():
    view = sdlab.theory(along="rho", lam="best", simulation=True, n=200, draws=10, snr=3)
    for name in ("Best ridge", "Best distilled"):
        x, drawn = curve(view, f"{name}: Simulation: mean ± 1 SD")
        assert_allclose(drawn, np.interp(x, *curve(view, name)), rtol=0.06)


def test_no_line_crosses_a_jump_between_two_dips():
    view = sdlab.theory(along="snr", rho=0.9, gamma=2, fraction=0.3)
    penalties = curve(view, "λ of the best distilled model")[1]
    jumps = np.abs(np.diff(np.log(penalties))) > 0.5
    line = next(trace for trace in view.plot().data if trace.name == "Best weight ξ*")
    assert np.isnan(line.y).sum() == jumps.sum() > 0
    assert "best λ jumps" in view.sentence
    smooth = sdlab.theory(along="gamma", rho=0.7).plot()
    assert np.isfinite(next(each.y for each in smooth.data if each.name == "Best weight ξ*")).all()


def test_a_penalty_that_runs_off_to_its_limit_is_no_jump():
    view = sdlab.theory(along="snr")
    penalties = curve(view, "λ of the best distilled model")[1]
    assert np.abs(np.diff(np.log(penalties[np.isfinite(penalties)]))).max() > 1
    assert "jumps" not in view.sentence and "is a limit" in view.sentence


@pytest.mark.parametrize("model", [{"eigenvalues": [3, 1]}, {"table": "diabetes"}, {"p": 10}])
def test_with_few_directions_each_simulated_point_has_a_gamma_of_its_own(model):
    view = sdlab.theory(along="gamma", simulation=True, draws=2, **model)
    simulated = curve(view, "Best ridge: Simulation: mean ± 1 SD")[0]
    assert (np.diff(simulated) > 0).all()
    if "eigenvalues" in model:
        assert_allclose(simulated, np.logspace(-1, 1, 17), rtol=0.02)


@pytest.mark.parametrize("view", ["risk", "gain", "share"])
@pytest.mark.parametrize("name", ["rho", "snr", "gamma"])
def test_with_an_even_signal_the_verdict_is_no(name, view):
    shown = sdlab.theory(along=name, view=view, signal="isotropic")
    assert "nowhere" in shown.sentence and not curve(shown, "Best weight ξ*")[1].any()


@pytest.mark.parametrize(
    ("call", "keywords", "words"),
    [
        (sdlab.theory, {"along": "strength"}, "needs a spiked covariance"),
        (sdlab.theory, {"along": "shift_size"}, "needs a shift"),
        (sdlab.heatmap, {"x": "share", "signal": "isotropic"}, "needs a signal on the strongest"),
        (sdlab.theory, {"along": "snr", "gamma": 1, "lam": "zero"}, "both risks are infinite"),
        (sdlab.theory, {"view": "parts", "lam": np.inf}, "need a finite λ"),
        (sdlab.heatmap, {"x": "rho", "y": "rho"}, "cannot be both axes"),
        (sdlab.heatmap, {"y": "lam", "colour": "best"}, "tunes λ in every cell"),
        (sdlab.heatmap, {"y": "rho", "grows": True}, "leave out grows"),
        (sdlab.extension, {"scheme": "joint", "source": "loo"}, "would overfit"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_the_reason(call, keywords, words):
    with pytest.raises(ValueError, match=words):
        call(**keywords)


def test_x_and_y_give_a_plane_s_map_and_one_alone_keeps_the_plane_s_other_axis():
    assert sdlab.heatmap(x="lam", y="snr").numbers.equals(sdlab.heatmap(plane="lambda-snr").numbers)
    for given, axes in (
        ({"x": "rho"}, ("Correlation", "Signal")),
        ({"x": "snr"}, ("Signal", "Features")),
    ):
        layout = sdlab.heatmap(colour="xi", p=10, **given).plot().layout
        assert layout.xaxis.title.text.startswith(axes[0])
        assert layout.yaxis.title.text.startswith(axes[1])


def test_a_contour_on_linear_axes_lies_where_the_weight_is_zero():
    figure = sdlab.heatmap(x="rho", y="share", colour="xi", lam=0.5, p=40).plot()
    line = next(trace for trace in figure.data if trace.name == "ξ* = 0")
    points = np.column_stack([line.x, line.y])
    assert len(points) > 30
    for rho, share in points[np.isfinite(line.x)][::10]:
        spectrum, signal = (
            sdcore.spectrum("ar1", 40, rho=rho),
            sdcore.signal_profile("top", 40, share=share),
        )
        xi = sdcore.asymptotic_path(0.5, gamma=0.5, eigenvalues=spectrum, signal_energy=signal).xi
        assert abs(xi[0]) < 0.01
