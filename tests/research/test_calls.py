"""`sdlab.theory`, `sdlab.heatmap` and `sdlab.extension`: their keywords, and what they return."""

import contextlib
import inspect
import io
import json
import pickle
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sdcore
import sdlab
from tests.core.reference import AR1, TOP
from tests.public_data import ROOT
from tests.study.samples import linear

CALLS = {"theory": sdlab.theory, "heatmaps": sdlab.heatmap, "extensions": sdlab.extension}
LAMBDAS = np.logspace(-3, 2, 121)


def curve(view, name):
    return view.numbers.query("curve == @name").value.to_numpy()


@pytest.mark.parametrize("page", CALLS)
def test_the_keywords_are_the_link_s_parameters_with_the_same_defaults(page):
    pinned = json.loads((ROOT / "tests/ui/link_parameters.json").read_text())[page]
    defaults = {k: v.default for k, v in inspect.signature(CALLS[page]).parameters.items()}
    for name, (text, *_) in pinned.items():
        if isinstance(defaults[name], str):
            assert defaults[name] == text
        else:
            assert list(np.ravel(defaults[name])) == [float(x) for x in text.split(",") if x]
    assert CALLS[page](**defaults).numbers.equals(CALLS[page]().numbers)


def test_the_numbers_are_those_of_the_core():
    view = sdlab.theory(snr=np.int64(3), gamma=1.7, simulation=True, printed=True, n=50, draws=6)
    model = {
        "eigenvalues": sdcore.spectrum("ar1", 85),
        "signal_energy": 3 * sdcore.signal_profile("top", 85),
    }
    path = sdcore.asymptotic_path(LAMBDAS, gamma=1.7, **model)
    assert_allclose(curve(view, "Distilled (best ξ)"), path.distilled_risk)
    assert view.figures["floor"] == pytest.approx(sdcore.risk_floor(gamma=1.7, **model))
    best = sdcore.best_penalties(gamma=1.7, **model)
    assert view.figures["best_distilled_risk"] == pytest.approx(best.distilled.risk)

    draws = sdcore.simulate(LAMBDAS[::6], n=50, draws=6, **model)
    assert_allclose(curve(view, "Best weight ξ*: Simulation: mean ± 1 SD"), draws.path().xi.mean(0))
    assert_allclose(curve(view, "The paper's printed ξ"), draws.path("gcv-paper").xi.mean(0))
    band, risks = (
        view.numbers.query("curve == 'Teacher: Estimated by GCV'"),
        draws.path("gcv").teacher_risk,
    )
    assert_allclose(band.band_high, risks.mean(axis=0) + risks.std(axis=0, ddof=1))


def test_the_extensions_are_those_of_the_core():
    model = {"gamma": 1.5, "eigenvalues": AR1, "signal_energy": 3 * TOP}
    rounds = sdcore.rounds_path(np.logspace(-3, 2, 81), rounds=2, scheme="anchored", **model)
    view = sdlab.extension(rounds=2, scheme="anchored", rho=0.25)
    assert_allclose(curve(view, "Round 2"), rounds.risk[2])
    fresh = sdcore.fresh_path(np.logspace(-3, 2, 61), **model)
    assert_allclose(
        curve(sdlab.extension(topic="fresh", rho=0.25), "Fresh rows, affine"), fresh.distilled_risk
    )


