"""The correction for text, against really refitting the vectoriser without the left-out texts."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.feature_extraction.text import CountVectorizer, HashingVectorizer, TfidfVectorizer
from sklearn.linear_model import Ridge, RidgeCV
from sklearn.model_selection import KFold, RepeatedKFold, TimeSeriesSplit
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, Normalizer, OneHotEncoder

from sdcore import estimate_path
from sdlab import (
    SelfDistilledRidge,
    SelfDistilledRidgeClassifier,
    SelfDistilledRidgeClassifierCV,
    SelfDistilledRidgeCV,
)
from sdlab.estimators import sparse
from tests.core.reference import columns, group_folds, summary
from tests.public_data import public_file

pytestmark = pytest.mark.filterwarnings("ignore:The best λ")

N, LAM = 24, 0.01
ROWS = np.arange(N)
WEIGHTS = np.random.default_rng(0).lognormal(size=N) * (ROWS != 4)
COUNTS = TfidfVectorizer(use_idf=False)  # leaving a text out changes no other text's row


def corpus(count=N, words=5, seed=0, vocabulary=300):
    """Texts with common and rare words, and two outputs that depend on the common ones."""
    rng = np.random.default_rng(seed)
    frequency = 1 / np.arange(1, vocabulary + 1)
    drawn = rng.choice(vocabulary, (count, words), p=frequency / frequency.sum())
    effects = rng.standard_normal((vocabulary, 2)) * (np.arange(vocabulary) < 20)[:, None]
    y = effects[drawn].sum(axis=1) + 0.5 * rng.standard_normal((count, 2)) + 3
    texts = np.array([" ".join(f"w{word}" for word in text) for text in drawn], dtype=object)
    texts[:4] = "", "only unknown words", texts[5], texts[3] + " rare"
    return texts, y


def refitted(vectoriser, texts, y, folds, weights=None, same_alpha=True, intercept=True, lam=LAM):
    """`summary` of the folds, each with a vectoriser, a teacher and a student of its own."""
    w = np.ones(len(y)) if weights is None else weights
    parts = []
    for train, test in folds:
        own = clone(vectoriser).fit(texts[np.union1d(train, np.flatnonzero(w == 0))])
        X, X_test = (own.transform(texts[rows]).toarray() for rows in (train, test))
        ridge = Ridge(
            lam * (w if same_alpha else w[train]).sum(), fit_intercept=intercept, solver="svd"
        )
        teacher = ridge.fit(X, y[train], w[train]).predict(X_test)
        pure = ridge.fit(X, ridge.predict(X), w[train]).predict(X_test)
        parts.append((y[test] - [teacher, pure]) * np.sqrt(w[test, None]))
    mean_weight = w[np.concatenate([test for _, test in folds])].mean()
    return summary(*np.concatenate(parts, axis=1) / np.sqrt(mean_weight))


@pytest.fixture(params=["sparse", "dense"])
def either_form(request, monkeypatch):
    if request.param == "sparse":
        monkeypatch.setattr(sparse, "_SMALL", 0)
        monkeypatch.setattr(sparse, "_FILLED", 2)


SCHEMES = {
    "rows": (None, None),
    "groups": (None, ROWS // 3),
    "folds": (KFold(3), None),
    "repeats": (RepeatedKFold(n_splits=3, n_repeats=2, random_state=0), None),
    "time": (TimeSeriesSplit(3), None),
}


@pytest.mark.parametrize(("weights", "intercept"), [(None, True), (WEIGHTS, True), (None, False)])
@pytest.mark.parametrize(("cv", "groups"), SCHEMES.values(), ids=SCHEMES)
def test_every_scheme_equals_refitting_the_vectoriser(cv, groups, weights, intercept, either_form):
    texts, y = corpus()
    X = COUNTS.fit_transform(texts)
    model = SelfDistilledRidgeCV([LAM], intercept, cv).fit(X, y, weights, groups)
    folds = list(cv.split(y)) if cv else group_folds(ROWS if groups is None else groups)
    expected = refitted(COUNTS, texts, y, folds, weights, not cv, intercept)
    assert model.text_correction_
    assert_allclose(columns(model.path_)[0], expected, rtol=1e-8)


@pytest.mark.parametrize("scheme", ["rows", "groups", "folds"])
def test_numbers_and_indicators_beside_the_words_are_not_stretched(scheme, either_form):
    (texts, y), (cv, groups) = corpus(), SCHEMES[scheme]
    table = np.column_stack(
        [texts, 1e3 * y[:, 0] + 1e4 * np.cos(ROWS), ROWS % 3 == 0, np.sin(ROWS)]
    )
    numbers = FunctionTransformer(lambda values: values.astype(float))
    joined = make_column_transformer(
        (numbers, [1, 2]), (COUNTS, 0), (numbers, [3]), sparse_threshold=1
    )
    model = SelfDistilledRidgeCV([LAM], cv=cv).fit(joined.fit_transform(table), y, WEIGHTS, groups)
    folds = list(cv.split(y)) if cv else group_folds(ROWS if groups is None else groups)
    assert_allclose(
        columns(model.path_)[0], refitted(joined, table, y, folds, WEIGHTS, not cv), rtol=1e-6
    )


def test_large_and_small_groups_of_a_tall_table(either_form):
    texts, y = corpus(300, words=2, vocabulary=60)
    groups = np.minimum(
        np.arange(300) // 100 * 100 + np.arange(300) // 296 * np.arange(300) % 2, 201
    )
    model = SelfDistilledRidgeCV([LAM], text_correction=True)
    model.fit(COUNTS.fit_transform(texts), y, groups=groups)
    expected = refitted(COUNTS, texts, y, group_folds(groups))
    assert_allclose(columns(model.path_)[0], expected, rtol=1e-8)


@pytest.mark.parametrize("norm", ["l1", "l2"])
def test_all_four_estimators_apply_it(norm):
    (texts, y), vectoriser = corpus(), TfidfVectorizer(use_idf=False, norm=norm)
    X, labels = vectoriser.fit_transform(texts), 1 * (y[:, 0] > 3)
    one_hot = np.eye(2)[labels]
    expected = refitted(vectoriser, texts, one_hot, group_folds(ROWS))
    for model, target in (
        (SelfDistilledRidge(LAM), one_hot),
        (SelfDistilledRidge(LAM / 4, omega=4 * np.eye(X.shape[1])), one_hot),
        (SelfDistilledRidgeCV([LAM]), one_hot),
        (SelfDistilledRidgeClassifier(LAM), labels),
        (SelfDistilledRidgeClassifierCV([LAM]), labels),
    ):
        assert_allclose(columns(model.fit(X, target).path_)[0], expected, rtol=1e-8)


@pytest.mark.parametrize("method", ["gcv", "gcv-paper"])
def test_gcv_is_corrected_too(method):
    # Each text has the same shape, so all have the same leverage, and GCV is leave-one-out.
    texts = np.array([f"a{i} a{(i + 1) % N} own{i}" for i in ROWS], dtype=object)
    X, y = COUNTS.fit_transform(texts), corpus()[1]
    risk, _, xi, distilled = refitted(COUNTS, texts, y, group_folds(ROWS))
    plain = [estimate_path(X.toarray(), y, LAM, method=name).xi[0] for name in (method, "gcv")]
    found = columns(SelfDistilledRidge(LAM, method=method).fit(X, y).path_)[0]
    assert_allclose(found[[0, 2, 3]], [risk, xi * plain[0] / plain[1], distilled], rtol=1e-8)


def test_with_idf_it_is_close_to_refitting_where_plain_leave_one_out_is_not():
    (texts, y), vectoriser = corpus(80, vocabulary=2000), TfidfVectorizer(ngram_range=(1, 2))
    X = vectoriser.fit_transform(texts)
    risk = refitted(vectoriser, texts, y, group_folds(np.arange(80)), lam=1e-3)[0]
    corrected = SelfDistilledRidge(1e-3).fit(X.astype(np.float32), y).path_
    plain = SelfDistilledRidge(1e-3, text_correction=False).fit(X, y).path_
    assert corrected.teacher_risk == pytest.approx(risk, rel=0.05)
    assert abs(corrected.teacher_risk - risk) < abs(plain.teacher_risk - risk) / 3
    assert_allclose(columns(plain), columns(estimate_path(X.toarray(), y, 1e-3)))


TEXTS, Y = corpus(60)
LEVELS = np.random.default_rng(0).integers(0, 60, (60, 4))
LEFT_ALONE = {
    "hashed": HashingVectorizer(n_features=512).transform(TEXTS),
    "hashed into few columns": HashingVectorizer(n_features=16).transform(TEXTS),
    "not scaled": TfidfVectorizer(norm=None).fit_transform(TEXTS),
    "counts": CountVectorizer(binary=True).fit_transform(TEXTS),
    "another vocabulary": TfidfVectorizer().fit([*TEXTS, *corpus(seed=1)[0]]).transform(TEXTS),
    "one category": OneHotEncoder().fit_transform(LEVELS[:, :1]),
    "four categories": OneHotEncoder().fit_transform(LEVELS),
    "embeddings": Normalizer().transform(LEVELS + 1.0),
}


@pytest.mark.parametrize("X", LEFT_ALONE.values(), ids=LEFT_ALONE)
def test_other_features_are_left_as_they_are(X, either_form):
    model = SelfDistilledRidgeCV([LAM]).fit(X, Y)
    plain = estimate_path(sparse.dense(X, "the test"), Y, LAM)
    assert not model.text_correction_
    assert_allclose(columns(model.path_), columns(plain), rtol=1e-8)


def test_it_can_be_forced_on():
    X = LEFT_ALONE["another vocabulary"]
    forced = SelfDistilledRidgeCV([LAM], text_correction=True).fit(X, Y)
    trimmed = SelfDistilledRidgeCV([LAM]).fit(X[:, np.unique(X.indices)], Y)
    assert forced.text_correction_ and trimmed.text_correction_
    assert_allclose(columns(forced.path_), columns(trimmed.path_))


@pytest.mark.slow
@pytest.mark.parametrize(
    "vectoriser",
    [TfidfVectorizer(), make_union(TfidfVectorizer(), TfidfVectorizer(ngram_range=(2, 2)))],
    ids=["words", "words beside pairs"],
)
def test_it_beats_ridge_cv_on_real_questions(vectoriser):
    lines = public_file("advice/trec-questions.txt").read_text("latin-1").splitlines()
    texts, y = [line[2:] for line in lines], np.eye(6)[[int(line[0]) for line in lines]]
    ours, theirs = (
        make_pipeline(vectoriser, model).fit(texts[:400], y[:400]).predict(texts[400:]) - y[400:]
        for model in (SelfDistilledRidgeCV(), RidgeCV(np.geomspace(1e-4, 1e3, 22)))
    )
    assert (ours**2).sum() < 0.97 * (theirs**2).sum()
