"""The rules that turn a study's numbers into a yes or a no."""

from sdcore.validation.estimates import effective_count
from sdcore.validation.evidence import TIE
from sdlab.study.study import Study

EXACT = 1e-10  # a fit that leaves less than this share of the variance is exact
LUCK = 6  # over n: on pure noise, the best λ seldom removes more of the mean's risk than that


def validated_risk(study: Study) -> float:
    """The validated risk of the model that the training rows choose."""
    _, _, comparison = study.evidence.finalists()
    return comparison.distilled_risk if study.choice.xi else comparison.plain_risk


def is_exact(study: Study) -> bool:
    """Whether ridge leaves nothing unexplained, on the grid or beyond its end."""
    against_mean, end = study.evidence.against_mean, study.range_end
    ridge_risk = against_mean.distilled_risk
    if end and not end.distilled:
        ridge_risk *= 1 - end.gain
    return ridge_risk <= EXACT * against_mean.plain_risk


def beats_the_mean(study: Study) -> bool:
    """Whether the model that the training rows choose beats the mean by more than luck.

    A paired test alone would be too timid, as the mean makes a few very large errors.
    """
    against_mean, train = study.evidence.against_mean, study.design.train
    gain = against_mean.plain_risk - validated_risk(study)

    def is_past_luck(count: int) -> bool:
        return gain > against_mean.plain_risk * max(min(LUCK / count, 0.75), TIE)

    if is_past_luck(against_mean.independent):
        return True
    if not train.scheme.units_are_groups:
        return False
    # With few groups, a gain that is about the same in every group is accepted too.
    students_t = 2 + 5 / max(against_mean.independent - 1, 1)  # near enough, for so few
    rows = effective_count(against_mean.rows, train.weights, None)
    return gain > students_t * against_mean.error and is_past_luck(rows)


def win_is_withdrawn(study: Study) -> bool:
    """Whether distilling passed the rule for a win, but where no win counts."""
    _, _, comparison = study.evidence.finalists()
    return comparison.clear and not study.choice.xi
