"""How much a model's error grows when one column of the file is shuffled."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sdcore.checks import Array, Index
from sdcore.validation.estimates import LeaveOneOut, RowSource
from sdcore.validation.evidence import Student
from sdcore.validation.left_out_fits import left_out_fits, scored_rows
from sdlab.models.model import Model, inputs_of
from sdlab.study.preparing.fit import Fit
from sdlab.study.preparing.rows import Rows

_MOST_ROWS = 2000
_FEWEST_ROWS = 100
_MOST_SHUFFLES = 20
_CELLS = 4_000_000  # rows times weights, since in validation each row has a model of its own
_CURVED_WORK = 1e10  # about the operations that a curved model may spend on shuffled rows


@dataclass(frozen=True, eq=False)
class Importances:
    table: pd.DataFrame
    """The columns "column" and "importance", the strongest first."""
    measure: str
    """What grows, such as "typical error"."""
    where: str
    """Such as "in validation"."""


def on_rows(model: Model, rows: Rows, where: str) -> Importances:
    """Of the model itself."""
    rows = rows.sample(_row_count(model), 0)
    weights = np.broadcast_to(model.weights, (len(rows), *model.weights.shape))
    return _shuffling(model, rows, weights, model.intercept, where)


def in_validation(model: Model, fit: Fit, student: Student) -> Importances:
    """Each training row is predicted by the fit that scores it in validation."""
    source = fit.validation()
    places = scored_rows(source)
    if len(places) > (count := _row_count(model)):
        places = np.sort(np.random.default_rng(0).choice(places, count, replace=False))
    rows = fit.design.train.take(places)
    if fit.streamed and isinstance(source, LeaveOneOut):
        source, places = _without_a_pass(fit, rows, places), np.arange(len(rows))
    coefficients, intercepts = left_out_fits(source, student, places)
    side_by_side = coefficients.swapaxes(0, 1).reshape(coefficients.shape[1], -1)
    weights, intercept = fit.transform.on_design(side_by_side, intercepts.ravel())
    weights = weights.reshape(-1, *intercepts.shape).swapaxes(0, 1)
    return _shuffling(model, rows, weights, intercept.reshape(intercepts.shape), "in validation")


def _without_a_pass(fit: Fit, rows: Rows, places: Index) -> RowSource:
    """Leave-one-out for a few rows of a long table, which reads only those rows."""
    whole, roots = fit.decomposition, fit.decomposition.roots_of(places)
    X, y = map(np.vstack, zip(*fit.scored_on(rows).blocks(), strict=True))
    U = roots[:, None] * ((X - whole.x_mean) @ whole.loadings)
    block = U.view, roots[:, None] * (y - whole.y_mean)
    return LeaveOneOut(replace(whole, find_rows=lambda size: [block], roots=roots))


def _row_count(model: Model) -> int:
    affordable = min(_CELLS // model.weights.size, _draws(model))
    return int(np.clip(affordable, _FEWEST_ROWS, _MOST_ROWS))


def _draws(model: Model) -> int:
    """How many shuffled rows each column can be given."""
    width = len(model.encoder.names)
    if not (model.kernel or model.basis):
        return min(_CELLS // model.weights.size, 5 * _MOST_ROWS)
    for_one_row = len(model.weights) * (width + 100) * len(model.encoder.features)
    return min(int(_CURVED_WORK / for_one_row), _MOST_ROWS)


def _shuffling(
    model: Model, rows: Rows, weights: Array, intercepts: Array, where: str
) -> Importances:
    """`weights` are (rows, inputs, outputs)."""
    encoder, target = model.encoder, model.target
    X, values = encoder.matrix(rows.table, rows.index), encoder.target(rows.table, rows.index)
    donors = _donors(len(X), int(np.clip(_draws(model) // len(X), 1, _MOST_SHUFFLES)))

    def scores_of(design: Array) -> Array:
        return np.asarray(np.einsum("ri,rio->ro", inputs_of(model, design), weights) + intercepts)

    def shuffled_scores(span: slice) -> Array:
        """(shuffles, rows, outputs)"""
        if not (model.kernel or model.basis):
            changes = X[:, span][donors] - X[:, span]
            return np.asarray(scores + np.einsum("sri,rio->sro", changes, weights[:, span]))
        shuffled, found = X.copy(), []
        for donor in donors:
            shuffled[:, span] = X[donor, span]
            found.append(scores_of(shuffled))
        return np.array(found)

    def error(outputs: Array) -> float:
        return target.error_of(outputs, values, rows.weights)

    scores = scores_of(X)
    usual = error(scores[None])
    growth = {name: error(shuffled_scores(span)) - usual for name, span in encoder.spans.items()}
    table = pd.DataFrame({"column": list(growth), "importance": list(growth.values())})
    table = table.sort_values("importance", ascending=False, kind="stable", ignore_index=True)
    return Importances(table, target.error_name, where)


def _donors(count: int, shuffles: int) -> Index:
    """For each shuffle and each row, the other row whose value it gets."""
    generator, donors = np.random.default_rng(0), np.empty((shuffles, count), dtype=np.intp)
    for donor in donors:
        order = generator.permutation(count)
        donor[order] = np.roll(order, 1)
    return donors
