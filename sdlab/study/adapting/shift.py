"""Adapting a model with a few labelled rows from where it will be used."""

from dataclasses import dataclass, replace

import numpy as np

from sdcore.checks import Array, Index
from sdcore.validation.evidence import Comparison, Evidence, Student, weigh_evidence
from sdlab.progress import Progress
from sdlab.settings.checks import FEWEST_TUNING_ROWS
from sdlab.study.adapting.race import Adapted, NewRows
from sdlab.study.measuring.scoring import Scores, linear_residuals, score
from sdlab.study.preparing.fit import Fit, Linear
from sdlab.study.preparing.rows import Rows

AVERAGED = 3
REDRAWS = 30
FEWEST_SCORING_ROWS = 10
_MOST_REDRAWN_ROWS = 1000  # with more, the choice of rows hardly matters
_HELD_CELLS = 10_000_000

OLD_MODEL, TEAM = 0, -1
"""Their places among a race's scores."""


@dataclass(frozen=True, eq=False)
class Race:
    candidates: dict[str, Adapted]
    team: tuple[str, ...]
    """The candidates whose average is recommended, the best first."""
    rows: Rows
    """The tuning rows that the folds score."""
    residuals: Array
    """The team's, as (rows, outputs)."""
    validated: Scores
    """The scores of the candidates in order, and last of the team."""


@dataclass(frozen=True, eq=False)
class Shift:
    evidence: Evidence
    """For λ and ξ alone, from the tuning rows."""
    racing: Rows
    """The tuning rows that the race uses, which are all of them unless they are very many."""
    race: Race
    linear: Linear
    """The average of the team."""
    tested: Scores | None
    """As `race.validated`, but on the rows that did no tuning, if there are enough."""
    redrawn: dict[str, float] | None = None
    """Mean risks over other choices of tuning rows, by candidate and for "recommended"."""

    @property
    def adapts(self) -> bool:
        return self.race.team != ("unchanged",)

    @property
    def scores(self) -> Scores:
        return self.tested or self.race.validated

    def place(self, name: str) -> int:
        return list(self.race.candidates).index(name)

    def student(self, name: str) -> Student:
        model = self.race.candidates[name]
        return Student(float(self.evidence.path.lambdas[model.at]), model.xi)

    def finalists(self) -> tuple[Student, Student, Comparison]:
        """Ridge and the distilled model, both tuned on the tuning rows, and how they compare."""
        comparison = self.scores.compare(self.place("ridge"), self.place("distilled"))
        return self.student("ridge"), self.student("distilled"), comparison


def adapt(fit: Fit, tune: Rows, lambdas: Array, old: Student) -> Shift:
    """`old` is what the training rows recommend."""
    evidence = weigh_evidence(fit.scored_on(tune), lambdas)
    racing = tune.sample(_most_rows(fit, lambdas), fit.settings.seed)
    unchanged = Adapted(int(np.argmax(lambdas == old.lam)), old.xi)
    race = _race(fit, racing, _new_rows(fit, racing, lambdas, unchanged), np.arange(len(racing)))

    models = {name: _linear(fit, lambdas, model) for name, model in race.candidates.items()}
    weights, intercepts = zip(*(models[name] for name in race.team), strict=True)
    average = np.mean(weights, axis=0), np.mean(intercepts, axis=0)
    test, tested = fit.design.test, None
    if test is not None and len(test) >= FEWEST_SCORING_ROWS:
        tested = score(fit.design, test, linear_residuals(fit, test, [*models.values(), average]))
    return Shift(evidence, racing, race, average, tested)


