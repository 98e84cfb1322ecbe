"""How far the rows support distilling, and the rule for what to use."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sdcore import checks
from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition
from sdcore.path import RiskPath, best_weight
from sdcore.series import shares
from sdcore.threads import in_order
from sdcore.validation.estimates import Block, GeneralisedCV, RowSource
from sdcore.validation.guards import GuardedPath, Guards, guards_for

NEGLIGIBLE = 1e-12  # a risk, as a share of the variance of y
TIE = 0.005  # a smaller share of the risk is not worth a second model
ENDLESS = 1e30  # a penalty, in units of the features' variance, that leaves only the mean

_KEPT_TERMS = 8_000_000  # past this many row terms, computing them twice beats storing them
_MOST_WORKERS = 8  # each holds a block's arrays, so memory would grow with the cores
_MOST_UNITS = 4096  # more groups than this are pooled; the pools are as independent as they are

Terms = tuple[Array, Array]
"""e₀², e₀e₁ and e₁² of some rows or groups, as (3, penalties, count), and their weights."""


@dataclass(frozen=True)
class Student:
    lam: float
    xi: float = 0.0


@dataclass(frozen=True)
class Comparison:
    """A distilled model against a plain one, or any model against a simpler, on the same rows."""

    plain_risk: float
    distilled_risk: float
    error: float
    """The standard error of the difference. It is infinite if one row or group is all there is."""
    rows: int
    independent: int
    """How many groups those rows are in, or else how many rows; fewer if weights are unequal."""
    reversal: float = 0.0
    """The most that the student turns a direction round: 2 if it fits −2 times the labels' part."""

    @property
    def gain(self) -> float:
        return self.plain_risk - self.distilled_risk

    @property
    def margin(self) -> float:
        """Two standard errors."""
        return 2 * self.error

    @property
    def needed(self) -> float:
        """The gain that a win must exceed.

        Turning round a direction that happens to hold no signal lowers the validated risk by
        2R/n for each time the labels' part, and gains nothing on new rows.
        """
        luck = 2 * self.plain_risk / self.independent * max(1.0, self.reversal)
        return max(self.margin + luck, TIE * self.plain_risk)

    @property
    def clear(self) -> bool:
        return self.gain > self.needed


@dataclass(frozen=True, eq=False)
class Evidence:
    """Arrays over λ. Errors are standard errors; those of differences are paired."""

    path: GuardedPath
    xi_error: Array
    fair_risk: Array
    """The distilled risk with each row, or group, scored by the ξ fitted on the others."""
    gain_error: Array
    """Of the teacher's risk at the same λ minus `fair_risk`."""
    advantage_error: Array
    """Of the best plain ridge's risk minus `fair_risk`."""
    against_mean: Comparison
    """The best plain ridge against the model that has only its intercept."""
    reversal: Array

    def _comparison(self, plain: int, at: int, errors: Array) -> Comparison:
        risks = float(self.path.teacher_risk[plain]), float(self.fair_risk[at])
        counts = self.against_mean.rows, self.against_mean.independent
        return Comparison(*risks, float(errors[at]), *counts, float(self.reversal[at]))

    def at(self, index: int) -> tuple[Student, Comparison]:
        """The distilled model at that place on the path, against its own teacher."""
        student = Student(float(self.path.lambdas[index]), float(self.path.xi[index]))
        return student, self._comparison(index, index, self.gain_error)

    def finalists(self) -> tuple[Student, Student, Comparison]:
        """The best plain ridge, the best distilled model, and how they compare."""
        ridge, best = int(self.path.teacher_risk.argmin()), int(self.fair_risk.argmin())
        comparison = self._comparison(ridge, best, self.advantage_error)
        return Student(float(self.path.lambdas[ridge])), self.at(best)[0], comparison

    def recommend(self) -> Student:
        """Plain ridge, unless distilling clearly beats it."""
        ridge, distilled, comparison = self.finalists()
        return distilled if comparison.clear else ridge


