"""The data page's tab for taking the model away."""

from collections.abc import Callable

import streamlit as st

from sdlab.models.sharing import rows_in_file
from sdlab.recommendation.phrases import student_text
from sdlab.settings.spelling import command, python_call
from sdlab.tables import safe_csv
from sdlab.ui.data.notes import inert
from sdlab.ui.data.request import Request
from sdlab.verdict.exports import curve_frame
from sdlab.verdict.verdict import Verdict
from sdlab.views.report import report
from sdlab.wording import capitalised

_TYPES = {"csv": "text/csv", "json": "application/json", "html": "text/html"}
_MODELS = {False: "The recommended model", True: "Distilled at the λ on the slider"}


def download(label: str, name: str, build: Callable[[], str], primary: bool = False) -> None:
    st.download_button(
        label,
        build,
        name,
        _TYPES[name.rpartition(".")[2]],
        icon=":material/download:",
        on_click="ignore",
        type="primary" if primary else "secondary",
    )


def which_model(request: Request, verdict: Verdict) -> None:
    """The headline of the model that is taken away, and the choice of another."""
    st.markdown(f"**{inert(verdict.headline.sentence)}**")
    if verdict.settings.use_lam:
        st.markdown(inert(verdict.headline.reason))
    st.radio(
        captions=[
            capitalised(verdict.recommendation.automatic.name),
            student_text(verdict.at_lambda.student),
        ],
        horizontal=True,
        **request.controls.setting(
            "use_lam",
            _MODELS[verdict.settings.use_lam],
            lambda chosen: chosen == _MODELS[True],
            options=list(_MODELS.values()),
            help=None,
        ),
    )


def download_tab(request: Request) -> None:
    verdict, source = request.verdict(), request.workspace.source
    settings, transform = verdict.settings, verdict.study.fit.transform
    which_model(request, verdict)
    with st.container(horizontal=True):
        download("Model (JSON)", "sdlab-model.json", lambda: verdict.model().to_json(), True)
        if not transform.is_curved:
            download(
                "Coefficients",
                "sdlab-coefficients.csv",
                lambda: safe_csv(verdict.model().coefficients()),
            )
        download(
            "Curves",
            "sdlab-curves.csv",
            lambda: safe_csv(curve_frame(verdict.recommendation.automatic, settings.method)),
        )
        download("Report", "sdlab-report.html", lambda: report(verdict, source))
        if example := request.opened.example:
            download("The example's table", source.name, lambda: safe_csv(example.frame()))
    if held := rows_in_file(transform.kernel, transform.basis):
        st.warning(held, icon=":material/warning:")
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("**The same study in Python,** from the folder that holds your table:")
        st.code(python_call(source, settings), language="python")
        st.markdown("To predict with a model that you have downloaded:")
        st.code('model = sdlab.load_model("sdlab-model.json")\nmodel.predict("new-rows.csv")')
    with right:
        st.markdown("**Or as a command:**")
        fitting = f"{command(source, settings)} --save sdlab-model.json"
        st.code(fitting, language="bash", wrap_lines=True)
        st.markdown("The model file includes the preprocessing. Use it under **Predict**, or:")
        st.code("sdlab predict sdlab-model.json new-rows.csv", language="bash", wrap_lines=True)
    st.markdown(
        "Python and the command need `pip install .` in sdlab's folder. Without that, write "
        "`python3 run.py` in place of `sdlab`."
    )
