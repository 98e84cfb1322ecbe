"""Long work as a list of short steps, shared between visitors and bounded in memory."""

import os
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from threadpoolctl import threadpool_limits

T = TypeVar("T")

KEPT_JOBS = 96  # a job's results are at most about 1 MB
HEAVY_WORK = 2e9  # floating-point operations: about 50 ms

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_finished: OrderedDict[Hashable, list[Any]] = OrderedDict()
_finished_lock = threading.Lock()
# One step at a time in each lane. Small work never queues behind a large simulation.
# Each has a gate in front, or whoever has just finished a step would always win the next.
_lanes = {heavy: (threading.Lock(), threading.Lock()) for heavy in (False, True)}


def _acquire(lock: threading.Lock, waiting: Callable[[], None]) -> None:
    while not lock.acquire(timeout=0.25):
        waiting()


@contextmanager
def turn(work: float, waiting: Callable[[], None]) -> Iterator[None]:
    """Hold the lane for work of that size. Until then `waiting` is called, and may raise."""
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
    """Two lanes of work and every visitor's page run at once, so BLAS gets few threads."""
    threadpool_limits(max(1, _CORES // 4), user_api="blas")


@contextmanager
def burst(work: float, waiting: Callable[[], None]) -> Iterator[bool]:
    """A turn for a visitor's own table. Gives whether it is heavy, and so has every core."""
    with turn(work, waiting), ExitStack() as stack:
        if heavy := work > HEAVY_WORK:
            stack.enter_context(threadpool_limits(_CORES, user_api="blas"))
        yield heavy


@dataclass(frozen=True)
class Job(Generic[T]):
    """Equal keys mean equal results. Anyone may see them, so a job never holds a user's data."""

    key: Hashable
    steps: int
    step: Callable[[int], T]
    work: float
    """Of one step."""

    def _done(self) -> list[T]:
        with _finished_lock:
            done = _finished.setdefault(self.key, [])
            _finished.move_to_end(self.key)
            while len(_finished) > KEPT_JOBS:
                _finished.popitem(last=False)
        return done

    def result(self) -> list[T] | None:
        """The steps' results if they are all there. Never computes."""
        done = self._done()
        return done if len(done) == self.steps else None

    def run(self, progress: Callable[[int], None] = lambda _: None) -> list[T]:
        """Do the missing steps. `progress` may raise to abandon; finished steps are kept."""
        done = self._done()
        while len(done) < self.steps:
            progress(len(done))
            with turn(self.work, lambda: progress(len(done))):
                if len(done) < self.steps:  # another visitor may have finished it meanwhile
                    done.append(self.step(len(done)))
        self._done()[:] = done
        return done
