"""Progress for long work. Each update is also a point at which a moved control abandons it."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import streamlit as st

from sdlab.jobs import Job

if TYPE_CHECKING:  # a private module, which an upgrade may move
    from streamlit.delta_generator import DeltaGenerator

# In seconds. Quick work shows no bar at all, and each update costs the browser a repaint.
_FIRST_PAUSE, _PAUSE = 0.2, 0.4


class Bar:
    def __init__(self, slot: "DeltaGenerator") -> None:
        self._slot, self._last, self.shown = slot, time.monotonic(), False

    def __call__(self, share: float, label: str, now: bool = False) -> None:
        if now or time.monotonic() - self._last > (_PAUSE if self.shown else _FIRST_PAUSE):
            self._slot.progress(min(max(share, 0.0), 1.0), label)
            self._last, self.shown = time.monotonic(), True


@contextmanager
def bar(slot: "DeltaGenerator") -> Iterator[Bar]:
    update = Bar(slot)
    try:
        yield update
    finally:
        if update.shown:
            slot.empty()


def finish(jobs: Sequence[Job[Any]], slot: "DeltaGenerator") -> None:
    """Do what is missing while the page so far stays on screen, then run the page again."""
    missing = list({job.key: job for job in jobs if job.result() is None}.values())
    if not missing:
        return
    total, before = sum(job.steps for job in missing), 0
    with bar(slot) as update:

        def report(done: int) -> None:
            label = f"Simulating: {before + done} of {total} draws. Moving a control stops it."
            update((before + done) / total, label, now=not update.shown)

        for job in missing:
            job.run(report)
            before += job.steps
        st.rerun()