def choose(source: RowSource, lambdas: ArrayLike) -> tuple[GuardedPath, Student]:
    """The path and the recommendation of `weigh_evidence`, which is run only where a win may be."""
    path = source.path(lambdas)
    guards = guards_for(source, path.lambdas)
    path, ridge = guards.on(path), path.teacher_risk.argmin()
    lowest = path.teacher_risk - most_fair_gain(path, guards)
    contenders = lowest < (1 - TIE) * path.teacher_risk[ridge]
    best = path.teacher_risk[ridge]
    if not may_win(source, path.lambdas, path.xi, best - lowest, best).any():
        return path, Student(float(path.lambdas[ridge]))
    contenders[ridge] = True
    return path, weigh_evidence(source, path.lambdas[contenders]).recommend()


def may_win(
    source: RowSource, lambdas: Array, xi: Array, most_gain: Array, plain_risk: Array
) -> NDArray[np.bool_]:
    """Whether each student would win if it gained `most_gain`, with no standard error."""
    turned = _reversal_that_counts(source, lambdas, xi)
    # The rows that are scored never count as more than all the training rows do.
    independent = source.independent(source.fit.n) if source.on_training_rows else np.inf
    return most_gain > plain_risk * np.maximum(TIE, 2 * np.maximum(turned, 1.0) / independent)


def most_fair_gain(path: GuardedPath, guards: Guards) -> Array:
    """A bound from the totals alone: no row gains more by the others' ξ than by that of all rows.

    A floor F under the discrepancy D escapes that argument. It lets the rows gain more by at most
    ξ²·min(D, F)²/(2F + D), which is reached when one row holds all of D.
    """
    discrepancy, floor = path.discrepancy, guards.floor * path.teacher_risk
    least = np.minimum(discrepancy, floor)
    escaped = least * best_weight(least, 2 * floor + discrepancy)
    return path.xi * (2 * path.slope - path.xi * (discrepancy - escaped))


def weigh_evidence(source: RowSource, lambdas: ArrayLike, workers: int = 1) -> Evidence:
    """At most two passes over the rows, in bounded memory. Any number of `workers` agree."""
    penalties, workers = checks.vector(lambdas, "lambdas"), min(workers, _MOST_WORKERS)
    extended = np.append(penalties, ENDLESS * source.centre)

    def blocks() -> Iterator[Block]:
        return source.row_products(extended)

    row_terms = partial(_row_terms, source)
    totals, n, kept = np.zeros((3, len(extended))), 0, list[Terms]()
    expected = source.fit.n if source.on_training_rows else 0
    pool = UnitSums(source.units) if source.units is not None else None
    for (terms, weights), rows in in_order(row_terms, blocks(), workers):
        totals += terms.sum(axis=-1)
        n += terms.shape[-1]
        if pool:
            pool.add(terms, weights, rows)
        elif max(n, expected) * len(extended) <= _KEPT_TERMS:
            kept.append((terms, weights))
        else:
            kept.clear()
    kept = [pool.result()] if pool else kept
    count = len(kept[0][1]) if pool else n

    guards = guards_for(source, penalties)
    path = guards.on(RiskPath(penalties, *totals[:, :-1] / n))
    second_pass = partial(_fair_sums, path=path, totals=totals[:, :-1], guards=guards)
    if kept:
        sums = in_order(second_pass, kept, workers)
    else:
        sums = in_order(lambda block: second_pass(row_terms(block)[0]), blocks(), workers)
    gains, influence, gain_gain, gain_weight, ahead_ahead, ahead_weight, by_mean = (
        np.sum(part, axis=0) for part in zip(*sums, strict=True)
    )
    weight_weight, mean_mean, mean_weight = by_mean

    def error(squares: Array, by_weight: Array, mean: Array) -> Array:
        return standard_error(squares - mean * (2 * by_weight - mean * weight_weight), count, n)

    fair, best = path.teacher_risk - gains / n, path.teacher_risk.min()
    mean_risk = totals[0, -1] / n
    xi_error = best_weight(standard_error(influence, max(count, 2), n), path.discrepancy)
    if source.on_training_rows:
        # Each row also trains the models that score the others. Without that second term the
        # band is several times too narrow at small λ when p is not small against n.
        xi_error = np.hypot(xi_error, GeneralisedCV(source.fit).xi_noise(penalties))
    # Between two all but perfect fits, a difference is rounding or the grid's end, not evidence.
    floor = NEGLIGIBLE * source.fit.y_energy / source.fit.n
    mean_error = float(error(mean_mean, mean_weight, mean_risk - best))
    return Evidence(
        path,
        xi_error,
        np.maximum(fair, 0.0),
        np.maximum(error(gain_gain, gain_weight, gains / n), floor),
        np.maximum(error(ahead_ahead, ahead_weight, best - fair), floor),
        Comparison(float(mean_risk), float(best), mean_error, n, source.independent(n)),
        _reversal_that_counts(source, penalties, path.xi),
    )


