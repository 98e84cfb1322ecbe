"""Each threshold of a verdict, from just below and just above."""

from dataclasses import replace

import numpy as np
import pytest

from sdcore.validation.evidence import Comparison
from sdlab.analysis.prepared import prepare_table
from sdlab.analysis.scoring import Scores
from sdlab.analysis.split import Split
from sdlab.analysis.study import study_of
from sdlab.analysis.verdict import verdict
from sdlab.models.choice import ModelChoice
from sdlab.tables import plan_columns, table_from_frame
from tests.analysis.samples import framed, linear, standardised
from tests.core.reference import loo_residuals


def studied(frame, lambdas=None, **split):
    table = table_from_frame(frame, "t")
    prepared = prepare_table(table, plan_columns(table, "y"), Split(**split), ModelChoice())
    return study_of(prepared, lambdas)


def warned(study, words):
    return any(words in caution.text for caution in verdict(study, 1.0).cautions)


@pytest.mark.parametrize(("share", "beats"), [(0.059, False), (0.061, True)])
def test_a_model_beats_the_mean_by_six_over_n(share, beats):
    study = studied(linear(100))
    risk = study.comparison.plain_risk
    against = Comparison(risk / (1 - share), risk, 0.0, 100, 100)
    curves = replace(study.curves, evidence=replace(study.evidence, against_mean=against))
    assert replace(study, curves=curves).beats_the_mean == beats


def test_a_range_is_too_short_if_a_thousandth_of_the_risk_lies_beyond_it():
    frame = linear(60)
    grid = np.geomspace(0.05, 0.2, 5)
    risks = np.array(
        [np.mean(loo_residuals(*standardised(frame), at, True)[0] ** 2) for at in grid]
    )
    excess = 1 - studied(frame).comparison.plain_risk / risks
    for lam, short in ((grid[excess < 5e-4][-1], False), (grid[excess > 3e-3][0], True)):
        assert warned(studied(frame, [lam, 1.01 * lam + 1e-3]), "too short") == short


@pytest.mark.parametrize(("gain", "confirmed"), [(0.19, False), (0.21, True)])
def test_held_out_rows_confirm_a_win_by_two_standard_errors(gain, confirmed):
    study = studied(linear(300), [3], kind="random")
    study = replace(study, test_comparison=Comparison(1.0, 1 - gain, 0.1, 90, 90))
    assert ("do not confirm" not in verdict(study, 3).headline) == confirmed


@pytest.mark.parametrize(("factor", "shifted"), [(1.45, False), (1.55, True)])
def test_held_out_risk_half_as_large_again_suggests_a_shift(factor, shifted):
    study = studied(linear(), kind="last")
    risk = factor * study.comparison.plain_risk
    study = replace(study, test_comparison=Comparison(risk, risk, 0.1, 60, 60))
    assert warned(study, "--tune-rows") == shifted


@pytest.mark.parametrize(("lam", "fault", "p"), [(3, "too large", 4), (1e-3, "too small", 110)])
def test_a_bad_penalty_is_called_what_it_is(lam, fault, p):
    text = next(iter(verdict(studied(linear(120, p)), lam).findings.values()))
    assert fault in text
    assert "less squared error than its teacher" in text


@pytest.mark.parametrize(("spread", "suggested"), [(0.2, False), (0.5, True)])
def test_a_logarithm_is_suggested_past_a_skewness_of_one(spread, suggested):
    # A lognormal's skewness is 0.6 at the first spread, and 1.75 at the second.
    x, noise = np.random.default_rng(0).standard_normal((2, 2000))
    frame = framed(x[:, None], np.exp(spread * (0.8 * x + 0.6 * noise)))
    assert warned(studied(frame), "--log-target") == suggested


@pytest.mark.parametrize(
    ("n", "correlation", "related"), [(3000, 0.1, False), (3000, 0.2, True), (100, 0.3, False)]
)
def test_neighbours_errors_must_agree_both_strongly_and_surely(n, correlation, related):
    x, noise = np.random.default_rng(0).standard_normal((2, n))
    for row in range(1, n):
        noise[row] += correlation * noise[row - 1]
    assert (studied(framed(x[:, None], x + noise)).dependence is not None) == related


@pytest.mark.parametrize(
    ("offset", "distilled", "words"),
    [(1.3, 1.0, "An offset does"), (1.4, 1.0, "Distilling does"), (1.4, 1.39, "not clearly")],
)
def test_who_gets_the_credit_for_adapting(offset, distilled, words):
    frame = linear(400)
    frame.loc[280:, "y"] += 3
    study = studied(frame, kind="last", tune_rows=30)
    risks = np.array([2.0, 2.0, distilled, offset, 2.0, 2.0, 1.0])  # the average comes last
    tested = Scores(risks, risks**0.5, np.tile(risks[:, None], 90), np.ones(90), 90, 90)
    assert words in verdict(replace(study, shift=replace(study.shift, tested=tested)), 1).reason


def test_adapting_needs_one_standard_error_and_not_two():
    errors = []
    for step in np.linspace(0.3, 1.0, 8):
        frame = linear(300)
        frame.loc[210:, "y"] += step
        shift = studied(frame, kind="last", tune_rows=85).shift
        if shift.adapts:
            change = shift.validated.compare(0, -1)
            errors.append((change.gain - 2 * change.plain_risk / 85) / change.error)
    assert len(errors) < 8
    assert 1 < min(errors) < 2
