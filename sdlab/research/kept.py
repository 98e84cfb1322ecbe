"""Curves that stay on the chart while the settings change: their settings, and their names."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sdlab.research.params import Choice, Flag, Number, Param, Values
from sdlab.research.scenario_view import scenario_of
from sdlab.research.shared_params import BEST, DIMENSION, SCENARIO, SHIFTING, THEORY_PENALTY
from sdlab.scenarios.axes import AXES
from sdlab.scenarios.own import OwnPopulation
from sdlab.scenarios.scenario import MOST_FEATURES, Scenario, position_text

MOST_KEPT = 3
Settings = tuple[tuple[str, Any], ...]
"""The names and values of those of `KEEPS` that are not at their defaults."""

_SPECTRUM = Number(
    "spectrum", 0, steps=(0, 10**12), when=(lambda values: values["covariance"] == "typed",)
)
"""Which of the spectra that were typed in this session. No link can hold their numbers."""
_ANY_DIMENSION = replace(DIMENSION, steps=(2, MOST_FEATURES))
"""A simulation can give the model on screen more or fewer directions than the slider can."""
KEEPS = {
    param.name: param for param in (*SCENARIO, _ANY_DIMENSION, *SHIFTING, THEORY_PENALTY, _SPECTRUM)
}
_DEFAULTS = {name: param.default for name, param in KEEPS.items()}
_ALL_DEFAULTS = "default"


def _given(values: Values) -> Settings:
    return tuple(
        (name, values[name])
        for name in KEEPS
        if values.get(name, _DEFAULTS[name]) != _DEFAULTS[name]
    )


def settings_to_keep(values: Values, own: OwnPopulation | None) -> Settings:
    known = {**values, "own": own}
    return _given({name: known[name] for name, param in KEEPS.items() if param.applies(known)})


def with_defaults(settings: Settings) -> dict[str, Any]:
    return _DEFAULTS | dict(settings)


@dataclass(frozen=True)
class KeptParam(Param):
    """In a link, such as `rho:0.7,snr:3;covariance:spiked`. In Python, a list of dicts."""

    def parse(self, text: str) -> tuple[Settings, ...]:
        def parsed(entry: str) -> Settings:
            pairs = [] if entry == _ALL_DEFAULTS else [pair.split(":") for pair in entry.split(",")]
            if any(pair[0] not in KEEPS for pair in pairs):
                raise ValueError(entry)
            return _given({name: KEEPS[name].parse(value) for name, value in pairs})

        return self._checked(map(parsed, text.split(";")))

    def write(self, value: tuple[Settings, ...]) -> str:
        return ";".join(
            ",".join(f"{name}:{KEEPS[name].write(each)}" for name, each in settings)
            or _ALL_DEFAULTS
            for settings in value
        )

    def take(self, given: object) -> tuple[Settings, ...]:
        if not isinstance(given, list | tuple) or not all(
            isinstance(each, Mapping) for each in given
        ):
            raise ValueError(given)
        return self._checked(map(_given, given))

    def _checked(self, entries: Iterable[Settings]) -> tuple[Settings, ...]:
        if len(kept := tuple(entries)) > MOST_KEPT:
            raise ValueError(kept)
        return kept

    def takes(self) -> str:
        return f"a list of up to {MOST_KEPT} dicts, such as [{{'covariance': 'spiked', 'snr': 3}}]"


@dataclass(frozen=True)
class Kept:
    settings: Settings
    own: OwnPopulation | None

    @cached_property
    def values(self) -> dict[str, Any]:
        return with_defaults(self.settings) | {"own": self.own}

    @cached_property
    def scenario(self) -> Scenario:
        return scenario_of(self.values, self.own)

    def differences(self, shown: "Kept", axis: str) -> str:
        """In which settings these curves differ from those that are `shown` along that axis."""
        words = []
        for name, param in KEEPS.items():
            is_of_these = param.applies(self.values) and name not in (axis, _SPECTRUM.name)
            is_shared = param.applies(shown.values) and self.values[name] == shown.values[name]
            if name == "covariance" and self.values[name] == "typed":
                is_shared = is_shared and self._has_the_spectrum_of(shown)
            if is_of_these and not is_shared and (phrase := self._words(param)):
                words.append(phrase)
        return ", ".join(words) or "the same settings"

    def _has_the_spectrum_of(self, shown: "Kept") -> bool:
        def numbers(model: Scenario) -> tuple[bytes, bytes]:
            assert model.own
            energy = model.own.energy
            return model.own.eigenvalues.tobytes(), b"" if energy is None else energy.tobytes()

        return numbers(self.scenario) == numbers(shown.scenario)

    def _words(self, param: Param) -> str:
        """Empty for a setting at which nothing needs saying."""
        name, value = param.name, self.values[param.name]
        if name == "lam" and value in (BEST, param.default):
            return "best λ" if value == BEST else ""
        if name == "lam":
            return position_text(name, value if value > 1e-300 else 0.0)
        if name in AXES:
            return position_text(name, getattr(self.scenario, name), self.own)
        if name == "covariance" and self.own:
            return "another spectrum" if value == "typed" else ""
        if name == "table" and (table := self.scenario.table):
            return param.spoken(table.example) if table.example else "your table"
        if name == "shift" and value == "none":
            return "no shift"
        if name == "signal":
            return f"signal {param.spoken(value).lower()}"
        if isinstance(param, Choice):
            return param.spoken(value)
        if isinstance(param, Flag):
            return "p grows with γ" if value else "fixed p"
        return f"{name} = {value}"
