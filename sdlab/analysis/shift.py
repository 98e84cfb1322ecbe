"""Adapting a model with a few labelled rows from where it will be used."""

from dataclasses import dataclass, replace

import numpy as np

from sdcore.checks import Array, Index
from sdcore.validation.evidence import Comparison, Evidence, Student, weigh_evidence
from sdlab.analysis.prepared import PreparedTable, Progress
from sdlab.analysis.race import AVERAGED, Adapted, NewRows, folds_of
from sdlab.analysis.scoring import Residuals, Scores, score
from sdlab.analysis.split import FEWEST_SCORING_ROWS, FEWEST_TUNING_ROWS, RowSet

REDRAWS = 30
_MOST_REDRAWN_ROWS = 1000  # with more, the choice of rows hardly matters
_HELD_CELLS = 10_000_000


@dataclass(frozen=True, eq=False)
class Shift:
    """In `validated` and `tested`, the candidates come in order, and then the recommendation."""

    evidence: Evidence
    """For λ and ξ alone, from the tuning rows."""
    candidates: dict[str, Adapted]
    team: tuple[str, ...]
    """The candidates whose average is recommended, the best first."""
    linear: tuple[Array, Array]
    """That average's weights and intercept, on the inputs of the decomposition."""
    errors: Array
    """Its absolute errors in the race."""
    validated: Scores
    tested: Scores | None
    """On the rows that did no tuning, if there are enough."""
    redrawn: dict[str, float] | None = None
    """Mean risks over other choices of tuning rows, by candidate and for "recommended"."""

    @property
    def adapts(self) -> bool:
        return self.team != ("unchanged",)

    @property
    def scores(self) -> Scores:
        return self.tested or self.validated

    def place(self, name: str) -> int:
        return list(self.candidates).index(name)

    def student(self, name: str) -> Student:
        model = self.candidates[name]
        return Student(float(self.evidence.path.lambdas[model.at]), model.xi)

    def finalists(self) -> tuple[Student, Student, Comparison]:
        """Ridge and the distilled model, both tuned on the tuning rows, and how they compare."""
        comparison = self.scores.compare(self.place("ridge"), self.place("distilled"))
        return self.student("ridge"), self.student("distilled"), comparison


