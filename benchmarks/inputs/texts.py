"""Labelled texts for the benchmarks of accuracy and of false wins. Labels are one-hot."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.measure import PUBLIC_DATA
from sdcore.checks import Array

Corpus = tuple[NDArray[np.object_], Array]

QUESTIONS = PUBLIC_DATA / "advice" / "trec-questions.txt"
_VOCABULARY = 20_000


def questions(rng: np.random.Generator) -> Corpus:
    """Li and Roth's 5,452 questions in six classes, shuffled."""
    lines = rng.permutation(QUESTIONS.read_text(encoding="latin-1").splitlines())
    classes = [int(line[0]) for line in lines]
    return np.array([line[2:] for line in lines], dtype=object), np.eye(6)[classes]


def topics(rng: np.random.Generator, count: int, words: int, contrast: float) -> Corpus:
    """Invented texts in three classes. Each has Zipf's frequencies, disturbed by `contrast`."""
    classes = rng.integers(0, 3, count)
    drawn = np.empty((count, words), dtype=int)
    for label in range(3):
        frequency = rng.lognormal(0, contrast, _VOCABULARY) / np.arange(1, _VOCABULARY + 1)
        own = classes == label
        drawn[own] = rng.choice(_VOCABULARY, (own.sum(), words), p=frequency / frequency.sum())
    texts = [" ".join(f"w{word}" for word in text) for text in drawn.tolist()]
    return np.array(texts, dtype=object), np.eye(3)[classes]


def risk(model: Any, X: Any, y: Array) -> float:
    return float(((model.predict(X) - y) ** 2).sum(axis=1).mean())
