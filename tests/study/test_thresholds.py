"""Each threshold of a verdict, from just below and just above."""

from dataclasses import replace

import numpy as np
import pytest

from sdcore.validation.evidence import Comparison
from sdlab.errors import as_flag, worded
from sdlab.study.judgement import beats_the_mean
from sdlab.study.measuring.scoring import Losses, Scores
from sdlab.study.probes.dependence import Errors
from sdlab.verdict.advice import Advised
from sdlab.verdict.advice.logarithms import skew_removed
from sdlab.verdict.cautions import cautions
from sdlab.verdict.headline import headline
from tests.core.reference import loo_residuals
from tests.study.samples import framed, linear, standardised
from tests.study.steps import judged


def recommended(frame, lambdas=None, **settings):
    return judged(frame, lambdas=lambdas, **settings).recommendation


def studied(frame, **settings):
    return recommended(frame, **settings).study


def warned(recommendation, words):
    found = cautions(recommendation, Advised([], []))
    return any(words in worded(caution, as_flag) for caution in found)


def said(recommendation):
    return headline(recommendation, [])


@pytest.mark.parametrize(("share", "beats"), [(0.059, False), (0.061, True)])
def test_a_model_beats_the_mean_by_six_over_n(share, beats):
    study = studied(linear(100))
    risk = study.evidence.against_mean.distilled_risk
    against = Comparison(risk / (1 - share), risk, 0.0, 100, 100)
    curves = replace(study.curves, evidence=replace(study.evidence, against_mean=against))
    assert beats_the_mean(replace(study, curves=curves)) == beats


@pytest.mark.parametrize("groups", [3, 6])
@pytest.mark.parametrize(("margin", "beats"), [(0.99, False), (1.01, True)])
def test_few_groups_must_agree_by_two_errors_and_five_over_their_number_less_one(
    groups, margin, beats
):
    study = studied(linear(600).assign(site=np.arange(600) % groups), group="site")
    risk, needed = study.evidence.against_mean.distilled_risk, {3: 4.5, 6: 3.0}[groups]
    against = Comparison(1.2 * risk, risk, 0.2 * risk / (needed * margin), 600, groups)
    curves = replace(study.curves, evidence=replace(study.evidence, against_mean=against))
    assert beats_the_mean(replace(study, curves=curves)) == beats


def test_a_range_is_too_short_if_a_thousandth_of_the_risk_lies_beyond_it():
    frame = linear(60)
    grid = np.geomspace(0.05, 0.2, 5)
    risks = np.array(
        [np.mean(loo_residuals(*standardised(frame), at, True)[0] ** 2) for at in grid]
    )
    excess = 1 - recommended(frame).finalists.comparison.plain_risk / risks
    for lam, short in ((grid[excess < 5e-4][-1], False), (grid[excess > 3e-3][0], True)):
        assert warned(recommended(frame, [lam, 1.01 * lam + 1e-3]), "too short") == short


@pytest.mark.parametrize(("gain", "confirmed"), [(0.19, False), (0.21, True)])
def test_held_out_rows_confirm_a_win_by_two_standard_errors(gain, confirmed):
    found = recommended(linear(300), [3], split="random")
    found = replace(found, on_test_rows=Comparison(1.0, 1 - gain, 0.1, 90, 90))
    assert ("do not confirm" not in said(found).sentence) == confirmed


@pytest.mark.parametrize(("factor", "shifted"), [(1.45, False), (1.55, True)])
def test_held_out_risk_half_as_large_again_suggests_a_shift(factor, shifted):
    found = recommended(linear(), split="last")
    risk = factor * found.finalists.comparison.plain_risk
    found = replace(found, on_test_rows=Comparison(risk, risk, 0.1, 60, 60))
    assert warned(found, "--tune-rows") == shifted


@pytest.mark.parametrize(("lam", "fault", "p"), [(3, "too large", 4), (1e-3, "too small", 110)])
def test_a_bad_penalty_is_called_what_it_is(lam, fault, p):
    text = next(iter(judged(linear(120, p), lam=lam).findings.values()))
    assert fault in text
    assert "less squared error than its teacher" in text


@pytest.mark.parametrize(("spread", "suggested"), [(0.2, False), (0.5, True)])
def test_a_logarithm_is_tried_past_a_skewness_of_one(spread, suggested):
    # A lognormal's skewness is 0.6 at the first spread, and 1.75 at the second.
    x, noise = np.random.default_rng(0).standard_normal((2, 2000))
    assert bool(skew_removed(np.exp(spread * (0.8 * x + 0.6 * noise)))) == suggested


@pytest.mark.parametrize(
    ("n", "correlation", "related"), [(3000, 0.1, False), (3000, 0.2, True), (100, 0.3, False)]
)
def test_neighbours_errors_must_agree_both_strongly_and_surely(n, correlation, related):
    x, noise = np.random.default_rng(0).standard_normal((2, n))
    for row in range(1, n):
        noise[row] += correlation * noise[row - 1]
    assert bool(Errors.of(studied(framed(x[:, None], x + noise))).in_file_order()) == related


@pytest.mark.parametrize(
    ("offset", "distilled", "words"),
    [(1.3, 1.0, "An offset does"), (1.4, 1.0, "Distilling does"), (1.4, 1.39, "not clearly")],
)
def test_who_gets_the_credit_for_adapting(offset, distilled, words):
    frame = linear(400)
    frame.loc[280:, "y"] += 3
    found = recommended(frame, split="last", tune_rows=30)
    risks = np.array([2.0, 2.0, distilled, offset, 2.0, 2.0, 2.0, 1.0])  # the average comes last
    tested = Scores(Losses(np.tile(risks[:, None], 90), np.ones(90), 90, 90), risks**0.5)
    assert words in said(replace(found, shift=replace(found.shift, tested=tested))).reason


def test_adapting_needs_one_standard_error_and_not_two():
    errors = []
    for step in np.linspace(0.3, 1.0, 8):
        frame = linear(300)
        frame.loc[210:, "y"] += step
        shift = recommended(frame, split="last", tune_rows=85).shift
        if shift.adapts:
            change = shift.race.validated.compare(0, -1)
            errors.append((change.gain - 2 * change.plain_risk / 85) / change.error)
    assert len(errors) < 8
    assert 1 < min(errors) < 2
