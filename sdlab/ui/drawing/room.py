"""Slider frames that are the same for every visitor, kept once for the whole room."""

import threading
from collections import OrderedDict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

MOST_BYTES = 48_000_000
_ANSWER_BYTES = 500_000  # a browser that has to unpack more would stall a moving slider


@dataclass(frozen=True)
class Batch:
    """The frames at some values of a slider, as they are sent."""

    values: frozenset[str]
    packed: str


class SharedFrames:
    """Batches by their sweep. When it is full, the sweep that is longest unused is dropped."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes, self._bytes = most_bytes, 0
        self._sweeps: OrderedDict[Hashable, list[Batch]] = OrderedDict()
        self._lock = threading.Lock()

    def find(self, sweep: Hashable, wanted: Sequence[str]) -> list[Batch]:
        """Those that hold the first of the wanted values, as far as none of them is missing."""
        with self._lock:
            if sweep not in self._sweeps:
                return []
            self._sweeps.move_to_end(sweep)
            holders = {value: batch for batch in self._sweeps[sweep] for value in batch.values}
        found: dict[Batch, int] = {}
        for value in wanted:
            if value not in holders or sum(found.values()) > _ANSWER_BYTES:
                break
            found[holders[value]] = len(holders[value].packed)
        return list(found)

    def add(self, sweep: Hashable, batch: Batch) -> None:
        with self._lock:
            self._sweeps.setdefault(sweep, []).append(batch)
            self._bytes += len(batch.packed)
            while self._bytes > self._most_bytes:
                self._bytes -= sum(len(each.packed) for each in self._sweeps.popitem(last=False)[1])


shared_frames = SharedFrames(MOST_BYTES)
