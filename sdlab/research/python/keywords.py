"""From a call's keywords to a view's values and inputs, with a message for each bad one."""

import difflib
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

from sdcore import checks
from sdcore.checks import Array
from sdlab.errors import InputError
from sdlab.research.kept import KEEPS
from sdlab.research.params import Param
from sdlab.research.shared_params import OWN_GAMMA, TABLE
from sdlab.result import Result, fit_behind
from sdlab.scenarios.own import OwnPopulation
from sdlab.scenarios.table_population import example_population, table_population
from sdlab.scenarios.typed_spectrum import given_population
from sdlab.study.preparing.fit import Fit
from sdlab.wording import joined

_EXAMPLES = joined([repr(name) for name in TABLE.options if name != TABLE.default], "or")
TAKES = {
    "table": f"what sdlab.tune returned, or one of the examples {_EXAMPLES}",
    "eigenvalues": "a list or an array of positive numbers",
}
"""For the keywords that take more than a link can hold."""


def takes(param: Param) -> str:
    if param.name == "signal":
        return f"{param.takes()}; or with eigenvalues, β's coordinate along each eigenvector"
    return TAKES.get(param.name, param.takes())


class Keywords:
    def __init__(self, function: str, params: Sequence[Param], given: Mapping[str, Any]) -> None:
        plain = dict(given)
        self._eigenvalues = plain.pop("eigenvalues", None)
        self._signal = None
        if self._eigenvalues is not None and not isinstance(plain.get("signal", ""), str):
            self._signal = plain.pop("signal")
        self._result = plain.pop("table") if isinstance(plain.get("table"), Result) else None
        self.kept_own: tuple[OwnPopulation | None, ...] = ()
        has_kept = any(param.name == "kept" for param in params)
        if has_kept and isinstance(plain.get("kept"), list | tuple):
            plain["kept"] = list(map(self._kept, plain["kept"]))
        self.values = _taken(function, params, plain)
        """With a value for every parameter."""
        self.has_table = self._result is not None or self.values["table"] != TABLE.default
        self.has_spectrum = self._eigenvalues is not None
        self._has_covariance = "covariance" in plain

    def _kept(self, given: object) -> object:
        """A kept model's dict has keywords of its own, which are checked in the same way."""
        if not isinstance(given, Mapping):
            return given
        params = [each for each in KEEPS.values() if each.label]
        if unknown := given.keys() - {each.name for each in params} - TAKES.keys():
            names = joined([each.name for each in params], "or")
            raise InputError(f"A dict in kept cannot have {unknown.pop()!r}. It takes {names}.")
        model = Keywords("theory", params, given)
        self.kept_own += (model.own(),)
        return model.values

    def own(self) -> OwnPopulation | None:
        """The user's Σ and signal, if they gave any. Giving them sets the covariance."""
        if self.has_table and self._eigenvalues is not None:
            raise InputError("table and eigenvalues each give Σ. Leave out one of them.")
        if self.has_table:
            self._set_covariance("table", "table")
            fit = self.fit()
            return table_population(fit) if fit else example_population(self.values["table"])
        if self.values["gamma"] == OWN_GAMMA:
            raise InputError(
                f"gamma='own' is a table's γ. Give table, which takes {TAKES['table']}."
            )
        if self._eigenvalues is not None:
            self._set_covariance("typed", "eigenvalues")
            signal = None if self._signal is None else _array(self._signal, "signal")
            return given_population(_array(self._eigenvalues, "eigenvalues"), signal)
        if needed := {"table": "table", "typed": "eigenvalues"}.get(self.values["covariance"]):
            raise InputError(
                f"covariance={self.values['covariance']!r} needs the keyword {needed}, which takes "
                f"{TAKES[needed]}."
            )
        return None

    def _set_covariance(self, covariance: str, keyword: str) -> None:
        if self._has_covariance and self.values["covariance"] != covariance:
            raise InputError(
                f"{keyword} and covariance={self.values['covariance']!r} each give Σ. "
                "Leave out one of them."
            )
        self.values["covariance"] = covariance

    def fit(self) -> Fit | None:
        """That of the result which was given as the table, if one was."""
        if self._result is None:
            return None
        if (fit := fit_behind(self._result)) is None:
            raise InputError(
                "table is a result that has been through a pickle, which holds no rows. "
                "Call sdlab.tune again, and give what it returns."
            )
        return fit


def _taken(function: str, params: Sequence[Param], given: Mapping[str, Any]) -> dict[str, Any]:
    by_name = {param.name: param for param in params}
    values = {name: param.default for name, param in by_name.items()}
    for name, value in given.items():
        if name not in by_name:
            (nearest,) = difflib.get_close_matches(name, [*by_name, *TAKES], n=1, cutoff=0)
            raise TypeError(
                f"sdlab.{function} has no keyword {name!r}. Did you mean {nearest!r}? "
                f"help(sdlab.{function}) lists them all."
            )
        try:
            values[name] = by_name[name].take(value)
        except (ValueError, TypeError, OverflowError):
            shown = " ".join(reprlib.repr(value).split())
            raise InputError(
                f"{name} takes {takes(by_name[name])}. It cannot be {shown}."
            ) from None
    return values


def _array(given: Any, name: str) -> Array:
    values = checks.finite(given, name)
    if values.ndim != 1:
        raise InputError(f"{name} takes one list of numbers. It cannot have shape {values.shape}.")
    return values