def with_redraws(shift: Shift, fit: Fit, progress: Progress) -> Shift:
    """Runs the race again on other choices of tuning rows, where those are a matter of chance."""
    tune, test, seed = fit.design.tune, fit.design.test, fit.settings.seed
    lambdas = shift.evidence.path.lambdas
    most = _most_rows(fit, lambdas)
    if not (tune and test and shift.tested and tune.scheme.tunes_at_random):
        return shift
    if len(tune) > min(_MOST_REDRAWN_ROWS, most // 2):
        return shift

    held = replace(tune, index=np.union1d(tune.index, test.index)).sample(most, seed)
    new, risks = _new_rows(fit, held, lambdas, shift.race.candidates["unchanged"]), []
    for draw in range(REDRAWS):
        progress(draw / REDRAWS, "Trying other tuning rows")
        drawn = held.for_tuning(len(tune), seed + 1 + draw)
        if len(drawn) < max(FEWEST_TUNING_ROWS, len(tune) / 2):  # whole groups may give so few
            return shift
        chosen = np.isin(held.index, drawn.index)
        race = _race(fit, drawn, new, np.flatnonzero(chosen))
        teams = [[model] for model in race.candidates.values()]
        teams.append([race.candidates[name] for name in race.team])
        risks.append([new.risk(team, np.flatnonzero(~chosen)) for team in teams])
    names = [*shift.race.candidates, "recommended"]
    return replace(shift, redrawn=dict(zip(names, np.mean(risks, axis=0).tolist(), strict=True)))


def validate_at(shift: Shift, fit: Fit, lam: float) -> Scores:
    """Scores the student at `lam` as the race scores a candidate: each fold chooses its own ξ."""
    rows = shift.racing
    new = _new_rows(fit, rows, np.array([lam]), Adapted(0))
    residuals = np.empty((len(rows), new.e.shape[2]))
    scored = np.zeros(len(rows), dtype=bool)
    for train, test in rows.scheme.race_folds(rows.keys):
        scored |= test
        student = Adapted(0, float(new.path(np.flatnonzero(train)).xi[0]))
        residuals[test] = new.residuals([student], np.flatnonzero(test))
    return score(fit.design, shift.race.rows, [(residuals[scored].T[None], slice(None))])


def _most_rows(fit: Fit, lambdas: Array) -> int:
    """How many rows' residuals and features fit in memory."""
    whole = fit.decomposition
    return max(200, _HELD_CELLS // (2 * len(lambdas) * len(whole.y_mean) + len(whole.x_mean)))


def _race(fit: Fit, rows: Rows, new: NewRows, places: Index) -> Race:
    """`places` are those of `rows` in `new`."""
    candidates = new.adapt(places)
    residuals = np.empty((len(candidates), new.e.shape[2], len(places)))
    scored = np.zeros(len(places), dtype=bool)
    for train, test in rows.scheme.race_folds(rows.keys):
        scored |= test
        for own, model in zip(residuals, new.adapt(places[train]).values(), strict=True):
            own[:, test] = new.residuals([model], places[test]).T
    residuals, rows = residuals[..., scored], rows.take(scored)
    if (units := rows.units) is not None and units.max() < 2:  # too few for a standard error
        rows = rows.as_independent()

    def race_won_by(members: Index) -> Race:
        average = residuals[members].mean(axis=0, keepdims=True)
        scores = score(fit.design, rows, [(np.vstack([residuals, average]), slice(None))])
        team = tuple(list(candidates)[member] for member in members)
        return Race(candidates, team, rows, average[0].T, scores)

    risks = (residuals**2).sum(axis=1) @ new.weights[places[scored]]
    race = race_won_by(np.argsort(risks, kind="stable")[:AVERAGED])
    # One standard error, not two: a large shift also makes the errors large, and would be missed.
    change = race.validated.compare(OLD_MODEL, TEAM)
    if change.gain and change.gain > change.needed - change.error:
        return race
    return race_won_by(np.array([OLD_MODEL]))


def _new_rows(fit: Fit, rows: Rows, lambdas: Array, old: Adapted) -> NewRows:
    source = fit.scored_on(replace(rows, all_weights=None))
    e = np.concatenate(list(source.residuals(lambdas, 1, source.centre)), axis=-1)
    features = np.vstack([X for X, _ in source.blocks()]) - fit.decomposition.x_mean
    if fit.transform.gives_kernel:
        features = features @ _kernel_features(fit)
    weights = np.ones(len(rows)) if rows.weights is None else rows.weights
    return NewRows(lambdas, e, features, weights, old, fit.decomposition.intercept)


def _kernel_features(fit: Fit) -> Array:
    """Takes centred kernel values to features whose plain ridge has the kernel's penalty."""
    whole = fit.decomposition
    return whole.loadings * np.sqrt(whole.n * whole.mu)


def _linear(fit: Fit, lambdas: Array, model: Adapted) -> Linear:
    weights, intercept = fit.decomposition.student(float(lambdas[model.at]), model.xi)
    if (extra := model.correction) is not None:
        if fit.transform.gives_kernel:
            extra = _kernel_features(fit) @ extra
        weights, intercept = weights + extra, intercept - fit.decomposition.x_mean @ extra
    return weights, intercept + model.offset
