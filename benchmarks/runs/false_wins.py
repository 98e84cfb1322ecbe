"""How often distilling is recommended on tables where it has no gain to offer.

In every family the signal, if any, is drawn from the prior under which ridge is the best rule.
Texts have no such prior, so there a win is false if it loses to plain ridge on new texts.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from sklearn.feature_extraction.text import TfidfVectorizer

from benchmarks.inputs import texts
from benchmarks.measure import report
from sdcore.checks import Array
from sdcore.fitting.decomposition import Decomposition, decompose, decompose_kernel
from sdcore.smoothers import gaussian_kernel, median_bandwidth
from sdcore.validation.estimates import LeaveOneOut, RowSource
from sdcore.validation.evidence import weigh_evidence
from sdcore.validation.folds import forward
from sdcore.validation.groups import LeaveGroupsOut
from sdlab import SelfDistilledRidge, SelfDistilledRidgeCV, tune

TABLES = 300
CORPORA = 100
Random = np.random.Generator


def _size(rng: Random, low: int, high: int) -> int:
    return round(float(np.exp(rng.uniform(np.log(low), np.log(high)))))


def _features(rng: Random, fewest: int = 1) -> Array:
    return rng.standard_normal((_size(rng, 30, 2000), _size(rng, fewest, 60)))


def _signal(rng: Random, X: Array) -> Array:
    """None in half of the tables."""
    return X @ rng.standard_normal(X.shape[1]) * rng.choice([0, 0, 0.3, 2]) / X.shape[1] ** 0.5


def _linear(rng: Random, X: Array, noise: Array, **options: Any) -> Decomposition:
    return decompose(X, _signal(rng, X) + noise, **options)


def _noise(rng: Random) -> RowSource:
    X = _features(rng)
    return LeaveOneOut(decompose(X, rng.standard_normal(len(X))))


def _collinear(rng: Random) -> RowSource:
    X = _features(rng, 2)
    X[:, 0] = X[:, 1] + 10 ** rng.uniform(-4, -1) * X[:, 0]
    return LeaveOneOut(_linear(rng, X, rng.standard_normal(len(X))))


def _heavy_tails(rng: Random) -> RowSource:
    X = rng.standard_t(3, _features(rng).shape)
    return LeaveOneOut(_linear(rng, X / X.std(axis=0), rng.standard_t(3, len(X))))


def _classes(rng: Random) -> RowSource:
    X, count = _features(rng), int(rng.integers(2, 6))
    scores = np.transpose([_signal(rng, X) + rng.gumbel(size=len(X)) for _ in range(count)])
    return LeaveOneOut(decompose(X, np.eye(count)[scores.argmax(axis=1)]))


def _kernels(rng: Random) -> RowSource:
    X = rng.standard_normal((_size(rng, 30, 500), _size(rng, 1, 10)))
    K = gaussian_kernel(X, X, median_bandwidth(X) * 10 ** rng.uniform(-1.5, 0.5))
    signal = np.linalg.cholesky(K + 1e-8 * np.eye(len(X))) @ rng.standard_normal(len(X))
    return LeaveOneOut(decompose_kernel(K, rng.choice([0, 1]) * signal + rng.normal(size=len(X))))


def _weights(rng: Random) -> RowSource:
    X = _features(rng)
    weights = rng.lognormal(0, rng.choice([1, 2, 3]), len(X))
    noise = rng.standard_normal(len(X)) / weights ** rng.choice([0, 0.5])
    return LeaveOneOut(_linear(rng, X, noise, weights=weights))


def _groups(rng: Random) -> RowSource:
    X = _features(rng)
    groups = np.arange(len(X)) % _size(rng, 3, len(X) // 2)
    X = X[groups] + rng.choice([0.1, 1]) * rng.standard_normal(X.shape)
    noise = rng.standard_normal(len(X))[groups] + 0.5 * rng.standard_normal(len(X))
    return LeaveGroupsOut(_linear(rng, X, noise), groups)


def _time(rng: Random) -> RowSource:
    X, memory = _features(rng), rng.choice([0, 0.5, 0.9])
    series = np.column_stack([X, rng.standard_normal(len(X))])
    for row in range(1, len(X)):
        series[row] = memory * series[row - 1] + (1 - memory**2) ** 0.5 * series[row]
    return forward(_linear(rng, series[:, :-1], series[:, -1]), np.arange(float(len(X))))


FAMILIES: dict[str, Callable[[Random], RowSource]] = {
    "noise": _noise,
    "collinear columns": _collinear,
    "heavy tails": _heavy_tails,
    "classes": _classes,
    "kernels": _kernels,
    "row weights": _weights,
    "groups": _groups,
    "time": _time,
}


def _mostly_sorted(rng: Random) -> pd.DataFrame:
    """Sorted by its target, but for up to 15% of the rows, which were added later."""
    X = rng.standard_normal((_size(rng, 100, 2000), _size(rng, 1, 60)))
    frame = pd.DataFrame(X).add_prefix("x").assign(y=_signal(rng, X) + rng.standard_normal(len(X)))
    listed = round(len(X) * rng.uniform(0.85, 1))
    return pd.concat(
        [frame[:listed].sort_values("y", ascending=rng.random() < 0.5), frame[listed:]]
    )


def run_sorted_files() -> None:
    """These go through the whole verdict, since the rule that protects them is no statistic."""
    wins = suggested = 0
    for seed in range(TABLES):
        frame = _mostly_sorted(np.random.default_rng(seed))
        wins += tune(frame, "y", ordered=True, no_advice=True).model.xi != 0
        suggested += "--ordered" in str(tune(frame, "y"))
    result = f"{wins} of {TABLES}"
    report("false wins: mostly sorted, in the file's order", result, "≤ 4%", wins <= 0.04 * TABLES)
    report("such files whose order is suggested", f"{suggested} of {TABLES}", "0", not suggested)


def _invented_texts(rng: Random) -> texts.Corpus:
    return texts.topics(rng, 2000, _size(rng, 5, 60), rng.choice([0, 0.5, 1, 2]))


def _false_text_wins(rng: Random, corpus: texts.Corpus) -> list[bool]:
    """With the correction for text, then without it."""
    (words, y), train, test = corpus, slice(_size(rng, 50, 500)), slice(500, 2000)
    vectoriser = TfidfVectorizer(ngram_range=(1, int(rng.integers(1, 3))))
    X, X_test = vectoriser.fit_transform(words[train]), vectoriser.transform(words[test])

    def wins_falsely(correction: bool | str) -> bool:
        model = SelfDistilledRidgeCV(text_correction=correction).fit(X, y[train])
        if not model.xi_:
            return False
        best = model.path_.lambdas[model.path_.teacher_risk.argmin()]
        ridge = SelfDistilledRidge(best, 0).fit(X, y[train])
        return texts.risk(model, X_test, y[test]) > texts.risk(ridge, X_test, y[test])

    return [wins_falsely("auto"), wins_falsely(False)]


def run_texts() -> None:
    corpora = {"invented texts": _invented_texts}
    if texts.QUESTIONS.exists():
        corpora["questions"] = texts.questions
    else:
        print("The questions are skipped, as ../shared/data is absent.")
    for name, draw in corpora.items():
        generators = (np.random.default_rng(seed) for seed in range(CORPORA))
        wins, plain = np.sum([_false_text_wins(rng, draw(rng)) for rng in generators], axis=0)
        result = f"{wins} of {CORPORA}; {plain} with no correction"
        report(f"false wins: {name}", result, "≤ 4%", wins <= 0.04 * CORPORA)


def run() -> None:
    total = 0
    for number, (name, family) in enumerate(FAMILIES.items()):
        sources = (family(np.random.default_rng([number, seed])) for seed in range(TABLES))
        wins = sum(weigh_evidence(s, s.fit.lambda_grid()).recommend().xi != 0 for s in sources)
        report(f"false wins: {name}", f"{wins} of {TABLES}", "≤ 4%", wins <= 0.04 * TABLES)
        total += wins
    count = TABLES * len(FAMILIES)
    report("false wins: all", f"{total} of {count:,}", "≤ 2%", total <= 0.02 * count)
    run_sorted_files()
    run_texts()
