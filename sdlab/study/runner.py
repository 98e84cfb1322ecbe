"""How the steps of a study are run. The dashboard has a runner of its own, which keeps results."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import TypeVar

from sdlab.progress import Progress, silent

T = TypeVar("T")


@dataclass(frozen=True)
class Runner:
    """Runs every step at once, and keeps nothing."""

    progress: Progress = silent
    has_cores: bool = False
    """Whether no other work needs BLAS's threads, so that blocks of rows may have them."""

    def step(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """`key` holds all that the step's value depends on."""
        return compute()

    def lane(self, work: float) -> AbstractContextManager[bool]:
        """Is held for about `work` floating-point operations, and yields `has_cores`."""
        return nullcontext(self.has_cores)
