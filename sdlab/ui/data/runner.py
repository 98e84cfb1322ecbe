"""The dashboard's way to run a study: steps are kept in the session, and work waits its turn."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TypeVar

from sdlab.jobs import burst
from sdlab.progress import Progress
from sdlab.settings import Step
from sdlab.settings.spelling import keywords
from sdlab.study.preparing.fit import Fit
from sdlab.study.runner import Runner
from sdlab.ui.data.session import Stage, recall, remember

T = TypeVar("T")


class SessionRunner(Runner):
    def step(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        return remember(name, key, compute, Stage.TABLE if name == "table" else Stage.STUDY)

    def lane(self, work: float) -> AbstractContextManager[bool]:
        return burst(work, lambda: self.progress(0.0, "Waiting for another visitor's computation"))


@dataclass(frozen=True)
class TableInUse:
    file_name: str
    find_fit: Callable[[Runner], Fit]


def set_open_table(key: Hashable, table: TableInUse | None) -> None:
    """Tell the other pages which table is open. It is fitted only if one of them asks for it."""
    remember("open table", key, lambda: table)


def open_fit(progress: Progress) -> Fit | None:
    """Of the table that is open on the data page, if any. It raises what the data page would."""
    table: TableInUse | None = recall("open table")
    return table.find_fit(SessionRunner(progress)) if table else None


def open_table_call() -> str:
    """The call of `sdlab.tune` that fits the open table in the same way."""
    table: TableInUse = recall("open table")
    settings = table.find_fit(SessionRunner()).settings.up_to(Step.FIT).changed(no_advice=True)
    return f"sdlab.tune({', '.join([repr(table.file_name), *keywords(settings.to_dict())])})"
