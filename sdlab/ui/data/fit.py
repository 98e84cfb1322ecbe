"""The data page's tab that looks inside the recommended model."""

import streamlit as st

from sdlab.charts.style import Chart, Size
from sdlab.study.study import Study
from sdlab.ui import chart
from sdlab.ui.data.flow import Request
from sdlab.ui.data.session import remember
from sdlab.verdict.verdict import own_penalty_step, performance_step
from sdlab.views.diagnostics import driver_chart, prediction_chart
from sdlab.views.probabilities import probability_charts
from sdlab.views.study import curvature, paper_curves
from sdlab.views.table_kept import table_kept_chart, table_kept_sentence

_SIZE = Size(420)
_VIEWS = ("Probabilities", "Predictions", "What distilling does", "The paper's curves")


def fit_tab(request: Request) -> None:
    study = request.study()
    performance = performance_step(study, request.runner)
    views = _VIEWS if performance.classes else _VIEWS[1:]
    view = st.segmented_control(
        "View",
        views,
        default="Predictions" if performance.rare is None else "Probabilities",
        required=True,
        label_visibility="collapsed",
        **request.opened.widget("fit_view"),
    )
    if view == "Probabilities":
        st.markdown(
            "**How far the model's probabilities can be trusted, on rows it has not seen.**"
        )
        _side_by_side(remember(view, study, lambda: probability_charts(study, performance, _SIZE)))
    elif view == "Predictions":
        st.markdown("**The chosen model, on rows that it was not fitted to, and what drives it.**")
        charts = remember(
            view,
            study,
            lambda: {"predictions": prediction_chart(study, performance, _SIZE)} | _drivers(study),
        )
        _side_by_side(charts)
        if "drivers" not in charts:
            st.caption(
                "A kernel model weighs training rows, so no column has an effect of its own."
            )
    elif view == "What distilling does":
        own = own_penalty_step(study, request.settings, request.runner)
        st.markdown(
            "**Along each direction of your features, ridge keeps a share of the least-squares "
            "fit, and ξ bends that curve.**"
        )
        chart.show(table_kept_chart(study, own, Size(380)), "kept")
        st.markdown(table_kept_sentence(study, own))
    else:
        st.markdown(
            "**The paper's curves for this table: the risks, and the gain over the teacher.**"
        )
        risks, gains = paper_curves(study, request.settings.method, Size(380))
        _side_by_side({"risks": risks, "gains": gains})
        st.markdown(remember("curvature", study, lambda: curvature(study)))


def _drivers(study: Study) -> dict[str, Chart]:
    return {} if study.fit.transform.gives_kernel else {"drivers": driver_chart(study, _SIZE)}


def _side_by_side(charts: dict[str, Chart]) -> None:
    for column, (name, figure) in zip(st.columns(2, gap="medium"), charts.items(), strict=False):
        with column:
            chart.show(figure, name)
