"""Settings that can be changed, and taken back one step at a time."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from sdlab.settings import SETTINGS, Settings
from sdlab.workspace.edits import edited, listed_again, lists_with

MOST_STEPS = 100


@dataclass(frozen=True)
class Moment:
    settings: Settings
    columns: tuple[str, ...] | None = None
    """The columns for which those settings were made, once the table has been read."""
    lists_of_target: tuple[str, ...] = ()
    """The settings that listed the target until it became the target, such as "drop"."""
    waiting: Mapping[str, str] = field(default_factory=dict)
    """What a menu stands at while it waits for a column or a file, which no setting can say.

    Each menu is known by one of the settings that it changes.
    """


class History:
    def __init__(self, start: Settings) -> None:
        self._now = Moment(start)
        self._earlier: list[Moment] = []

    @property
    def settings(self) -> Settings:
        return self._now.settings

    @property
    def waiting(self) -> Mapping[str, str]:
        return self._now.waiting

    def change(self, *, waiting: Mapping[str, str | None] | None = None, **changes: Any) -> None:
        """One step, however many settings it changes. If it is refused, nothing changes.

        `waiting` gives a menu the choice at which it waits, or None if it waits no longer.
        """
        before, settings = self.settings, edited(self.settings, changes)
        menus = {**self.waiting, **(waiting or {})}
        moment = replace(self._now, waiting={menu: at for menu, at in menus.items() if at})
        if settings.target != before.target:
            settings = listed_again(settings, before.target, moment.lists_of_target)
            moment = replace(moment, lists_of_target=lists_with(before, settings.target))
        self._step_to(replace(moment, settings=settings))

    def undo(self) -> None:
        if self._earlier:
            self._now = self._earlier.pop()

    @property
    def last_change(self) -> list[str]:
        """The settings that `undo` would change. There are none if there is no step to undo."""
        if not self._earlier:
            return []
        before = self._earlier[-1]
        return [
            name
            for name in SETTINGS
            if getattr(before.settings, name) != getattr(self.settings, name)
            or before.waiting.get(name) != self.waiting.get(name)
        ]

    def _step_to(self, moment: Moment) -> None:
        if moment != self._now:
            self._earlier = [*self._earlier, self._now][-MOST_STEPS:]
            self._now = moment
