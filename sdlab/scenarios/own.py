"""A Σ and a signal that come from the user, and caches that keep them from other visitors."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from itertools import count
from typing import Any, ParamSpec, TypeVar

from sdcore.checks import Array

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class OwnPopulation:
    eigenvalues: Array = field(repr=False)
    """Largest first."""
    energy: Array | None = field(repr=False)
    """The squared coordinates of β at SNR 1. None leaves the signal to the scenario."""
    noise: float = field(default=1.0, repr=False)
    serial: int = field(default_factory=count().__next__)
    caches: dict[Hashable, Callable[..., Any]] = field(default_factory=dict, repr=False)
    jobs: OrderedDict[Hashable, list[Any]] = field(default_factory=OrderedDict, repr=False)
    """With `caches`, all that was computed from this population. It is freed along with it."""


def cached(size: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """`lru_cache`, for a function whose first argument has an attribute `own`.

    If that is a population, the result is kept in it, and not where all visitors share it.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        shared = lru_cache(size)(function)

        @wraps(function)
        def look_up(*args: Any, **options: Any) -> Any:
            if (own := args[0].own) is None:
                return shared(*args, **options)
            if function not in own.caches:
                own.caches[function] = lru_cache(min(size, 64))(function)
            return own.caches[function](*args, **options)

        return look_up

    return decorate
