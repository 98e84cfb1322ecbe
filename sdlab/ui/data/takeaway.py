"""The data page's tabs for taking the model away and using it."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from sdcore.evidence import Student
from sdlab.analysis.exports import curve_frame
from sdlab.analysis.snippet import OMEGA_FILE, rebuild_snippet
from sdlab.analysis.study import Study
from sdlab.models.model import Model, parse_model
from sdlab.tables import safe_csv
from sdlab.ui.data.opening import OpenTable, reading_options
from sdlab.ui.data.results import show_notes, verdict_for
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


def _choose_student(state: State, study: Study) -> Student:
    own = verdict_for(study, state["lam"]).own
    students = {"Recommended": study.recommended, "Distilled at your λ": own}
    chosen = st.radio(
        "Which model",
        students,
        captions=[f"λ = {number(s.lam)}, ξ = {number(s.xi)}" for s in students.values()],
        horizontal=True,
        key="which_model",
        persist_state="session",
    )
    return students[chosen]


def download_tab(state: State, study: Study, opened: OpenTable) -> None:
    prepared, method, lam = study.prepared, state["method"], state["lam"]
    student, words = _choose_student(state, study), verdict_for(study, lam)
    model = prepared.model(student)
    with st.container(horizontal=True):
        _download("Model (JSON)", "sdlab-model.json", model.to_json, primary=True)
        if model.kernel is None:
            _download(
                "Coefficients", "sdlab-coefficients.csv", lambda: safe_csv(model.coefficients())
            )
        _download("Curves", "sdlab-curves.csv", lambda: safe_csv(curve_frame(study, method)))
        _download("Report", "sdlab-report.html", lambda: report(study, method, words))
    st.markdown("The model file includes the preprocessing. Use it under **Predict**, or:")
    st.code("sdlab predict sdlab-model.json new-rows.csv", language="bash")
    st.markdown("To rebuild it as a scikit-learn estimator:")
    code = remember(
        "snippet", (prepared, student), lambda: rebuild_snippet(prepared, student, opened.options)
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
        student = _choose_student(state, study)
        model = remember("model", (study, student), lambda: study.prepared.model(student))
    if file is None:
        return
    with st.expander("Reading options for these rows"):
        options = reading_options(file, "new")
    table = remember(
        "new table", (file, options, model), lambda: model.read(file.content, file.name, options)
    )
    frame = remember("new predictions", table, lambda: model.prediction_frame(table))
    show_notes([*table.notes, *model.encoder.notes(table)])
    _download(
        f"All {len(frame):,} predictions", "sdlab-predictions.csv", lambda: safe_csv(frame), True
    )
    st.dataframe(frame.head(_SHOWN_ROWS), hide_index=True, width=360, height=280)
