"""Sentences on what the model has learnt."""

from sdlab.recommendation import Recommendation
from sdlab.tables.notes import quote
from sdlab.wording import joined, number

NAMED = 4
_SHARED = "Columns that move together share their importance."
ON_EFFECTS = (
    "An effect is the mean prediction as one column varies and the others stay as they are. It "
    "shows what the model predicts, and not what a change would cause. For a category, a larger "
    "dot marks a commoner label."
)
_NEGLIGIBLE = 0.01  # of the strongest column's importance


def strongest_columns(recommendation: Recommendation) -> dict[str, float]:
    """The few that matter most, each with its importance.

    A model that does not beat the mean has learnt nothing that should be named.
    """
    if not recommendation.beats_the_mean():
        return {}
    top = recommendation.importances.table.head(NAMED)
    top = top[top.importance > max(_NEGLIGIBLE * top.importance.max(), 0.0)]
    return dict(zip(top.column, top.importance, strict=True))


def what_matters(recommendation: Recommendation) -> str:
    if not (top := strongest_columns(recommendation)):
        return "No column is shown to matter."
    found = recommendation.importances
    columns = joined([f"{number(growth)} for {quote(name)}" for name, growth in top.items()])
    grows = f"the {found.measure} {found.where} grows by {columns}"
    return f"When one column is shuffled, {grows}. {_SHARED}"
