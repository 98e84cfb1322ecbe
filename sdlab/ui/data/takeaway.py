"""The data page's tabs for taking the model away and using it."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from sdcore.validation.evidence import Student
from sdlab.analysis.exports import curve_frame
from sdlab.analysis.findings import setting
from sdlab.analysis.snippet import OMEGA_FILE, rebuild_snippet
from sdlab.analysis.study import Study
from sdlab.analysis.verdict import verdict
from sdlab.models.model import Model
from sdlab.models.model_file import parse_model
from sdlab.tables import safe_csv
from sdlab.ui.data.flow import Request
from sdlab.ui.data.opening import reading_options
from sdlab.ui.data.results import show_notes
from sdlab.ui.data.session import remember, upload
from sdlab.ui.state import State
from sdlab.views.report import report
from sdlab.wording import number

_TYPES = {"csv": "text/csv", "json": "application/json", "html": "text/html"}
_SHOWN_ROWS = 1000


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


def _own_student(state: State, study: Study) -> Student | None:
    """None stands for the recommended model."""
    own = remember("own student", (study, state["lam"]), lambda: study.at(state["lam"])[0])
    adapted = study.shift and study.shift.adapts
    chosen = st.radio(
        "Which model",
        ["Recommended", "Distilled at your λ"],
        captions=[
            "Adapted on the tuning rows" if adapted else setting(study.recommended),
            setting(own),
        ],
        horizontal=True,
        key="which_model",
        persist_state="session",
    )
    return None if chosen == "Recommended" else own


def download_tab(state: State, study: Study, request: Request) -> None:
    prepared, opened, method, lam = study.prepared, request.opened, state["method"], state["lam"]
    own, task_is_given = _own_student(state, study), request.columns.task != "auto"
    study.path(method)  # a refusal could not be shown from inside a download
    with st.container(horizontal=True):
        _download("Model (JSON)", "sdlab-model.json", lambda: study.model(own).to_json(), True)
        if prepared.transform.kernel is None:
            _download(
                "Coefficients",
                "sdlab-coefficients.csv",
                lambda: safe_csv(study.model(own).coefficients()),
            )
        _download("Curves", "sdlab-curves.csv", lambda: safe_csv(curve_frame(study, method)))
        _download(
            "Report",
            "sdlab-report.html",
            lambda: report(study, method, lam, verdict(study, lam, task_is_given)),
        )
    st.markdown("The model file includes the preprocessing. Use it under **Predict**, or:")
    st.code("sdlab predict sdlab-model.json new-rows.csv", language="bash")
    if study.shift and study.shift.adapts and own is None:
        st.markdown("In Python:")
        code = 'import sdlab\n\nsdlab.load_model("sdlab-model.json").predict("new-rows.csv")'
    else:
        st.markdown("To rebuild it as a scikit-learn estimator:")
        student = own or study.recommended
        code = remember(
            "snippet",
            (prepared, student),
            lambda: rebuild_snippet(prepared, student, opened.options),
        )
    st.code(code, language="python")
    with st.container(horizontal=True):
        if example := opened.example:
            _download("The example's table", opened.table.name, lambda: safe_csv(example.frame()))
        if (omega := prepared.transform.omega) is not None:
            _download("The matrix Ω", OMEGA_FILE, lambda: safe_csv(pd.DataFrame(omega)))


def predict_tab(state: State, current: Callable[[], Study]) -> None:
    left, right = st.columns(2, gap="medium")
    with right:
        saved = upload("A saved model (optional)", "model", "Used instead of this page's model.")
    with left:
        file = upload("Rows to predict", "new", "Columns are matched by name. No target is needed.")
    model: Model
    if saved:
        model = remember("saved model", saved, lambda: parse_model(saved.content))
        st.caption(f"The saved model has λ = {number(model.lam)}, ξ = {number(model.xi)}.")
    else:
        study = current()
        own = _own_student(state, study)
        if file is None:
            return
        model = remember("model", (study, own), lambda: study.model(own))
    if file is None:
        return
    with st.expander("Reading options for these rows"):
        options = reading_options(file, "new")
    table = remember(
        "new table", (file, options, model), lambda: model.read(file.content, file.name, options)
    )
    level = None
    if not model.encoder.classes:
        level = st.segmented_control(
            "Interval",
            (0.5, 0.8, 0.9, 0.95),
            format_func="{:.0%}".format,
            help="Adds low and high. That share of rows like the training rows falls between them.",
            key="interval",
            persist_state="session",
        )
    frame = remember(
        "new predictions", (table, level), lambda: model.prediction_frame(table, level)
    )
    show_notes(remember("new notes", table, lambda: model.notes(table)))
    _download(
        f"All {len(frame):,} predictions", "sdlab-predictions.csv", lambda: safe_csv(frame), True
    )
    st.dataframe(frame.head(_SHOWN_ROWS), hide_index=True, width=560 if level else 360, height=280)
