"""From the sidebar's choices to a study, repeating only the steps whose inputs changed."""

from dataclasses import dataclass, replace

import streamlit as st

from sdlab.analysis.prepared import PreparedTable, Progress, prepare_table
from sdlab.analysis.split import Split
from sdlab.analysis.study import Study, study_of
from sdlab.jobs import burst
from sdlab.models.choice import ModelChoice
from sdlab.models.kernels import KERNEL_ROWS
from sdlab.models.registry import KINDS
from sdlab.scenarios.simulated import decomposition_work
from sdlab.ui.data import choices
from sdlab.ui.data.opening import OpenTable, has_parts, open_example, open_upload, reading_options
from sdlab.ui.data.session import Upload, remember
from sdlab.ui.state import State


@dataclass(frozen=True)
class Request:
    opened: OpenTable
    columns: choices.Columns
    split: Split
    model: ModelChoice
    lambda_range: tuple[float, float] | None


def sidebar(state: State, file: Upload | None, progress: Progress) -> Request:
    with st.sidebar:
        if file:
            # Drawn before the file is read, so that they are there if it cannot be.
            first = st.container()
            with st.expander("Reading options", expanded=has_parts(file)):
                options = reading_options(file)
            opened = open_upload(file, options, progress)
        else:
            # Two blocks, as above. With a third, the last expander shows twice while a file loads.
            with st.container():
                opened = open_example(state)
            first = st.container()
        with first:
            columns = choices.column_choices(opened)
        with st.expander("Groups, time and weights"):
            validation = choices.validation_choice(opened)
        with st.expander("Held-out or shifted rows"):
            split = choices.split_choice(opened)
        with st.expander("Model"):
            model, subsample = choices.model_choice(state, opened)
        with st.expander("Curve"):
            lambda_range = choices.curve_choices(state, opened)
    split = replace(split, subsample=subsample, validation=validation)
    return Request(opened, replace(columns, validation=validation), split, model, lambda_range)


def study_for(request: Request, progress: Progress) -> Study:
    table = request.opened.table
    plan = request.columns.plan(table)
    uses_kernel = KINDS[request.model.kind].uses_kernel
    rows = min(plan.n_rows, KERNEL_ROWS) if uses_kernel else plan.n_rows
    work = decomposition_work(rows, rows if uses_kernel else len(plan.features))

    def waiting() -> None:
        progress(0.0, "Waiting for another visitor's computation")

    def fit() -> PreparedTable:
        with burst(work, waiting):
            return prepare_table(table, plan, request.split, request.model, progress)

    prepared = remember("prepared", (plan, request.split, request.model), fit)

    def study() -> Study:
        lambdas = prepared.decomposition.lambda_grid(request.lambda_range)
        with burst(work, waiting) as alone:
            return study_of(prepared, lambdas, progress, alone)

    return remember("study", (prepared, request.lambda_range), study)
