"""A study in plain words: what to use, advice, a table, and the details."""

from dataclasses import dataclass, replace

import pandas as pd

from sdlab.jobs import decomposition_work
from sdlab.models.model import Model
from sdlab.settings import SETTINGS, Settings
from sdlab.study.final_model import final_model
from sdlab.study.judgement import is_exact
from sdlab.study.own_penalty import OwnPenalty, at_penalty
from sdlab.study.performance import Performance, performance_of
from sdlab.study.reading import Tables
from sdlab.study.runner import Runner
from sdlab.study.steps import study_of
from sdlab.study.study import Study
from sdlab.study.trials import Trials
from sdlab.tables import Note
from sdlab.verdict import scoreboard
from sdlab.verdict.advice import Advice, Case, advise
from sdlab.verdict.cautions import cautions
from sdlab.verdict.findings import findings
from sdlab.verdict.headline import Headline, headline
from sdlab.verdict.scoreboard import Entry


@dataclass(frozen=True, eq=False)
class Verdict:
    settings: Settings
    study: Study
    performance: Performance
    own: OwnPenalty
    headline: Headline
    advice: list[Advice]
    cautions: list[Note]

    @property
    def notes(self) -> list[Note]:
        """The cautions, and then what was noted in reading and preparing the table."""
        return [*self.cautions, *self.study.design.notes]

    @property
    def findings(self) -> dict[str, str]:
        """The details, under short titles."""
        return findings(self.study, self.own)

    @property
    def no_advice_note(self) -> str:
        """Says that other models were tried, where none of them led to advice."""
        is_tried = self.settings.model_kind == "ridge" and not self.settings.no_advice
        if not is_tried or self.advice or self.study.shift or is_exact(self.study):
            return ""
        return (
            "There is no advice: sdlab tried logarithms, numbers as categories and kernels where "
            "they could apply, and none clearly helped."
        )

    def entries(self, with_own: bool = False) -> list[Entry]:
        """The rows of the table. The user's λ is among them if it was given, or `with_own`."""
        entries = scoreboard.entries_of(self.study, self.own)
        if self.settings.lam is None and not (with_own or self.settings.use_lam):
            entries = [entry for entry in entries if entry.name not in scoreboard.OWN_NAMES]
        return scoreboard.as_saved(entries, self.performance)

    def board(self, with_own: bool = False) -> pd.DataFrame:
        return scoreboard.as_frame(self.study, self.entries(with_own))


def verdict_of(tables: Tables, settings: Settings, runner: Runner) -> Verdict:
    """The last steps of `sdlab.study.steps`."""
    study = study_of(tables, settings, runner)
    performance = performance_step(study, runner)

    def try_other_settings() -> tuple[list[Advice], Headline, list[Note]]:
        advice = []
        if not settings.no_advice:
            trials = Trials.for_study(study, tables, settings, runner.progress)
            rows = min(len(study.design.train), study.design.train.scheme.kernel_trial_rows)
            with runner.lane(decomposition_work(rows, rows)):
                advice = advise(Case(study, performance.validated.score, trials))
        return advice, headline(study, performance, advice), cautions(study, performance, advice)

    advice, words, warnings = runner.step("advice", (study, settings.no_advice), try_other_settings)
    if settings.method != "loo":
        advice = [_without_gcv(each) for each in advice]
    own = own_penalty_step(study, settings, runner)
    return Verdict(settings, study, performance, own, words, advice, warnings)


def _without_gcv(advice: Advice) -> Advice:
    """GCV takes the rows as independent, so advice to do otherwise has to turn it off."""
    if not any(SETTINGS[name].picks_scheme for name in advice.settings):
        return advice
    return replace(advice, settings=advice.settings | {"method": "loo"})


def performance_step(study: Study, runner: Runner) -> Performance:
    return runner.step("performance", study, lambda: performance_of(study))


def own_penalty_step(study: Study, settings: Settings, runner: Runner) -> OwnPenalty:
    lam = settings.own_penalty
    return runner.step("own penalty", (study, lam), lambda: at_penalty(study, lam))


def model_of(study: Study, settings: Settings) -> Model:
    """The recommended model, or the one that is distilled at the user's λ."""
    own = at_penalty(study, settings.own_penalty).student if settings.use_lam else None
    return final_model(study, settings, own)
