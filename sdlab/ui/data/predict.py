"""The data page's tab for predicting new rows, with its own model or with a saved one."""

import pandas as pd
import streamlit as st

from sdcore.validation.evidence import Student
from sdlab.errors import blaming
from sdlab.models.model import Model, blaming_rows
from sdlab.models.model_file import parse_model
from sdlab.recommendation.phrases import student_text
from sdlab.tables import safe_csv
from sdlab.tables.notes import counted, quote
from sdlab.ui.data.columns import ask_for_target
from sdlab.ui.data.controls import Controls
from sdlab.ui.data.notes import inert, show_notes
from sdlab.ui.data.reading import reading_choices
from sdlab.ui.data.request import Request
from sdlab.ui.data.session import Stage, Upload, attachment, remember
from sdlab.ui.data.takeaway import download, which_model
from sdlab.workspace import History
from sdlab.workspace.identifying import identifying_columns

_SHOWN_ROWS = 1000


def predict_tab(request: Request, has_table: bool) -> None:
    """A saved model needs no table, so this also serves a visitor whose file was closed."""
    workspace, top = request.workspace, st.container()
    rows, saved = workspace.rows_to_predict, workspace.saved_model
    left, right = st.columns(2, gap="medium")
    with left:
        help, held = (
            "Columns are matched by name. No target is needed.",
            rows.source if rows else None,
        )
        attachment(
            "Rows to predict", "new", help, Stage.PREDICTION, held, workspace.predict_rows_of
        )
    with right:
        label, help = "A saved model (optional)", "Used instead of this page's model."
        attachment(label, "model", help, Stage.PREDICTION, saved, workspace.use_saved_model)

    if isinstance(saved, Upload):
        model = remember("saved model", saved, lambda: _load(saved), Stage.PREDICTION)
        top.markdown(
            f"The saved model in **{inert(saved.name)}** predicts **{inert(model.target.name)}** "
            f"from {counted(len(model.encoder.features), 'column')}, with "
            f"{student_text(Student(model.lam, model.xi))}."
        )
    elif not has_table:
        st.info(
            "Your table was closed. Add a saved model here, or upload the table again in the "
            "sidebar.",
            icon=":material/upload_file:",
        )
        return
    elif request.settings.target is None:
        ask_for_target(request)
        return
    else:
        with top:
            if example := request.opened.example:
                st.caption(
                    f"**This is the model of an example,** the table “{example.label}”. To predict "
                    "your own rows, add your saved model here, or upload your table in the sidebar."
                )
            verdict = request.verdict()
            which_model(request, verdict)
        if rows is None:
            return
        model = remember("model", (verdict.recommendation, verdict.settings), verdict.model)
    if rows and isinstance(rows.source, Upload):
        _predictions(model, rows.source, rows.reading)


def _load(file: Upload) -> Model:
    with blaming(f"the saved model, {quote(file.name)}"):
        return parse_model(file.content)


def _predictions(model: Model, file: Upload, reading: History) -> None:
    with st.expander("Reading options for these rows"), blaming_rows(file.name):
        reading_choices(Controls(reading, prefix="new"), file, "new", Stage.PREDICTION)
        options = reading.settings.read_options
    table = remember(
        "new table",
        (file, options, model),
        lambda: model.read(file, options=options),
        Stage.PREDICTION,
    )
    usual = remember(
        "identifying", table, lambda: identifying_columns(model, table), Stage.PREDICTION
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        level, probabilities = _doubt_choice(model)
        keep = st.multiselect(
            "Copy these columns",
            table.names,
            usual,
            help="They stand beside each prediction, so that you can tell the rows apart.",
            key=f"keep_{file.id}_{hash((table.names, *usual))}",
            persist_state="session",
        )

    def predict() -> pd.DataFrame:
        with_copies = model.read(file, options=options, keep=keep) if keep else table
        return model.prediction_frame(with_copies, level, probabilities, keep)

    frame = remember(
        "new predictions",
        (table, level, probabilities, tuple(keep)),
        predict,
        Stage.PREDICTION,
    )
    notes = remember("new notes", table, lambda: model.notes(table), Stage.PREDICTION)
    show_notes([*model.target.interval_warnings, *(note for note in notes if note.warning)])
    download(
        f"All {len(frame):,} predictions", "sdlab-predictions.csv", lambda: safe_csv(frame), True
    )
    st.dataframe(frame.head(_SHOWN_ROWS), hide_index=True, width="content", height=250)
    st.caption("“row” counts the rows of your table, and “line” the lines of its file.")
    show_notes(note for note in notes if not note.warning)


def _doubt_choice(model: Model) -> tuple[float | None, bool]:
    """The level of an interval for an amount, or whether to give a class's probabilities."""
    if model.target.output_labels:
        help = "Adds a column p_LABEL for each class. The prediction is the likeliest class."
        has_them = model.target.knows_its_doubt
        return None, st.toggle("Probabilities", has_them, f"probabilities_{has_them}", help)
    level = st.segmented_control(
        "Interval",
        (0.5, 0.8, 0.9, 0.95),
        format_func="{:.0%}".format,
        help="Adds low and high. That share of rows like the training rows falls between them.",
        key="interval",
        persist_state="session",
    )
    return level, False
