import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax

from sdcore.validation.calibration import calibrate


def scored_rows(strength, rows=80, classes=3):
    """Validation scores, the leave-one-out class shares, and the labels."""
    rng = np.random.default_rng(0)
    labels = rng.choice(classes, rows, p=softmax(-np.arange(classes) / 2))
    one_hot = np.eye(classes)[labels]
    shares = (one_hot.sum(axis=0) - one_hot) / (rows - 1)
    return shares + 0.1 * (strength * one_hot + rng.normal(size=one_hot.shape)), shares, labels


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("strength", [-1, 1, 30], ids=["reversed", "weak", "separable"])
def test_it_equals_a_general_optimiser_on_the_stated_loss(strength, weighted):
    scores, shares, labels = scored_rows(strength)
    copies = 1 + np.arange(80) % 3 * weighted
    w = copies / copies.mean()
    spread = np.repeat(scores - shares, copies, axis=0).std()
    log_prior = np.log((np.bincount(labels, w) + 1) / 83)

    def loss(x):
        log_p = log_softmax(x[0] * (scores - shares) / spread + log_prior + x[1:], axis=1)
        return -w @ log_p[np.arange(80), labels] + x[1:] @ x[1:] / 2 + (x[0] / 10) ** 2 / 2

    bounds = [(0, None), *[(None, None)] * 3]
    t, *c = minimize(loss, np.zeros(4), jac="3-point", bounds=bounds, tol=1e-14).x
    final = np.array([0.5, 0.3, 0.2])
    found = calibrate(scores, shares, labels, 7.0 * copies, final_shares=final)
    expected = softmax(t * (scores - final) / spread + log_prior + c, axis=1)
    assert_allclose(found.probabilities(scores), expected, atol=1e-6)
    assert (found.scale == 0) == (strength < 0)


def test_it_recovers_the_probabilities_that_drew_the_labels():
    rng = np.random.default_rng(0)
    scores = rng.normal(0.25, 0.2, (20_000, 4))
    truth = softmax(6 * scores + [1, 0, -1, 0.5], axis=1)
    labels = (truth.cumsum(axis=1) < rng.random((20_000, 1))).sum(axis=1)
    found = calibrate(scores, np.full_like(scores, 0.25), labels)
    assert_allclose(found.probabilities(scores), truth, atol=0.02)


def test_scores_that_are_only_the_shares_give_the_frequencies_even_to_an_unseen_class():
    _, shares, labels = scored_rows(0)
    shares = np.column_stack([shares, np.zeros(80)])
    found = calibrate(shares * (1 + 1e-15), shares, labels)
    probabilities = found.probabilities(np.array([[1e6, 0, 0, -1e6]]))[0]
    assert found.scale == 0
    assert_allclose(probabilities, np.bincount(labels, minlength=4) / 80, atol=0.01)
    assert probabilities[3] > 0
