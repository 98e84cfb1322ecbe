"""The dashboard's way to run a study: steps are kept in the session, and work waits its turn."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from typing import TypeVar

from sdlab.jobs import burst
from sdlab.progress import Progress
from sdlab.study.fit import Fit
from sdlab.study.runner import Runner
from sdlab.ui.data.session import Stage, recall, remember

T = TypeVar("T")


class SessionRunner(Runner):
    def step(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        return remember(name, key, compute, Stage.TABLE if name == "table" else Stage.STUDY)

    def lane(self, work: float) -> AbstractContextManager[bool]:
        return burst(work, lambda: self.progress(0.0, "Waiting for another visitor's computation"))


def set_open_table(key: Hashable, find_fit: Callable[[Runner], Fit] | None) -> None:
    """Tell the other pages which table is open. It is fitted only if one of them asks for it."""
    remember("open table", key, lambda: find_fit)


def open_fit(progress: Progress) -> Fit | None:
    """Of the table that is open on the data page, if any. It raises what the data page would."""
    find_fit: Callable[[Runner], Fit] | None = recall("open table")
    return find_fit(SessionRunner(progress)) if find_fit else None
