"""Weights, groups and folds, against refits with scikit-learn."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.model_selection import ShuffleSplit

from sdcore import estimate_path
from sdcore.fitting.decomposition import decompose, decompose_kernel, in_blocks
from sdcore.fitting.streaming import decompose_blocks
from sdcore.validation import group_solvers, groups, panels
from sdcore.validation.estimates import LeaveOneOut
from sdcore.validation.folds import Fold, Folds, forward, time_blocks
from sdcore.validation.groups import LeaveGroupsOut
from tests.core.reference import columns, exact_summary, fold_summary, group_folds, problem, slow

WAYS = ["together", "singly", "refit"]
LAMBDAS, N = [0.003, 3], 30
RNG = np.random.default_rng(5)
WEIGHTS, GROUPS = RNG.lognormal(3, 1, N), RNG.integers(0, 9, N)


def check(path, X, y, folds, weights, **settings):
    expected = [fold_summary(X, y, lam, folds, weights, **settings) for lam in LAMBDAS]
    assert_allclose(columns(path), expected, rtol=1e-9)


@pytest.mark.parametrize("route", ["rows", "together", "singly", "refit", "mixed"])
@pytest.mark.parametrize("weights", [slow(None, id="even"), pytest.param(WEIGHTS, id="weighted")])
@pytest.mark.parametrize("intercept", [True, slow(False)])
@pytest.mark.parametrize(("p", "outputs"), [(4, None), slow(27, None), slow(29, 2), (50, 2)])
def test_leaving_out_rows_or_groups_equals_refits(
    p, outputs, intercept, weights, route, monkeypatch
):
    ways = WAYS if route in ("rows", "mixed") else [route]
    monkeypatch.setattr(groups, "_cheapest_way", lambda size, _: ways[size % len(ways)])
    monkeypatch.setattr(panels, "_HEIGHT", 2)
    (X, y), labels = problem(N, p, outputs=outputs), None if route == "rows" else GROUPS
    path = estimate_path(
        X, y, LAMBDAS, fit_intercept=intercept, sample_weight=weights, groups=labels
    )
    folds = group_folds(np.arange(N) if labels is None else labels)
    check(path, X, y, folds, weights, intercept=intercept, same_alpha=True)


@pytest.mark.parametrize("way", WAYS)
def test_a_column_that_only_one_group_has_keeps_its_digits_at_a_tiny_penalty(way, monkeypatch):
    monkeypatch.setattr(groups, "_cheapest_way", lambda *_: way)
    X, y = problem(N, 3)
    X = np.column_stack([X, GROUPS[:, None] == np.arange(4)])
    near, tiny = estimate_path(X, y, [1e-9, 1e-12], groups=GROUPS).xi * [1e-9, 1e-12]
    expected = fold_summary(X, y, 1e-6, group_folds(GROUPS), same_alpha=True)[2] * 1e-6
    assert tiny == pytest.approx(near, rel=1e-6)
    assert tiny == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("weights", [slow(None, id="even"), pytest.param(WEIGHTS, id="weighted")])
@pytest.mark.parametrize("intercept", [True, slow(False)])
@pytest.mark.parametrize("kind", ["tall", "wide", "kernel", "streamed"])
def test_every_scheme_on_every_decomposition(kind, intercept, weights):
    X, y = problem(N, 40 if kind == "wide" else 5, outputs=2)
    options, settings = {"fit_intercept": intercept, "weights": weights}, {"intercept": intercept}
    if kind == "kernel":
        X, settings["kernel"] = rbf_kernel(X, gamma=0.1), True
        fit = decompose_kernel(X, y, **options)
    elif kind == "streamed":
        fit = decompose_blocks(lambda: in_blocks(X, y, 7), **options)
    else:
        fit = decompose(X, y, **options)

    for source, labels in ((LeaveOneOut(fit), np.arange(N)), (LeaveGroupsOut(fit, GROUPS), GROUPS)):
        check(source.path(LAMBDAS), X, y, group_folds(labels), weights, same_alpha=True, **settings)
    pairs = [tuple(map(np.sort, pair)) for pair in ShuffleSplit(3, random_state=0).split(X)]
    source = Folds(fit, [Fold(test, train) for train, test in pairs])
    check(source.path(LAMBDAS), X, y, pairs, weights, **settings)
    times = np.random.default_rng(0).permutation(N)
    pairs = [
        (np.flatnonzero(times < t), np.flatnonzero(times // 5 == t // 5)) for t in range(5, N, 5)
    ]
    check(forward(fit, times).path(LAMBDAS), X, y, pairs, weights, **settings)


def test_a_row_of_weight_zero_is_absent_and_the_unit_does_not_matter():
    (X, y), kept = problem(N, 5), np.arange(N) % 4 > 0
    some = estimate_path(X, y, LAMBDAS, sample_weight=1e-9 * WEIGHTS * kept, groups=GROUPS)
    check(some, X[kept], y[kept], group_folds(GROUPS[kept]), WEIGHTS[kept], same_alpha=True)


def test_a_column_that_is_faint_in_the_training_rows_still_counts():
    (X, y), test = problem(N, 3), np.arange(5)
    X[5:, 0] *= 1e-3
    path = Folds(decompose(X, y), [Fold(test)]).path(1e-7)
    expected = fold_summary(X, y, 1e-7, [(np.arange(5, N), test)])
    assert_allclose(columns(path)[0], expected, rtol=1e-6)


@pytest.mark.filterwarnings("ignore:Column 0 has one value")
def test_a_group_of_leverage_all_but_one_keeps_its_residual():
    X, y = problem(12, 2)
    X[4, 0] = 1e6
    path = estimate_path(X, y, 1.0, groups=np.arange(12))
    assert_allclose(columns(path)[0, :3], exact_summary(X, y, 1.0)[:3], rtol=1e-2)


def test_only_large_groups_are_refitted():
    labels = np.maximum(np.arange(600) // 3, 100)  # one of 303 rows, and then threes
    source = LeaveGroupsOut(decompose(*problem(600, 10)), labels)
    assert [len(fold.test) for fold in source._large.folds] == [303]


def test_a_block_of_time_ends_at_the_nearest_change():
    for sizes in ([9, 10, 10, 10, 10, 10, 1], [1, 10, 10, 10, 10, 10, 9]):
        assert np.ptp(np.bincount(time_blocks(np.repeat(np.arange(7.0), sizes)))) == 2


def test_equal_times_stay_together():
    assert time_blocks(np.arange(12.0)[::-1]).tolist() == [5, 5, 4, 4, 3, 3, 2, 2, 1, 1, 0, 0]
    assert time_blocks(np.repeat([3.0, 1, 2], [1, 20, 1])).tolist() == [2, *[0] * 20, 1]
    times = np.random.default_rng(0).integers(0, 25, 300).astype(float)
    blocks = time_blocks(times)
    assert all(times[blocks == b].max() < times[blocks == b + 1].min() for b in range(5))
    assert np.ptp(np.bincount(blocks)) < 25


@pytest.mark.parametrize(
    "bad",
    [
        {"sample_weight": -np.ones(N)},
        {"sample_weight": np.zeros(N)},
        {"sample_weight": np.ones(N - 1)},
        {"groups": np.ones(N)},
        {"groups": [None, *"ab" * 14, "a"]},
        {"groups": [np.nan, *range(N - 1)]},
        {"groups": GROUPS[1:]},
        {"groups": GROUPS, "method": "gcv"},
    ],
)
def test_a_bad_argument_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        estimate_path(*problem(N, 3), 1.0, **bad)


@pytest.mark.parametrize("kind", ["kernel", "one group's columns"])
def test_large_groups_on_a_long_grid_give_the_later_terms_that_small_ones_do(kind, monkeypatch):
    X, y = problem(90, 4, outputs=2)
    labels = np.arange(90) % 7
    if kind == "kernel":
        fit = decompose_kernel(rbf_kernel(X, gamma=0.3), y)
    else:
        fit = decompose(np.column_stack([X * [1, 30, 0.03, 1], labels[:, None] == [0, 1]]), y)
    monkeypatch.setattr(group_solvers, "_MATRIX_CELLS", 40 * 13**2)
    monkeypatch.setattr(panels, "_HEIGHT", 5)
    found = []
    for way in ("together", "singly"):
        monkeypatch.setattr(groups, "_cheapest_way", lambda *_, way=way: way)
        found.append(LeaveGroupsOut(fit, labels).moments(np.logspace(-6, 3, 90), 3, fit.centre))
    sizes = np.sqrt(np.einsum("ljj->lj", found[0]))
    assert np.abs((found[1] - found[0]) / sizes[:, None] / sizes[..., None]).max() < 1e-8
