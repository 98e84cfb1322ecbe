"""The data page's tabs for taking the model away and using it."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import streamlit as st

from sdcore.validation.evidence import Student
from sdlab.models.model import Model
from sdlab.models.model_file import parse_model
from sdlab.settings import SETTINGS, Settings
from sdlab.settings.spelling import command, python_call
from sdlab.study.study import Study
from sdlab.tables import Table, safe_csv
from sdlab.tables.notes import counted
from sdlab.ui.data.columns import ask_for_target
from sdlab.ui.data.flow import Request
from sdlab.ui.data.notes import inert, show_notes
from sdlab.ui.data.opening import reading_choices
from sdlab.ui.data.session import Stage, Upload, remember, upload
from sdlab.verdict.exports import curve_frame
from sdlab.verdict.phrases import student_text
from sdlab.verdict.verdict import model_of, own_penalty_step
from sdlab.views.report import report

_TYPES = {"csv": "text/csv", "json": "application/json", "html": "text/html"}
_RECOMMENDED = "The recommended model"
_SHOWN_ROWS = 1000
_MOST_KEPT = 8  # columns, unless the user asks for more


def _download(label: str, name: str, build: Callable[[], str], primary: bool = False) -> None:
    st.download_button(
        label,
        build,
        name,
        _TYPES[name.rpartition(".")[2]],
        icon=":material/download:",
        on_click="ignore",
        type="primary" if primary else "secondary",
    )


def _with_chosen_model(request: Request, study: Study) -> Settings:
    own = own_penalty_step(study, request.settings, request.runner).student
    adapted = study.shift and study.shift.adapts
    chosen = st.radio(
        SETTINGS["use_lam"].control,
        [_RECOMMENDED, "Distilled at the λ on the slider"],
        captions=[
            "Adapted on the tuning rows" if adapted else student_text(study.recommended),
            student_text(own),
        ],
        horizontal=True,
        key="which_model",
        persist_state="session",
    )
    if chosen == _RECOMMENDED:
        return request.settings
    return request.settings.changed(use_lam=True, lam=own.lam)


def download_tab(request: Request) -> None:
    study, opened = request.study(), request.opened
    verdict = request.verdict()
    st.markdown(f"**{inert(verdict.headline.sentence)}**")
    settings = _with_chosen_model(request, study)
    verdict = replace(verdict, settings=settings)
    with st.container(horizontal=True):
        _download(
            "Model (JSON)", "sdlab-model.json", lambda: model_of(study, settings).to_json(), True
        )
        if study.fit.transform.kernel is None:
            _download(
                "Coefficients",
                "sdlab-coefficients.csv",
                lambda: safe_csv(model_of(study, settings).coefficients()),
            )
        _download(
            "Curves", "sdlab-curves.csv", lambda: safe_csv(curve_frame(study, settings.method))
        )
        _download("Report", "sdlab-report.html", lambda: report(verdict))
        if example := opened.example:
            _download("The example's table", opened.table.name, lambda: safe_csv(example.frame()))
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("**The same study in Python,** from the folder that holds your table:")
        st.code(python_call(opened.table.name, settings), language="python")
        st.markdown("To predict with a model that you have downloaded:")
        st.code('model = sdlab.load_model("sdlab-model.json")\nmodel.predict("new-rows.csv")')
    with right:
        st.markdown("**Or as a command:**")
        fitting = f"{command(opened.table.name, settings)} --save sdlab-model.json"
        st.code(fitting, language="bash", wrap_lines=True)
        st.markdown("The model file includes the preprocessing. Use it under **Predict**, or:")
        st.code("sdlab predict sdlab-model.json new-rows.csv", language="bash", wrap_lines=True)
    st.markdown(
        "Python and the command need `pip install .` in sdlab's folder. Without that, write "
        "`python3 run.py` in place of `sdlab`."
    )


def predict_tab(request: Request | None) -> None:
    """A saved model needs no table, so this also serves a visitor whose file was closed."""
    left, right = st.columns(2, gap="medium")
    with right:
        help = "Used instead of this page's model."
        saved = upload("A saved model (optional)", "model", help, Stage.PREDICTION)
    with left:
        help = "Columns are matched by name. No target is needed."
        file = upload("Rows to predict", "new", help, Stage.PREDICTION)
    if saved:
        model = remember("saved model", saved, lambda: parse_model(saved.content), Stage.PREDICTION)
        st.caption(
            f"The saved model predicts **{inert(model.target.name)}** from "
            f"{counted(len(model.encoder.features), 'column')}, with "
            f"{student_text(Student(model.lam, model.xi))}."
        )
        if file:
            _predictions(model, file)
    elif request is None:
        st.info(
            "Your table was closed. Add a saved model here, or upload the table again in the "
            "sidebar.",
            icon=":material/upload_file:",
        )
    elif request.settings.target is None:
        ask_for_target(request.opened)
    else:
        if example := request.opened.example:
            st.caption(
                f"**This is the model of an example,** the table “{example.label}”. To predict "
                "your own rows, add your saved model here, or upload your table in the sidebar."
            )
        study = request.study()
        settings = _with_chosen_model(request, study)
        if file:
            _predictions(
                remember("model", (study, settings), lambda: model_of(study, settings)), file
            )


def _predictions(model: Model, file: Upload) -> None:
    with st.expander("Reading options for these rows"):
        options = Settings(**reading_choices(file, "new", Stage.PREDICTION)).read_options
    table = remember(
        "new table",
        (file, options, model),
        lambda: model.read(file.source, options=options),
        Stage.PREDICTION,
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        level, probabilities = _doubt_choice(model)
        keep = st.multiselect(
            "Copy these columns",
            table.names,
            _usually_kept(model, table),
            help="They stand beside each prediction, so that you can tell the rows apart.",
            key=f"keep_{file.id}_{hash((table.names, model.encoder.sources))}",
            persist_state="session",
        )

    def predict() -> pd.DataFrame:
        with_copies = model.read(file.source, options=options, keep=keep) if keep else table
        return model.prediction_frame(with_copies, level, probabilities, keep)

    frame = remember(
        "new predictions",
        (table, level, probabilities, tuple(keep)),
        predict,
        Stage.PREDICTION,
    )
    notes = remember("new notes", table, lambda: model.notes(table), Stage.PREDICTION)
    show_notes(note for note in notes if note.warning)
    _download(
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


def _usually_kept(model: Model, table: Table) -> list[str]:
    """The well-filled columns that the model does not use, with identifiers first."""
    used = {name.casefold() for name in model.encoder.sources}
    filled = [c for c in table.columns if c.kind != "empty" and c.missing <= table.n_rows / 2]
    unused = [column for column in filled if column.name.casefold() not in used]
    unused.sort(key=lambda column: column.kind not in ("id", "row-name", "row-number"))
    return [column.name for column in unused[:_MOST_KEPT]]
