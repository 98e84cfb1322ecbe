"""The steps of a study, for tests that look inside one."""

from sdlab.settings import Settings
from sdlab.study.preparing.reading import read_main, with_other_tables
from sdlab.study.runner import Runner
from sdlab.study.steps import fit_of
from sdlab.tables.parsing.sources import as_source
from sdlab.verdict.verdict import verdict_of


def _tables(data, settings):
    table = read_main(as_source(data), settings.read_options, Runner())
    return with_other_tables(table, settings, Runner())


def fitted(data, **keywords):
    settings = Settings(**keywords)
    return fit_of(_tables(data, settings), settings, Runner())


def judged(data, **keywords):
    settings = Settings(**{"target": "y", "no_advice": True} | keywords)
    return verdict_of(_tables(data, settings), settings, Runner())
