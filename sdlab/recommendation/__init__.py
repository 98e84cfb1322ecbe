"""The model that a user takes away, with its figures, its row in the table and its words.

The headline, the table, the charts, the report, the JSON and the saved model all read one
`Recommendation`. There are three kinds, and no code outside this folder asks which it has:

    trained.py   what the training rows choose
    tuned.py     the winner of the race on the tuning rows
    own.py       the model that is distilled at the user's own λ
"""

from sdlab.progress import Progress, silent
from sdlab.recommendation.automatic import Automatic, OwnPenalty
from sdlab.recommendation.own import AtOwnPenalty
from sdlab.recommendation.recommendation import Recommendation
from sdlab.recommendation.trained import FromTrainingRows
from sdlab.recommendation.tuned import FromTuningRows
from sdlab.settings import Settings
from sdlab.study.preparing.reading import Tables
from sdlab.study.runner import Runner
from sdlab.study.steps import study_of, work_of
from sdlab.study.study import Study

__all__ = [
    "Automatic",
    "OwnPenalty",
    "Recommendation",
    "own_penalty_of",
    "recommend",
    "recommendation_of",
]


def recommend(study: Study, progress: Progress = silent) -> Automatic:
    """What sdlab chooses, if the user does not."""
    if study.design.tune is None:
        return FromTrainingRows.of(study, progress)
    return FromTuningRows.of(study, study.design.tune, progress).with_redraws(progress)


def recommendation_of(tables: Tables, settings: Settings, runner: Runner) -> Recommendation:
    """The step that follows those of `sdlab.study.steps`."""
    study = study_of(tables, settings, runner)

    def compute() -> Automatic:
        with runner.lane(work_of(study.design.plan, settings)):
            return recommend(study, runner.progress)

    automatic = runner.step("recommendation", study, compute)
    if not settings.use_lam:
        return automatic
    own = own_penalty_of(automatic, settings, runner)
    return runner.step("own choice", own, lambda: AtOwnPenalty(study, automatic, own))


def own_penalty_of(automatic: Automatic, settings: Settings, runner: Runner) -> OwnPenalty:
    lam = settings.own_penalty
    return runner.step("own penalty", (automatic, lam), lambda: automatic.at_penalty(lam))
