"""A recommendation in plain words: what to use, advice, a table, and the details."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from sdlab.jobs import decomposition_work
from sdlab.models.model import Model
from sdlab.recommendation import OwnPenalty, Recommendation, own_penalty_of, recommendation_of
from sdlab.recommendation.entries import Entry
from sdlab.settings import SETTINGS, Settings
from sdlab.study.preparing.reading import Tables
from sdlab.study.probes.trials import Trials
from sdlab.study.runner import Runner
from sdlab.study.study import Study
from sdlab.tables import Note
from sdlab.verdict import scoreboard
from sdlab.verdict.advice import Advice, Advised, Attempt, Case, advise
from sdlab.verdict.attempts import without_advice
from sdlab.verdict.cautions import cautions
from sdlab.verdict.findings import findings
from sdlab.verdict.headline import Headline, headline


@dataclass(frozen=True, eq=False)
class Verdict:
    settings: Settings
    recommendation: Recommendation
    at_lambda: OwnPenalty
    """What distilling does at the user's λ, or at the usual one if the user has chosen none."""
    headline: Headline
    advice: list[Advice]
    attempts: list[Attempt]
    """The changes to the model that were tried, whether or not they led to advice."""
    cautions: list[Note]

    @property
    def study(self) -> Study:
        return self.recommendation.study

    @property
    def own(self) -> OwnPenalty | None:
        """What distilling does at the user's λ, once the user has chosen one."""
        return self.at_lambda if self.settings.has_own_penalty else None

    def model(self) -> Model:
        return self.recommendation.model(self.settings)

    @property
    def notes(self) -> list[Note]:
        """The cautions, and then what was noted in reading and preparing the table."""
        return [*self.cautions, *self.study.design.notes]

    @property
    def findings(self) -> dict[str, str]:
        """The details, under short titles."""
        return findings(self.recommendation, self.own, self.attempts)

    @property
    def no_advice_note(self) -> str:
        """How the trials came out, if there were some and none of them led to advice."""
        return "" if self.advice else without_advice(self.attempts)

    @property
    def near_misses(self) -> list[Attempt]:
        """The trials that `no_advice_note` says are worth a try all the same."""
        return [] if self.advice else [each for each in self.attempts if each.is_near_miss]

    @property
    def declining(self) -> dict[str, Any]:
        """The settings that decline the advice on validation, if there is any."""
        return next((each.declining for each in self.advice if each.declining), {})

    def entries(self) -> list[Entry]:
        """The rows of the table."""
        return self.recommendation.entries_as_saved(self.own)

    def board(self) -> pd.DataFrame:
        return scoreboard.as_frame(self.recommendation.automatic, self.entries())

    @property
    def legend(self) -> str:
        return scoreboard.legend(self.recommendation.automatic, self.entries())


def verdict_of(tables: Tables, settings: Settings, runner: Runner) -> Verdict:
    """The last step. Advice is on what sdlab chooses, so the user's own λ repeats no trial."""
    recommendation = recommendation_of(tables, settings, runner)
    automatic, study = recommendation.automatic, recommendation.study

    def try_other_settings() -> Advised:
        if settings.no_advice:
            return Advised([], [])
        trials = Trials.for_study(study, tables, settings, runner.progress)
        rows = min(len(study.design.train), study.design.train.scheme.flexible_trial_rows)
        with runner.lane(decomposition_work(rows, rows)):
            return advise(Case(automatic, trials))

    def put_into_words() -> tuple[Headline, list[Note]]:
        return headline(recommendation, tried.advice), cautions(recommendation, tried)

    tried = runner.step("advice", (automatic, settings.no_advice), try_other_settings)
    words, warnings = runner.step("words", (recommendation, settings.no_advice), put_into_words)
    advice = tried.advice
    if settings.method != "loo":
        advice = [_without_gcv(each) for each in advice]
    at_lambda = own_penalty_of(automatic, settings, runner)
    return Verdict(settings, recommendation, at_lambda, words, advice, tried.attempts, warnings)


def _without_gcv(advice: Advice) -> Advice:
    """GCV takes the rows as independent, so advice to do otherwise has to turn it off."""
    if not any(SETTINGS[name].picks_scheme for name in advice.settings):
        return advice
    return replace(advice, settings=advice.settings | {"method": "loo"})