def tune_on(
    prepared: PreparedTable, tune: RowSet, lambdas: Array, old: Student, progress: Progress
) -> Shift:
    """`old` is what the training rows recommend."""
    evidence = weigh_evidence(prepared.scored_on(tune), lambdas)
    unchanged = Adapted(int(np.argmax(lambdas == old.lam)), old.xi)
    fit, seed = prepared.decomposition, prepared.split.seed
    most = max(200, _HELD_CELLS // (2 * len(lambdas) * len(fit.y_mean) + len(fit.x_mean)))
    racing = tune.sample(most, seed)
    new = _new_rows(prepared, racing, lambdas, unchanged)
    everyone = np.arange(len(racing))
    candidates, team, residuals, validated = _race(prepared, racing, new, everyone)

    models = [_linear(prepared, lambdas, model) for model in candidates.values()]
    members = [models[list(candidates).index(name)] for name in team]
    linear = np.mean([w for w, _ in members], axis=0), np.mean([b for _, b in members], axis=0)
    errors = np.abs(residuals[-1, 0])
    shift = Shift(evidence, candidates, team, linear, errors, validated, None)
    if (test := prepared.test) is None or len(test) < FEWEST_SCORING_ROWS:
        return shift
    shift = replace(
        shift, tested=score(prepared, test, linear_residuals(prepared, test, [*models, linear]))
    )
    if tune.in_time or len(tune) > min(_MOST_REDRAWN_ROWS, most // 2):
        return shift

    held = replace(tune, index=np.union1d(tune.index, test.index)).sample(most, seed)
    new, risks = _new_rows(prepared, held, lambdas, unchanged), []
    for draw in range(REDRAWS):
        progress(draw / REDRAWS, "Trying other tuning rows")
        own = held.first(len(tune), seed + 1 + draw)
        chosen = np.isin(held.index, own.index)
        if len(own) >= max(FEWEST_TUNING_ROWS, len(tune) / 2):  # whole groups may give fewer
            found, best, *_ = _race(prepared, own, new, np.flatnonzero(chosen))
            teams = [*([model] for model in found.values()), [found[name] for name in best]]
            risks.append([new.risk(each, np.flatnonzero(~chosen)) for each in teams])
    if len(risks) < REDRAWS:
        return shift
    means = np.mean(risks, axis=0).tolist()
    return replace(shift, redrawn=dict(zip([*candidates, "recommended"], means, strict=True)))


def _race(
    prepared: PreparedTable, rows: RowSet, new: NewRows, places: Index
) -> tuple[dict[str, Adapted], tuple[str, ...], Array, Scores]:
    """The candidates, the winning team, and everyone's residuals and scores in validation."""
    candidates = new.adapt(places)
    residuals = np.empty((len(candidates), new.e.shape[2], len(places)))
    folds = folds_of(len(rows), rows.keys, rows.in_time)
    for train, test in folds:
        for own, model in zip(residuals, new.adapt(places[train]).values(), strict=True):
            own[:, test] = new.residuals([model], places[test]).T
    scored = np.any([test for _, test in folds], axis=0)
    residuals, rows, places = residuals[..., scored], rows.take(scored), places[scored]
    if (units := rows.units) is not None and units.max() < 2:  # too few for a standard error
        rows = replace(rows, all_keys=None)

    def with_average(members: Index) -> tuple[Array, Scores]:
        everyone = np.vstack([residuals, residuals[members].mean(axis=0, keepdims=True)])
        return everyone, score(prepared, rows, [(everyone, slice(None))])

    best = np.argsort((residuals**2).sum(axis=1) @ new.weights[places], kind="stable")[:AVERAGED]
    everyone, scores = with_average(best)
    # One standard error, not two: a large shift also makes the errors large, and would be missed.
    if (change := scores.compare(0, -1)).gain <= change.needed - change.error or not change.gain:
        everyone, scores = with_average(best := np.array([0]))
    return candidates, tuple(list(candidates)[at] for at in best), everyone, scores


def _new_rows(prepared: PreparedTable, rows: RowSet, lambdas: Array, old: Adapted) -> NewRows:
    fit = prepared.decomposition
    source = prepared.scored_on(replace(rows, all_weights=None))
    e = np.concatenate(list(source.residuals(lambdas, 1, source.centre)), axis=-1)
    features = np.vstack([X for X, _ in source.blocks()]) - fit.x_mean
    if prepared.transform.gives_kernel:
        features = features @ _kernel_features(prepared)
    weights = np.ones(len(rows)) if rows.weights is None else rows.weights
    return NewRows(lambdas, e, features, weights, old, fit.intercept)


def _kernel_features(prepared: PreparedTable) -> Array:
    """Takes centred kernel values to features whose plain ridge has the kernel's penalty."""
    fit = prepared.decomposition
    return fit.loadings * np.sqrt(fit.n * fit.mu)


def _linear(prepared: PreparedTable, lambdas: Array, model: Adapted) -> tuple[Array, Array]:
    fit = prepared.decomposition
    weights, intercept = fit.student(float(lambdas[model.at]), model.xi)
    if (extra := model.correction) is not None:
        extra = _kernel_features(prepared) @ extra if prepared.transform.gives_kernel else extra
        weights, intercept = weights + extra, intercept - fit.x_mean @ extra
    return weights, intercept + model.offset


def linear_residuals(
    prepared: PreparedTable, rows: RowSet, models: list[tuple[Array, Array]]
) -> Residuals:
    start = 0
    for X, y in prepared.scored_on(rows).blocks():
        residuals = np.array([(y - X @ weights - intercept).T for weights, intercept in models])
        yield residuals, slice(start, start := start + len(y))
