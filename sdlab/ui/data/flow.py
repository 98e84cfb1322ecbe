"""From the sidebar's controls to settings, and from those to a study and its verdict."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from sdlab.settings import Settings, Step
from sdlab.study.fit import Fit
from sdlab.study.reading import Tables, with_other_tables
from sdlab.study.runner import Runner
from sdlab.study.steps import fit_of, study_of
from sdlab.study.study import Study
from sdlab.tables import Table
from sdlab.ui.data import choices
from sdlab.ui.data.opening import OpenTable, has_parts, open_example, open_upload, reading_choices
from sdlab.ui.data.runner import set_open_table
from sdlab.ui.data.session import Upload
from sdlab.ui.state import State
from sdlab.verdict.verdict import Verdict, verdict_of


@dataclass(frozen=True)
class Request:
    """Each method repeats only the steps whose settings have changed."""

    opened: OpenTable
    settings: Settings
    runner: Runner

    def study(self) -> Study:
        return study_of(self._tables(), self.settings, self.runner)

    def verdict(self) -> Verdict:
        return verdict_of(self._tables(), self.settings, self.runner)

    def _tables(self) -> Tables:
        return with_other_tables(self.opened.table, self.settings, self.runner)


def sidebar(state: State, file: Upload | None, runner: Runner) -> Request:
    set_open_table(None, None)  # if a choice is refused, no other page may use an earlier table
    with st.sidebar:
        chosen: choices.Chosen = {}
        if file:
            # Drawn before the file is read, so that they are there if it cannot be.
            first = st.container()
            with st.expander("Reading options", expanded=has_parts(file)):
                chosen = reading_choices(file)
            opened = open_upload(file, Settings(**chosen).read_options, runner)
        else:
            # Two blocks, as above. With a third, the last expander shows twice while a file loads.
            with st.container():
                opened = open_example(state)
            first = st.container()
        with first:
            chosen |= choices.column_choices(opened)
        with st.expander("Groups, time and weights"):
            chosen |= choices.validation_choices(opened)
        with st.expander("Held-out or shifted rows"):
            chosen |= choices.held_out_choices(opened)
        with st.expander("Model"):
            chosen |= choices.model_choices(state, opened)
        with st.expander("Curve"):
            chosen |= choices.curve_choices(state, opened)
    settings = Settings(**chosen)
    if settings.target is not None:
        key = opened.table, settings.up_to(Step.FIT)
        set_open_table(key, partial(_fit, *key))
    return Request(opened, settings, runner)


def _fit(table: Table, settings: Settings, runner: Runner) -> Fit:
    return fit_of(with_other_tables(table, settings, runner), settings, runner)
