"""Controls as data: a URL name, a default, and how the value is read from and written to a link.

Links leave defaults out, so a released name, default or choice must never change.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import isnan
from typing import Any

from sdlab.wording import number


@dataclass(frozen=True)
class Param:
    name: str
    default: Any
    label: str = ""
    help: str = ""
    carried: bool = field(default=False, kw_only=True)
    """Whether a value that the visitor chose goes with them through the menu, to other pages."""

    def parse(self, text: str) -> Any:
        """Raises ValueError for text that is not a value of this control."""
        raise NotImplementedError

    def write(self, value: Any) -> str:
        return str(value)


@dataclass(frozen=True)
class Flag(Param):
    def parse(self, text: str) -> bool:
        return ("0", "1", "false", "true").index(text.lower()) % 2 == 1

    def write(self, value: bool) -> str:
        return str(int(value))


@dataclass(frozen=True)
class Choice(Param):
    options: Mapping[str, str] = field(default_factory=dict)
    """From the name in a link to the words on screen."""

    def parse(self, text: str) -> str:
        if text not in self.options:
            raise ValueError(text)
        return text


@dataclass(frozen=True)
class Number(Param):
    steps: tuple[float, ...] = ()
    """Where a slider stops. A link may give any value from the first to the last."""

    def parse(self, text: str) -> float:
        value = int(text) if isinstance(self.default, int) else float(text)
        if isnan(value) or not self.steps[0] <= value <= self.steps[-1]:
            raise ValueError(text)
        return value

    def write(self, value: float) -> str:
        return repr(value).removesuffix(".0")

    def allowed(self) -> str:
        kind = "a whole number" if isinstance(self.default, int) else "a number"
        return f"{kind} from {number(self.steps[0])} to {number(self.steps[-1])}"


@dataclass(frozen=True)
class Numbers(Param):
    """A few different values, in rising order, such as 0.5,1,2."""

    each: Number = Number("", 0.0)
    counts: tuple[int, int] = (1, 5)

    def parse(self, text: str) -> tuple[float, ...]:
        values = sorted({self.each.parse(part) for part in text.replace(",", " ").split()})
        if not self.counts[0] <= len(values) <= self.counts[1]:
            raise ValueError(text)
        return tuple(values)

    def write(self, value: tuple[float, ...]) -> str:
        return ",".join(map(self.each.write, value))
