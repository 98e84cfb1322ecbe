"""A parameter as data, from which its link, its widget, its keyword and its caption all come.

Links leave defaults out, so a released name, default or choice must never change.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import inf, isnan
from numbers import Integral, Real
from typing import Any

import numpy as np

from sdlab.wording import joined, number

Values = Mapping[str, Any]
"""By the parameters' names."""
Condition = Callable[[Values], object]


@dataclass(frozen=True)
class Param:
    name: str
    default: Any
    label: str = ""
    help: str = ""
    carried: bool = field(default=False, kw_only=True)
    """Whether a value that the visitor chose goes with them through the menu, to other pages."""
    when: tuple[Condition, ...] = field(default=(), kw_only=True)
    """Unless all of these hold, the parameter has no effect, no widget and no words."""
    needs: str = field(default="", kw_only=True)
    """Those conditions in words, for a parameter that can be an axis."""
    refusal: Callable[[Values], str] = field(default=lambda _: "", kw_only=True)
    """Why its value cannot be drawn with the others, if it cannot. Python raises that; a page
    says it, and draws the default."""
    says: str | Callable[[Values], str] = field(default="", kw_only=True)
    """Its words in a picture's caption, with {} for its value. See `sdlab.research.caption`."""

    def applies(self, values: Values) -> bool:
        return all(condition(values) for condition in self.when)

    def phrase(self, values: Values) -> str:
        if isinstance(self.says, str):
            return self.says.format(self.spoken(values[self.name])) if self.says else ""
        return self.says(values)

    def spoken(self, value: Any) -> str:
        return str(value)

    def parse(self, text: str) -> Any:
        """From a link. Raises ValueError for text that is not a value of this parameter."""
        raise NotImplementedError

    def write(self, value: Any) -> str:
        return str(value)

    def take(self, given: object) -> Any:
        """From Python. Raises ValueError for whatever is not a value of this parameter."""
        raise NotImplementedError

    def as_keyword(self, value: Any) -> Any:
        """What `take` needs in order to give that value."""
        return value

    def takes(self) -> str:
        """What `take` accepts, in words."""
        raise NotImplementedError


@dataclass(frozen=True)
class Flag(Param):
    def phrase(self, values: Values) -> str:
        return super().phrase(values) if values[self.name] else ""

    def parse(self, text: str) -> bool:
        return ("0", "1", "false", "true").index(text.lower()) % 2 == 1

    def write(self, value: bool) -> str:
        return str(int(value))

    def take(self, given: object) -> bool:
        if not isinstance(given, Integral | np.bool_) or int(given) not in (0, 1):
            raise ValueError(given)
        return bool(given)

    def takes(self) -> str:
        return "True or False"


@dataclass(frozen=True)
class Choice(Param):
    options: Mapping[str, str] = field(default_factory=dict)
    """From the name in a link to the words on screen."""

    def spoken(self, value: str) -> str:
        return self.options[value]

    def parse(self, text: str) -> str:
        if text not in self.options:
            raise ValueError(text)
        return text

    def take(self, given: object) -> str:
        if not isinstance(given, str):
            raise ValueError(given)
        return self.parse(str(given))

    def takes(self) -> str:
        """An option without words is there for older links."""
        listed = [name for name, words in self.options.items() if words] or self.options
        return joined(list(map(repr, listed)), "or")


@dataclass(frozen=True)
class Number(Param):
    steps: tuple[float, ...] = ()
    """Where a slider stops. A link may give any value from the first to the last."""
    named: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    """Values that a link and Python give as a word."""
    limits: tuple[float, ...] = field(default=(), kw_only=True)
    """Which of 0 and ∞ are allowed besides."""

    def spoken(self, value: float) -> str:
        word = self.as_keyword(value)
        return word if isinstance(word, str) else number(value)

    def parse(self, text: str) -> float:
        if text in self.named:
            return self.named[text]
        if isinstance(self.default, int):
            return self._checked(int(text))
        return self._checked(float(text.replace("∞", "inf")))

    def _checked(self, value: float) -> float:
        if value in self.limits:
            return abs(value)
        if isinstance(value, float) and isnan(value):
            raise ValueError(value)
        if not self.steps[0] <= value <= self.steps[-1]:
            raise ValueError(value)
        return value

    def write(self, value: float) -> str:
        return str(self.as_keyword(value)).removesuffix(".0")

    def take(self, given: object) -> float:
        if isinstance(given, str) and given in self.named:
            return self.named[given]
        if isinstance(given, bool) or not isinstance(given, Real):
            raise ValueError(given)
        if not isinstance(self.default, int):
            return self._checked(float(given))
        if not float(given).is_integer():
            raise ValueError(given)
        return self._checked(int(float(given)))

    def as_keyword(self, value: float) -> float | str:
        return next((word for word, meant in self.named.items() if meant == value), value)

    def allowed(self) -> str:
        """What can be typed beside a slider."""
        kind = "a whole number" if isinstance(self.default, int) else "a number"
        return f"{kind} from {number(self.steps[0])} to {number(self.steps[-1])}"

    def takes(self) -> str:
        limits = ["math.inf" if limit == inf else "0" for limit in self.limits]
        return joined([self.allowed(), *limits, *map(repr, self.named)], "or")


@dataclass(frozen=True)
class Numbers(Param):
    """A few different values, in rising order, such as 0.5,1,2."""

    each: Number = Number("", 0.0)
    counts: tuple[int, int] = (1, 5)
    least_width: float = 0.0
    """From the first value to the last."""

    def parse(self, text: str) -> tuple[float, ...]:
        return self._checked(map(self.each.parse, text.replace(",", " ").split()))

    def _checked(self, given: Iterable[float]) -> tuple[float, ...]:
        values = sorted(set(given))
        if not self.counts[0] <= len(values) <= self.counts[1]:
            raise ValueError(values)
        if values[-1] - values[0] < self.least_width:
            raise ValueError(values)
        return tuple(values)

    def write(self, value: tuple[float, ...]) -> str:
        return ",".join(map(self.each.write, value))

    def take(self, given: object) -> tuple[float, ...]:
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise ValueError(given)
        values = tuple(map(self.each.take, given))
        return values if values == self.default else self._checked(values)

    def takes(self) -> str:
        count = " to ".join(dict.fromkeys(map(str, self.counts)))
        apart = f", at least {number(self.least_width)} apart" if self.least_width else ""
        return f"a list of {count} different values{apart}, each {self.each.allowed()}"


def only(condition: Condition, *params: Param) -> tuple[Param, ...]:
    """Those parameters, for a view in which they also need that condition."""
    return tuple(replace(param, when=(condition, *param.when)) for param in params)
