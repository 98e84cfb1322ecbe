"""The tables of a study: the user's own, and the two others that the settings may name."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

from sdlab.errors import blaming
from sdlab.settings import Settings
from sdlab.study.runner import Runner
from sdlab.tables import ReadOptions, Table
from sdlab.tables.notes import quote
from sdlab.tables.parsing.sources import Source, read_source


@dataclass(frozen=True)
class Tables:
    main: Table
    test_file: Table | None = None
    omega: Table | None = None
    """These two are named as the settings that give them."""


def blaming_second_file(name: str) -> AbstractContextManager[None]:
    return blaming(f"the second table, {quote(name)}", "test_file")


def read_main(source: Source, options: ReadOptions, runner: Runner) -> Table:
    def read() -> Table:
        return read_source(source, options, progress=lambda done: runner.progress(done, "Reading"))

    return runner.step("table", (source, options), read)


def with_other_tables(main: Table, settings: Settings, runner: Runner) -> Tables:
    def read_second() -> Table | None:
        if settings.test_file is None:
            return None
        with blaming_second_file(settings.test_file.name):
            return read_source(settings.test_file, options, like=main.hints)

    def read_omega() -> Table | None:
        if settings.omega is None:
            return None
        with blaming(f"the penalty matrix {quote(settings.omega.name)}", "omega"):
            return read_source(settings.omega, ReadOptions())

    options = replace(settings.read_options, sheet=settings.test_sheet, member=settings.test_member)
    return Tables(
        main,
        runner.step("second table", (settings.test_file, options, main), read_second),
        runner.step("omega", settings.omega, read_omega),
    )
