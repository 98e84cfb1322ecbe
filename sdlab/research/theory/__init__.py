"""The views of the theory page."""

from sdlab.research import theory_params
from sdlab.research.params import Values
from sdlab.research.theory.along_lambda import AlongLambda
from sdlab.research.theory.along_other import AlongOther
from sdlab.research.theory.at_one_penalty import BiasAndVariance, WhatIsKept
from sdlab.research.theory.base import TheoryView
from sdlab.research.view import Given


def theory_view(asked: Values, given: Given) -> TheoryView:
    """`asked` has a value for every parameter."""
    asked = theory_params.without_sweep(asked)
    if asked["view"] == "kept":
        return WhatIsKept(asked, given)
    if asked["view"] == "parts":
        return BiasAndVariance(asked, given)
    is_along_lambda = theory_params.is_along_lambda({**asked, "own": given.own})
    return AlongLambda(asked, given) if is_along_lambda else AlongOther(asked, given)
