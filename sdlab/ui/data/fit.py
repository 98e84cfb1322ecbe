"""The data page's tab that looks inside the model that is saved."""

import streamlit as st

from sdlab.charts.style import Chart, Size
from sdlab.recommendation import Recommendation, own_penalty_of
from sdlab.ui.data.notes import inert
from sdlab.ui.data.request import Request
from sdlab.ui.data.session import remember
from sdlab.ui.drawing import chart
from sdlab.verdict.learnt import ON_EFFECTS, strongest_columns, what_matters
from sdlab.views.diagnostics import prediction_chart
from sdlab.views.learnt import effect_charts, importance_chart
from sdlab.views.probabilities import probability_charts
from sdlab.views.study import curvature, paper_curves
from sdlab.views.table_kept import table_kept_chart, table_kept_sentence

_SIZE, _EFFECT_SIZE = Size(420), Size(336)
_USUAL_EFFECTS, _MOST_EFFECTS = 3, 9
_VIEWS = (
    "What it learnt",
    "Predictions",
    "Probabilities",
    "What distilling does",
    "The paper's curves",
)


def fit_tab(request: Request) -> None:
    recommendation = request.recommendation()
    study, automatic = recommendation.study, recommendation.automatic
    performance = recommendation.performance
    views = tuple(view for view in _VIEWS if performance.classes or view != "Probabilities")
    view = st.segmented_control(
        "View",
        views,
        default="What it learnt" if performance.rare is None else "Probabilities",
        required=True,
        label_visibility="collapsed",
        key=f"fit_view_{hash((request.table.name, request.settings.target, views))}",
        persist_state="session",
    )
    if view == "Probabilities":
        st.markdown(
            "**How far the model's probabilities can be trusted, on rows it has not seen.**"
        )
        _side_by_side(
            remember(view, recommendation, lambda: probability_charts(recommendation, _SIZE))
        )
    elif view == "Predictions":
        st.markdown("**The chosen model, on rows that it was not fitted to.**")
        scatter = remember(view, recommendation, lambda: prediction_chart(recommendation, _SIZE))
        _side_by_side({"predictions": scatter})
    elif view == "What it learnt":
        _what_it_learnt(recommendation)
    elif view == "What distilling does":
        own = own_penalty_of(automatic, request.settings, request.runner)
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
        risks, gains = paper_curves(automatic, request.settings.method, Size(380))
        _side_by_side({"risks": risks, "gains": gains})
        st.markdown(remember("curvature", study, lambda: curvature(study)))


def _what_it_learnt(recommendation: Recommendation) -> None:
    with st.spinner("Shuffling each column"):
        ranked = list(recommendation.importances.table.column)
    st.markdown(f"**{inert(what_matters(recommendation))}**")
    left, right = st.columns(2, gap="medium")
    with left:
        chart.show(importance_chart(recommendation, _SIZE), "importances")
    with right:
        columns = st.multiselect(
            "Draw the effects of",
            ranked,
            list(strongest_columns(recommendation))[:_USUAL_EFFECTS],
            help="The columns are listed from the most important.",
            key=f"effects_{hash(tuple(ranked))}",
            max_selections=_MOST_EFFECTS,
        )
    with st.spinner("Varying each column"):
        effects = remember(
            "effects",
            (recommendation, *columns),
            lambda: effect_charts(recommendation, columns, _EFFECT_SIZE),
        )
    named = [(f"effect-{place}", each) for place, each in enumerate(effects.values(), 1)]
    for name, first in named[:1]:
        with right:
            chart.show(first, name)
    st.caption(ON_EFFECTS)
    for start in range(1, len(named), 2):
        _side_by_side(dict(named[start : start + 2]))


def _side_by_side(charts: dict[str, Chart]) -> None:
    for column, (name, figure) in zip(st.columns(2, gap="medium"), charts.items(), strict=False):
        with column:
            chart.show(figure, name)
