"""Long work as a list of short steps, shared between visitors and bounded in memory."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sdcore.threads import set_blas_threads, usable_cores

T = TypeVar("T")

KEPT_JOBS = 96  # a job's results are at most about 1 MB
HEAVY_WORK = 2e9  # floating-point operations: about 50 ms

_results: OrderedDict[Hashable, list[Any]] = OrderedDict()
_results_lock = threading.Lock()
# Light and heavy work each have a lane that runs one step at a time, so light work never queues
# behind a large simulation. Python's locks are not fair: whoever has just released a lane would
# always take it again. So each lane has a second lock, a gate, held by whoever is next in line.
_lanes = {heavy: (threading.Lock(), threading.Lock()) for heavy in (False, True)}


def decomposition_work(n: int, p: int) -> float:
    """About how many floating-point operations it takes to decompose n rows of p columns."""
    return 4.0 * n * p * min(n, p) + 12.0 * min(n, p) ** 3


def _acquire(lock: threading.Lock, waiting: Callable[[], None]) -> None:
    while not lock.acquire(timeout=0.25):
        waiting()


@contextmanager
def turn(work: float, waiting: Callable[[], None]) -> Iterator[None]:
    """Wait for the lane that suits `work` floating-point operations, and hold it.

    While the lane is taken, `waiting` is called four times a second. It may raise to give up.
    """
    gate, lane = _lanes[work > HEAVY_WORK]
    _acquire(gate, waiting)
    try:
        _acquire(lane, waiting)
    finally:
        gate.release()
    try:
        yield
    finally:
        lane.release()


def share_cores() -> None:
    """Give BLAS a quarter of the cores, since both lanes and every visitor's page run at once."""
    set_blas_threads(max(1, usable_cores() // 4))


@contextmanager
def burst(work: float, waiting: Callable[[], None]) -> Iterator[bool]:
    """A `turn` in which heavy work gets every usable core. Yields whether the work is heavy."""
    with turn(work, waiting):
        if work <= HEAVY_WORK:
            yield False
            return
        set_blas_threads(usable_cores())
        try:
            yield True
        finally:
            share_cores()


@dataclass(frozen=True)
class Job(Generic[T]):
    """The results of `step(0)` to `step(steps - 1)`, computed once for all visitors.

    Jobs with equal keys share their results, so one on a visitor's own data needs a `store`.
    """

    key: Hashable
    steps: int
    step: Callable[[int], T]
    work: float
    """About how many floating-point operations one step takes."""
    store: OrderedDict[Hashable, list[Any]] | None = None
    """Where the results are kept, if not among those of all visitors."""

    def _results_so_far(self) -> list[T]:
        results = _results if self.store is None else self.store
        with _results_lock:
            done = results.setdefault(self.key, [])
            results.move_to_end(self.key)
            while len(results) > KEPT_JOBS:
                results.popitem(last=False)
        return done

    def result(self) -> list[T] | None:
        """The steps' results if they are all there. Never computes."""
        done = self._results_so_far()
        return done if len(done) == self.steps else None

    def run(self, progress: Callable[[int], None] = lambda _: None) -> list[T]:
        """Do the missing steps. `progress` may raise to abandon; finished steps are kept."""
        done = self._results_so_far()
        while len(done) < self.steps:
            progress(len(done))
            with turn(self.work, lambda: progress(len(done))):
                if len(done) < self.steps:  # another visitor may have finished it meanwhile
                    done.append(self.step(len(done)))
        self._results_so_far()[:] = done  # newer jobs may have pushed these out of the cache
        return done
