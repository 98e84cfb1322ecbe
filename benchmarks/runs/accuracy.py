"""Test risk against RidgeCV on the same grid, and what one-shot ξ does for a mis-set teacher."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from sklearn.feature_extraction.text import HashingVectorizer, TfidfVectorizer
from sklearn.linear_model import RidgeCV
from sklearn.pipeline import make_union

import sdcore
from benchmarks.inputs import texts
from benchmarks.measure import PUBLIC_DATA, report
from sdcore.checks import Array
from sdcore.fitting.decomposition import decompose
from sdcore.theory.simulation import Setup
from sdcore.validation.estimates import METHODS, one_shot
from sdcore.validation.guards import guarded_path
from sdlab import SelfDistilledRidgeCV
from sdlab.datasets.examples import example_table
from sdlab.datasets.recipes import RECIPES
from sdlab.study.preparing.columns import plan_for
from sdlab.tables import Encoder, Plan, Table, plan_columns, read_table

SPLITS = 50
MIS_SET = 30  # the teacher's λ is the best ridge's, times or divided by this
_EVERYDAY = {
    "winequality-red.csv": "quality",
    "auto-mpg.data": "column_1",
    "prostate.data": "lpsa",
    "gasoline.csv": "octane",
    "SeoulBikeData.csv": "Rented Bike Count",
    "ames_train.csv": "SalePrice",
    "Real estate valuation data set.xlsx": "Y house price of unit area",
    "world-bank-life-expectancy.csv": "2018",
}
_PAPER = {
    "air-quality": "AirQualityUCI.csv",
    "communities": "communities.data",
    "blog-feedback": "BlogFeedback.zip",
}
TEXT_SPLITS = 5
_TRAINING_TEXTS = 800
_WIDE_ALPHAS = np.geomspace(1e-4, 1e4, 33)
_VECTORISERS = {
    "words": TfidfVectorizer(),
    "words and pairs": TfidfVectorizer(ngram_range=(1, 2)),
    "words beside pairs": make_union(TfidfVectorizer(), TfidfVectorizer(ngram_range=(2, 2))),
    'norm="l1"': TfidfVectorizer(norm="l1"),
    "max_features=1000": TfidfVectorizer(max_features=1000),
    "min_df=2": TfidfVectorizer(min_df=2),
    "norm=None": TfidfVectorizer(norm=None),
    "hashed": HashingVectorizer(n_features=2**16),
}
Draw = Callable[[int], tuple[Array, Array, Array, Array]]


def _splitter(table: Table, plan: Plan, share: float) -> Draw:
    def draw(seed: int) -> tuple[Array, Array, Array, Array]:
        rows = np.random.default_rng(seed).permutation(np.flatnonzero(plan.rows))
        train, test = map(np.sort, np.split(rows, [int(share * len(rows))]))
        encoder = Encoder.fit(table, plan, train)
        X, X_test = (encoder.matrix(table, part) for part in (train, test))
        return X, encoder.target(table, train), X_test, encoder.target(table, test)

    return draw


def tables() -> Iterator[tuple[str, Table, Plan, float]]:
    """Each with its name, and the share of its rows that train."""
    for name, target in (("diabetes", "progression"), ("digits", "digit")):
        table = example_table(name)
        yield name, table, plan_columns(table, target), 0.7
    if not PUBLIC_DATA.exists():
        print("The public files are skipped, as ../shared/data is absent.")
        return
    for name, target in _EVERYDAY.items():
        table = read_table(PUBLIC_DATA / "everyday" / name, name)
        yield name, table, plan_columns(table, target), 0.7
    for key, name in _PAPER.items():
        recipe = RECIPES[key]
        table = recipe.read(PUBLIC_DATA / "paper" / name, name)
        settings = recipe.settings_for(table)
        yield name, table, plan_for(table, settings), settings.train_share or 1.0


def _aligned(seed: int) -> tuple[Array, Array, Array, Array]:
    eigenvalues = sdcore.spectrum("spiked", 750, spikes=75, strength=3)
    setup = Setup(1500, eigenvalues, sdcore.signal_profile("top", 750, share=1))
    (X, noise), (X_test, test_noise) = setup.rows(seed, 1500), setup.rows(seed, 10_000, stream=1)
    return X, X @ setup.beta + noise, X_test, X_test @ setup.beta + test_noise


def _one_split(X: Array, y: Array, X_test: Array, y_test: Array) -> list[float]:
    """Both tuned risks; whether it distilled; each mis-set teacher's risk, then its students'."""
    ours = SelfDistilledRidgeCV().fit(X, y)
    ridge = RidgeCV(len(X) * ours.path_.lambdas).fit(X, y)
    tuned = [float(np.mean((model.predict(X_test) - y_test) ** 2)) for model in (ridge, ours)]
    lambdas = ridge.alpha_ / len(X) * np.array([1 / MIS_SET, MIS_SET])
    test = sdcore.holdout_path(X, y, X_test, y_test, lambdas)
    fit = decompose(X, y)
    students = [test.risk_at(guarded_path(one_shot(fit, m), lambdas).xi) for m in METHODS]
    return [*tuned, ours.xi_ != 0, *np.transpose([test.teacher_risk, *students]).ravel()]


def _row(name: str, draw: Draw, splits: int) -> float:
    results = np.array([_one_split(*draw(seed)) for seed in range(splits)])
    ridge, ours, distilled, *mis_set = results.mean(axis=0)
    error = (results[:, 1] - results[:, 0]).std(ddof=1) / np.sqrt(splits) / ridge
    cells = [
        name,
        f"{ours / ridge - 1:+.2%} ± {error:.2%}",
        f"{distilled * splits:.0f} of {splits}",
    ]
    for teacher, *students in np.reshape(mis_set, (2, -1)):
        excess = teacher - ridge
        removed = " / ".join(f"{(teacher - risk) / excess:.0%}" for risk in students)
        cells.append(f"{excess / ridge:.0%}: {removed}" if excess > 0.01 * ridge else "under 1%")
    print(f"| {' | '.join(cells)} |", flush=True)
    return float(ours / ridge - 1)


def _text_risks(corpus: texts.Corpus, vectoriser: Any) -> list[float]:
    """The test risks of RidgeCV, of ours, and of ours with no correction."""
    (words, y), train, test = corpus, slice(_TRAINING_TEXTS), slice(_TRAINING_TEXTS, None)
    X, X_test = vectoriser.fit_transform(words[train]), vectoriser.transform(words[test])
    ours, plain = (SelfDistilledRidgeCV(text_correction=setting) for setting in ("auto", False))
    models = RidgeCV(_WIDE_ALPHAS), ours, plain
    return [texts.risk(model.fit(X, y[train]), X_test, y[test]) for model in models]


def _text_row(name: str, corpora: list[texts.Corpus], vectoriser: Any) -> float:
    ridge, ours, plain = np.mean([_text_risks(corpus, vectoriser) for corpus in corpora], axis=0)
    print(f"| {name} | {ours / ridge - 1:+.1%} | {plain / ridge - 1:+.1%} |", flush=True)
    return float(ours / ridge - 1)


def run_texts() -> None:
    print("| Texts | Risk against RidgeCV | With no correction |")
    generators, changes = [np.random.default_rng(seed) for seed in range(TEXT_SPLITS)], {}
    for words, contrast in ((10, 1.0), (100, 0.3)):
        corpora = [texts.topics(rng, 4000, words, contrast) for rng in generators]
        name = f"invented, {words} words each"
        changes[name] = _text_row(name, corpora, TfidfVectorizer())
    if texts.QUESTIONS.exists():
        corpora = [texts.questions(rng) for rng in generators]
        for name, vectoriser in _VECTORISERS.items():
            changes[name] = _text_row(f"questions, {name}", corpora, vectoriser)
        least = max(changes["words"], changes["words and pairs"])
        report("questions, against RidgeCV", f"{least:+.1%}", "≤ −3%", least <= -0.03)
    worst = max(changes.values())
    report("the worst texts, against RidgeCV", f"{worst:+.1%}", "≤ +1%", worst <= 0.01)


def run() -> None:
    print(f"A mis-set teacher's excess risk: the share that {' / '.join(METHODS)} remove.")
    print(f"| Data | Risk against RidgeCV | Distilled | λ ÷ {MIS_SET} | λ × {MIS_SET} |")
    worst = max(
        [_row(name, _splitter(table, plan, share), SPLITS) for name, table, plan, share in tables()]
    )
    aligned = _row("aligned signal (synthetic)", _aligned, 10)
    report("the worst data set, against RidgeCV", f"{worst:+.2%}", "≤ +1%", worst <= 0.01)
    report("aligned signal, against RidgeCV", f"{aligned:+.2%}", "≤ −5%", aligned <= -0.05)
    run_texts()
