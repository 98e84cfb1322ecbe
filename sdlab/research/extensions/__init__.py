"""The paper's variants, with a view for each topic: more rounds, fresh rows, other smoothers."""

from sdlab.research.extensions import params
from sdlab.research.extensions.fresh import FreshRows
from sdlab.research.extensions.rounds import RoundsInTheory, RoundsOnData
from sdlab.research.extensions.smoothers import OtherSmoothers
from sdlab.research.params import Values
from sdlab.research.view import Given, View


def extension_view(asked: Values, given: Given) -> View:
    """`asked` has a value for every parameter."""
    if params.is_on_data(asked):
        return RoundsOnData(asked, given)
    if params.has_rounds(asked):
        return RoundsInTheory(asked, given)
    return FreshRows(asked, given) if asked["topic"] == "fresh" else OtherSmoothers(asked, given)
