"""Row-by-row results of particular models: paired comparisons, predictions and accuracy."""

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.evidence import Comparison, Student
from sdcore.source import ResidualSource


def students_at(path: RiskPath, ridge: int, best: int) -> tuple[Student, Student]:
    """The plain ridge and the distilled model at those places on the path."""
    distilled = Student(float(path.lambdas[best]), float(path.xi[best]))
    return Student(float(path.lambdas[ridge])), distilled


def compare(source: ResidualSource, plain: Student, distilled: Student) -> Comparison:
    lambdas, xi = np.array([plain.lam, distilled.lam]), np.array([plain.xi, distilled.xi])
    losses = np.hstack(
        [
            ((e[:, 0] - xi[:, None, None] * e[:, 1]) ** 2).sum(axis=1)
            for e in source.residuals(lambdas, 1, source.centre)
        ]
    )
    rows = losses.shape[1]
    error = np.std(losses[0] - losses[1]) / np.sqrt(max(rows - 1, 1))
    return Comparison(float(losses[0].mean()), float(losses[1].mean()), float(error), rows, rows)


def predictions(source: ResidualSource, student: Student, targets: np.ndarray) -> np.ndarray:
    """What the student says for each of the source's rows. Integer `targets` are classes."""
    parts, start = [], 0
    for e in source.residuals(np.array([student.lam]), 1, source.centre):
        residual, own = e[:, 0] - student.xi * e[:, 1], targets[start : start + e.shape[-1]]
        parts.append(own - residual[0, 0] if own.dtype.kind == "f" else _classes(residual, own)[0])
        start += len(own)
    return np.concatenate(parts)


def accuracy(source: ResidualSource, lambdas: Array, xi: Array, labels: np.ndarray) -> Array:
    """(2, len(lambdas)): the share classified right by the teacher, and by the student at `xi`."""
    right, start = np.zeros((2, len(lambdas))), 0
    for e in source.residuals(lambdas, 1, source.centre):
        own = labels[start : start + e.shape[-1]]
        for total, residual in zip(
            right, (e[:, 0], e[:, 0] - xi[:, None, None] * e[:, 1]), strict=True
        ):
            total += (_classes(residual, own) == own).sum(axis=1)
        start += len(own)
    return right / len(labels)


def _classes(residual: Array, labels: np.ndarray) -> np.ndarray:
    """A score is the one-hot label minus the residual, which is (penalties, classes, rows)."""
    one_hot = labels == np.arange(residual.shape[1])[:, None]
    return np.asarray((one_hot - residual).argmax(axis=1))
