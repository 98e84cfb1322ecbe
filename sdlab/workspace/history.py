"""Settings that can be changed, and taken back one step at a time."""

from dataclasses import dataclass, replace
from typing import Any

from sdlab.settings import SETTINGS, Settings
from sdlab.workspace.edits import edited

MOST_STEPS = 100


@dataclass(frozen=True)
class Moment:
    settings: Settings
    columns: tuple[str, ...] | None = None
    """The columns for which those settings were made, once the table has been read."""


class History:
    def __init__(self, start: Settings) -> None:
        self._now = Moment(start)
        self._earlier: list[Moment] = []

    @property
    def settings(self) -> Settings:
        return self._now.settings

    def change(self, **changes: Any) -> None:
        """One step, however many settings it changes. If it is refused, nothing changes."""
        self._step_to(edited(self.settings, changes))

    def undo(self) -> None:
        if self._earlier:
            self._now = self._earlier.pop()

    @property
    def last_change(self) -> list[str]:
        """The settings that `undo` would change. There are none if there is no step to undo."""
        if not self._earlier:
            return []
        before = self._earlier[-1].settings
        return [name for name in SETTINGS if getattr(before, name) != getattr(self.settings, name)]

    def _step_to(self, settings: Settings) -> None:
        if settings != self.settings:
            self._earlier = [*self._earlier, self._now][-MOST_STEPS:]
            self._now = replace(self._now, settings=settings)