def reversal(fit: Decomposition, lambdas: Array, xi: Array) -> Array:
    """`Comparison.reversal` of each of these students."""
    h, u = shares(fit.mu, lambdas[:, None])
    return np.asarray((-h * (1 - xi[:, None] * u)).max(axis=1, initial=0.0))


def _reversal_that_counts(source: RowSource, lambdas: Array, xi: Array) -> Array:
    """Turning a direction round flatters a student only on the rows that it was fitted to."""
    return reversal(source.fit, lambdas, xi) if source.on_training_rows else np.zeros(np.shape(xi))


def fair_weights(terms: Array, totals: Array, guards: Guards) -> Array:
    """For each row or group, the ξ of the others. `totals` sums `terms` over them all."""
    _, slope, discrepancy = terms
    others = totals[2][:, None] - discrepancy
    alone = others <= 1e-12 * totals[2][:, None]  # one row holds it all
    xi = guards.weight(totals[0], totals[1][:, None] - slope, others)
    xi[alone] = 0.0
    return xi


def fair_gains(terms: Array, totals: Array, guards: Guards) -> Array:
    """What each row or group gains by its `fair_weights`."""
    _, slope, discrepancy = terms
    xi = fair_weights(terms, totals, guards)
    return np.asarray(xi * (2 * slope - xi * discrepancy))


def standard_error(squares: Array, count: int, rows: int) -> Array:
    """Of a mean over `rows`, from the squared deviations of its `count` independent sums."""
    if count < 2:
        return np.full(np.shape(squares), np.inf)
    return np.sqrt(np.maximum(squares, 0.0) * count / (count - 1)) / rows


class UnitSums:
    """Adds up the values of rows that depend on each other. `units` numbers each row's unit."""

    def __init__(self, units: Index) -> None:
        self._units, self._count = units, min(int(units.max()) + 1, _MOST_UNITS)
        self._weights, self._sums = np.zeros(self._count), np.zeros(0)

    def add(self, values: Array, weights: Array, rows: Index | slice) -> None:
        """The last axis of `values` runs over `rows`."""
        if not self._sums.size:
            self._sums = np.zeros((self._count, *values.shape[:-1]))
        units = self._units[rows] % self._count
        order = np.argsort(units, kind="stable")
        present, starts = np.unique(units[order], return_index=True)
        self._sums[present] += np.add.reduceat(np.moveaxis(values, -1, 0)[order], starts)
        self._weights += np.bincount(units, weights, self._count)

    def of_rows(self, rows: Index | slice) -> Array:
        """For each of these rows, the sums of its unit. The rows come last."""
        return np.moveaxis(self._sums[self._units[rows] % self._count], 0, -1)

    def result(self) -> Terms:
        """The sums, along the last axis, and the weights of the units that had rows."""
        present = self._weights > 0
        return np.moveaxis(self._sums[present], 0, -1).copy(), self._weights[present]


def _row_terms(source: RowSource, block: Block) -> tuple[Terms, Index | slice]:
    terms, rows = block[0](), block[1]
    weights = np.ones(terms.shape[-1]) if source.roots is None else source.roots[rows] ** 2
    return (terms, weights), rows


def _fair_sums(block: Terms, path: GuardedPath, totals: Array, guards: Guards) -> list[Array]:
    """Sums over a block: the fair gain, and the products behind the standard errors."""
    terms, weights = block
    teacher, slope, discrepancy = terms[:, :-1]
    gain = fair_gains(terms[:, :-1], totals, guards)
    influence = slope - path.exact.xi[:, None] * discrepancy
    ridge = teacher[path.teacher_risk.argmin()]
    ahead, mean = ridge - teacher + gain, terms[0, -1] - ridge
    return [
        gain.sum(axis=1),
        np.vecdot(influence, influence),
        np.vecdot(gain, gain),
        gain @ weights,
        np.vecdot(ahead, ahead),
        ahead @ weights,
        np.array([weights @ weights, mean @ mean, mean @ weights]),
    ]