def test_your_own_spectrum_is_given_as_arrays():
    view = sdlab.theory(eigenvalues=np.array([1, 9]), signal=pd.Series([3, -4]), snr=2)
    right = sdcore.asymptotic_path(
        LAMBDAS, gamma=0.5, eigenvalues=[1, 9], signal_energy=[0.72, 1.28]
    )
    assert_allclose(curve(view, "Teacher"), right.teacher_risk)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"snr": 500}, "snr takes a number from 0.01 to 100. It cannot be 500"),
        ({"snr": "3"}, "snr takes a number"),
        ({"snr": True}, "snr takes a number"),
        ({"snr": float("nan")}, "snr takes a number"),
        ({"gamma": 0}, "gamma takes a number from 0.01 to 100 or 'own'"),
        ({"gamma": "own"}, "Give table"),
        ({"n": 50.5}, "n takes a whole number from 20 to 2,000"),
        ({"seed": 10**400}, "seed takes a whole number"),
        ({"simulation": "no"}, "simulation takes True or False"),
        ({"view": "Gain"}, "view takes 'risk', 'gain', 'share', 'kept', or 'parts'"),
        ({"decades": (0, 0.5)}, "decades takes a list of 2 different values, at least 1 apart"),
        ({"zoom": (1e5, 1e6)}, "zoom takes a range of λ that lies on the chart"),
        ({"snrs": "1,2"}, "snrs takes a list of 1 to 5"),
        ({"table": pd.DataFrame({"a": [1]})}, "table takes what sdlab.tune returned"),
        ({"covariance": "table"}, "needs the keyword table"),
        ({"covariance": "typed"}, "needs the keyword eigenvalues"),
        ({"covariance": "spiked", "eigenvalues": [1, 2]}, "each give Σ"),
        ({"table": "diabetes", "eigenvalues": [1, 2]}, "each give Σ"),
        ({"eigenvalues": np.eye(2)}, "eigenvalues takes one list"),
        ({"eigenvalues": [1, np.nan]}, "eigenvalues contains NaN"),
        ({"eigenvalues": [1, -2]}, "The eigenvalue -2"),
        ({"eigenvalues": [1, 2], "signal": [1]}, "The signal has 1 value for 2"),
        ({"signal": [1, 2]}, "signal takes .* or with eigenvalues"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_keyword_is_named_with_what_it_takes(keywords, words):
    with pytest.raises(ValueError, match=words):
        sdlab.theory(**keywords)


def test_an_unknown_keyword_gets_the_nearest_one():
    with pytest.raises(TypeError, match=r"no keyword 'color'\. Did you mean 'colour'"):
        sdlab.heatmap(color="xi")


def test_a_table_that_cannot_serve_is_refused_and_no_example_stands_in():
    result = sdlab.tune(linear(), no_advice=True)
    with pytest.raises(ValueError, match="needs held-out rows"):
        sdlab.extension(source="test", table=result)
    with pytest.raises(ValueError, match="through a pickle"):
        sdlab.theory(table=pickle.loads(pickle.dumps(result)))
    with pytest.raises(ValueError, match=r"what sdlab\.tune returned"):
        sdlab.extension(source="loo", table="diabetes")


def test_eigenvalues_are_refused_where_there_is_no_theory():
    with pytest.raises(ValueError, match="leave out eigenvalues"):
        sdlab.extension(source="loo", eigenvalues=[1, 2])


def test_a_penalty_past_the_limit_is_quoted_as_the_limit():
    assert sdlab.theory(lam=1e-30).sentence == sdlab.theory(lam="zero").sentence


def test_a_keyword_without_effect_is_noted():
    assert sdlab.theory(n=50, covariance="spiked", rho=0.9).notes == [
        "With these settings, rho and n have no effect."
    ]


def test_a_view_prints_anywhere_and_can_be_pickled():
    view = sdlab.theory(view="share")
    assert str(view).startswith(
        "At λ = 100, distilling removes 72.6% of the excess risk, with ξ* ="
    )
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "ascii")) as stream:
        print(view, [view], flush=True)
    assert stream.buffer.getvalue().startswith(b"At lambda = 100")
    copy = pickle.loads(pickle.dumps(view))
    assert (copy.plot().to_json(), copy.figures) == (view.plot().to_json(), view.figures)


def test_a_notebook_shows_the_sentence_and_the_chart_and_a_name_stays_text(monkeypatch, tmp_path):
    shown = []
    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(kernel=None))
    monkeypatch.setattr("IPython.display.display", lambda data, **_: shown.append(data))
    linear().to_csv(tmp_path / "a&lt;b.csv", index=False)
    sdlab.theory(table=sdlab.tune(tmp_path / "a&lt;b.csv", no_advice=True))._ipython_display_()
    words, chart = shown
    assert "the best ridge</b>" in words["text/html"] and "a&amp;lt;b.csv" in words["text/html"]
    assert "Teacher" in [trace.name for trace in chart.data]


def test_a_zoom_moves_the_axes_and_keeps_the_numbers():
    view = sdlab.theory(zoom=(0.1, 1))
    assert view.plot().layout.xaxis.range == (-1, 0)
    assert view.plot().layout.yaxis.range[1] < 1.7
    assert view.numbers.equals(sdlab.theory().numbers)


def test_a_blank_cell_is_blank_in_the_figure():
    assert np.isnan(
        sdlab.heatmap(colour="possible", signal="isotropic", p=10).plot().data[0].z
    ).all()
