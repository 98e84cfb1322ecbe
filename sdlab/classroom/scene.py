"""What a lesson's chart is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sdlab.charts.curves import Curve
from sdlab.charts.panels import Axes
from sdlab.jobs import Job
from sdlab.scenarios.scenario import Scenario


@dataclass(frozen=True)
class Setting:
    model: Scenario
    revealed: bool
    seed: int = 0
    teacher: str = "stiff"


@dataclass(frozen=True)
class Scene:
    """The chart at one position of its slider. Before the reveal it leaves out the answer."""

    curves: Sequence[Curve]
    caption: str
    numbers: dict[str, str]
    """What the lesson's text may quote."""
    free_play: Scenario


@dataclass(frozen=True)
class Demo:
    label: str
    """Of the slider."""
    steps: tuple[float, ...]
    start: float
    scene: Callable[[Setting, float], Scene]
    axes: Callable[[Setting], Axes]
    controls: tuple[str, ...] = ()
    """The fields of `Setting` that get a control."""
    exported_seeds: int = 1
    """How many draws an exported file holds for "Draw new data"."""
    link: dict[str, str] = field(default_factory=dict)
    """More of the theory page's parameters, for free play."""
    start_hidden: float | None = None
    """Where the slider starts before the reveal, if `start` would give the answer away."""
    jobs: Callable[[Setting], list[Job[Any]]] = lambda _: []
    """Work that `scene` needs, to be done first with progress shown."""

    def first_position(self, revealed: bool) -> float:
        return self.start if revealed or self.start_hidden is None else self.start_hidden
