"""The call that gives a view, as **Copy as Python** prints it."""

from collections.abc import Callable, Iterable
from math import inf
from typing import Any

from sdlab.research.kept import KEEPS, with_defaults
from sdlab.research.params import Param, Values
from sdlab.research.shared_params import OWN_GAMMA
from sdlab.research.view import View
from sdlab.scenarios.own import OwnPopulation
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.table_population import TablePopulation
from sdlab.scenarios.typed_spectrum import GivenSpectrum


def printed_call(view: View, tune_call: Callable[[], str]) -> str:
    """`tune_call` gives the call of `sdlab.tune` for the user's table, if the view needs it."""
    arguments = _arguments(view.params, view.values, view.given.own)
    owns = [view.given.own]
    if "kept" in arguments:
        owns += view.given.kept_own
        models = zip(map(with_defaults, view["kept"]), view.given.kept_own, strict=True)
        dicts = [f"dict({_listed(_arguments(KEEPS.values(), *model))})" for model in models]
        arguments["kept"] = f"[{', '.join(dicts)}]"
    if view.given.fit:
        arguments["table"] = "table"
    lines = ["import sdlab"]
    if view.given.fit or any(isinstance(own, TablePopulation) and not own.example for own in owns):
        lines.append(f"table = {tune_call()}")
    return "\n".join([*lines, f"view = sdlab.{view.function}({_listed(arguments)})", ""])


def _listed(arguments: dict[str, str]) -> str:
    return ", ".join(f"{name}={value}" for name, value in arguments.items())


def _arguments(
    params: Iterable[Param], values: Values, own: OwnPopulation | None
) -> dict[str, str]:
    """The code of each keyword that is not at its default."""
    arguments = {
        param.name: _literal(param.as_keyword(values[param.name]))
        for param in params
        if param.label and values[param.name] != param.default
    }
    if own:  # whatever gives Σ also sets the covariance
        del arguments["covariance"]
    if isinstance(own, GivenSpectrum):
        arguments["eigenvalues"] = _literal(own.eigenvalues.tolist())
        if own.signal is not None:
            arguments["signal"] = _literal(own.signal.tolist())
    if isinstance(own, TablePopulation):
        arguments["table"] = _literal(own.example) if own.example else "table"
    elif values["gamma"] == OWN_GAMMA:  # without a table, a page falls back to this
        arguments["gamma"] = _literal(Scenario.gamma)
    return arguments


def _literal(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, float):
        return "float('inf')" if value == inf else repr(value).removesuffix(".0")
    return repr(value)
