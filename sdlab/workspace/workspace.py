"""Everything that belongs to one open table. A new table gets a new workspace."""

from dataclasses import dataclass, replace
from typing import Any

from sdlab.errors import InputError
from sdlab.recommendation import Recommendation, recommendation_of
from sdlab.settings import SETTINGS, Settings, Step
from sdlab.study.preparing.columns import plan_for
from sdlab.study.preparing.fit import Fit
from sdlab.study.preparing.reading import Tables, read_main, with_other_tables
from sdlab.study.runner import Runner
from sdlab.study.steps import fit_of
from sdlab.tables import Note, Table
from sdlab.tables.parsing.sources import Source
from sdlab.verdict.verdict import Verdict, verdict_of
from sdlab.workspace.edits import edited, role_changes, without_file
from sdlab.workspace.history import History, Moment

_TARGET_NAMES = ("y", "target")
_REMEMBERED_TABLES = 5


@dataclass(frozen=True)
class RowsToPredict:
    source: Source
    reading: History
    """How that file is read."""


class Workspace(History):
    """Whatever is shown or taken away comes from `verdict`, and so from one set of settings.

    A method that takes a runner repeats only the steps that the runner has not kept.
    """

    def __init__(
        self,
        source: Source,
        start: Settings,
        *,
        table: Table | None = None,
        after: "Workspace | None" = None,
    ) -> None:
        """`table` is the source if it has been read already. `after` is the last one open."""
        super().__init__(start)
        self.source = source
        self.rows_to_predict: RowsToPredict | None = None
        self.saved_model: Source | None = None
        self._start, self._table = start, table
        self._last_settings: dict[frozenset[str], Settings] = after._to_hand_on() if after else {}

    # Changing the settings

    def change(self, **changes: Any) -> None:
        if "target" in changes and changes["target"] == self._start.target:
            changes = {"task": self._start.task} | changes  # an example knows its target's task
        super().change(**changes)

    def give_role(self, table: Table, column: str, role: str) -> None:
        """Raises, and changes nothing, if the columns could not be used that way."""
        changes = role_changes(self.settings, column, role)
        plan_for(table, edited(self.settings, changes))
        self.change(**changes)

    @property
    def is_untouched(self) -> bool:
        """Whether the user has chosen nothing yet, apart from how the file is read."""
        earlier = [each.settings for each in self._earlier if each.columns == self._now.columns]
        return all(each.changed(**_reading(self.settings)) == self.settings for each in earlier)

    @property
    def offer(self) -> Settings | None:
        """The last settings of an earlier table with the same columns, until the user chooses."""
        last = self._last_settings.get(frozenset(self._now.columns or ()))
        if last is None or not self.is_untouched:
            return None
        marks = self.settings.missing or last.missing
        offer = last.changed(**_reading(self.settings) | {"missing": marks})
        return None if offer == self.settings else offer

    def take_offer(self) -> None:
        if offer := self.offer:
            self._step_to(Moment(offer, self._now.columns))

    def _to_hand_on(self) -> dict[frozenset[str], Settings]:
        """By their tables' columns, the settings that a later table may be offered."""
        handed = dict(self._last_settings)
        has_choices = not self.is_untouched or self.settings.missing
        if self._now.columns and has_choices and self.settings != self._start:
            settings = without_file(self.settings, "test_file")
            if settings.omega is not None:
                settings = edited(settings, {"model": None})
            handed.pop(frozenset(self._now.columns), None)
            handed[frozenset(self._now.columns)] = settings
        return dict(list(handed.items())[-_REMEMBERED_TABLES:])

    # The other files

    def attach(self, setting: str, file: Source | None) -> None:
        """Give a setting a new file, or none. The old file is let go, so no undo brings it back."""
        tune_rows = self.settings.tune_rows
        *earlier, self._now = (
            replace(each, settings=without_file(each.settings, setting))
            for each in (*self._earlier, self._now)
        )
        later = [*earlier[1:], self._now]
        self._earlier = [each for each, after in zip(earlier, later, strict=False) if each != after]
        if file is not None:
            self.change(**{setting: file}, tune_rows=tune_rows)

    def last_file(self, setting: str) -> Source | None:
        """The file that the setting has, or had before the user turned to something else."""
        files = [getattr(each.settings, setting) for each in (*self._earlier, self._now)]
        return next(filter(None, reversed(files)), None)

    def predict_rows_of(self, file: Source | None) -> None:
        self.rows_to_predict = None if file is None else RowsToPredict(file, History(Settings()))

    def use_saved_model(self, file: Source | None) -> None:
        self.saved_model = file

    # What the settings give

    def table(self, runner: Runner) -> Table:
        """Reads the file. Another sheet or header may give other columns, which start afresh."""
        table = self._table or read_main(self.source, self.settings.read_options, runner)
        if table.names != self._now.columns:
            self._now = self._moment_for(table.names)
        return table

    def _moment_for(self, columns: tuple[str, ...]) -> Moment:
        """Columns that the file has had before come back with the choices made for them."""
        settings, reading = self.settings, _reading(self.settings)
        for earlier in reversed(self._earlier):
            if earlier.columns == columns:
                return replace(earlier, settings=earlier.settings.changed(**reading))
        if self._now.columns is not None:
            settings = self._start.changed(**reading)
        named = [name for name in columns if name.casefold() in _TARGET_NAMES]
        if settings.target is None and len(named) == 1:
            settings = settings.changed(target=named[0])
        return Moment(settings, columns)

    def second_file_fault(self, runner: Runner) -> Note | None:
        """Why the second file cannot be used, if it cannot. The study then goes without it."""
        table, settings = self.table(runner), self.settings.up_to(Step.FIT)
        if settings.test_file is None:
            return None

        def find_fault() -> Note | None:
            try:
                fit_of(with_other_tables(table, settings, runner), settings, runner)
            except InputError as error:
                if "test_file" not in error.settings:
                    raise
                return Note(error.text, warning=True, settings=error.settings)
            return None

        return runner.step("second file's fault", (table, settings), find_fault)

    def fit(self, runner: Runner) -> Fit:
        return fit_of(*self._in_force(runner), runner)

    def recommendation(self, runner: Runner) -> Recommendation:
        return recommendation_of(*self._in_force(runner), runner)

    def verdict(self, runner: Runner) -> Verdict:
        """Its `settings` are the ones to print and to save."""
        return verdict_of(*self._in_force(runner), runner)

    def _in_force(self, runner: Runner) -> tuple[Tables, Settings]:
        table, settings = self.table(runner), self.settings
        if self.second_file_fault(runner):
            settings = without_file(settings, "test_file")
        return with_other_tables(table, settings, runner), settings


def _reading(settings: Settings) -> dict[str, Any]:
    """The settings for reading the file, as keywords."""
    return {name: getattr(settings, name) for name in SETTINGS if SETTINGS[name].step is Step.READ}
