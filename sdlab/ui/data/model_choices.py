"""The sidebar's controls for the kind of model and for the curve."""

from functools import partial
from typing import Any

import streamlit as st

from sdlab.models.kernels import KERNEL_ROWS, USUAL_DEGREE
from sdlab.models.registry import KINDS
from sdlab.settings import SETTINGS, values
from sdlab.settings.checks import FEWEST_TRAINING_ROWS
from sdlab.ui.data.choices import file_for
from sdlab.ui.data.link import METHOD, MODEL, OWN_PENALTY
from sdlab.ui.data.request import Request
from sdlab.wording import number

_USUAL_RANGE = (1e-3, 100.0)


def model_choices(request: Request) -> None:
    settings, controls = request.settings, request.controls
    kind = KINDS[settings.model_kind]
    st.selectbox(
        MODEL.label,
        format_func=MODEL.options.__getitem__,
        help=MODEL.help,
        **controls.widget(
            "model", settings.model_kind, partial(_kind_changes, request), options=list(KINDS)
        ),
    )
    if kind.hint:
        st.caption(kind.hint)
    if kind.setting in _KIND_CONTROLS:
        _KIND_CONTROLS[kind.setting](request)
    elif kind.setting:
        _plain_control(request, kind.setting)
    st.toggle(**controls.setting("log_target", settings.log_target))
    for name, help in (
        ("no_scale", "Off, the penalty acts on the columns in their own units."),
        ("no_intercept", "Off, nothing is centred."),
    ):
        is_on = not getattr(settings, name)
        st.toggle(**controls.setting(name, is_on, lambda is_on: not is_on, help=help))
    if kind.uses_kernel or settings.subsample:
        help = f"{SETTINGS['subsample'].help} A kernel takes at most {KERNEL_ROWS:,}."
        st.number_input(
            min_value=FEWEST_TRAINING_ROWS,
            max_value=KERNEL_ROWS,
            value=None,
            step=500,
            placeholder="All training rows",
            **controls.setting("subsample", settings.subsample, help=help),
        )


def _kind_changes(request: Request, name: str) -> dict[str, Any]:
    kind, changes = KINDS[name], dict[str, Any](model=None if name == "ridge" else name)
    if kind.setting and kind.reads_a_file:
        changes[kind.setting] = request.workspace.last_file(kind.setting)
    return changes


def _plain_control(request: Request, name: str) -> None:
    """A control for any setting. What is typed is read as it would be after the flag."""
    kind, value = SETTINGS[name].kind, getattr(request.settings, name)
    if isinstance(kind, values.Switch):
        st.toggle(**request.controls.setting(name, value))
        return
    shown = "" if value is None else kind.typed(value)
    st.text_input(**request.controls.setting(name, shown, lambda text: text.strip() or None))


def _weights(request: Request) -> None:
    controls, table = request.controls, request.table

    def weights() -> dict[str, float]:
        return dict(request.settings.weights or ())

    def weigh(name: str, weight: float) -> dict[str, Any]:
        return {"weights": weights() | {name: weight}}

    st.multiselect(
        **controls.setting(
            "weights",
            list(weights()),
            lambda names: {name: weights().get(name, 1.0) for name in names} or None,
            options=[name for name in table.names if name != request.settings.target],
        )
    )
    for name, weight in weights().items():
        st.text(name)
        widget = controls.widget(
            f"weight_of_{table.names.index(name)}", weight, partial(weigh, name)
        )
        st.number_input(
            "Weight", 1e-6, 1e6, step=1.0, format="%g", label_visibility="collapsed", **widget
        )


def _omega(request: Request) -> None:
    help = "One row and column for each design column."
    file_for(request, "omega", SETTINGS["omega"].control, "omega", help)


def _bandwidth(request: Request) -> None:
    st.number_input(
        min_value=1e-6,
        max_value=1e6,
        value=None,
        step=1.0,
        format="%g",
        placeholder="The median distance",
        **request.controls.setting("bandwidth", request.settings.bandwidth),
    )


def _degree(request: Request) -> None:
    degree = request.settings.degree or USUAL_DEGREE
    st.slider(min_value=1, max_value=6, **request.controls.setting("degree", degree))


_KIND_CONTROLS = {"weights": _weights, "omega": _omega, "bandwidth": _bandwidth, "degree": _degree}
"""For the settings of a kind of model that need more than `_plain_control`."""


def curve_choices(request: Request) -> None:
    settings, controls = request.settings, request.controls
    st.selectbox(
        format_func=METHOD.options.__getitem__,
        **controls.setting(
            "method", settings.method, options=list(METHOD.options), help=METHOD.help
        ),
    )
    st.text_input(
        OWN_PENALTY.label,
        placeholder="None",
        help=OWN_PENALTY.help,
        **controls.widget(
            "lam_typed",
            "" if settings.lam is None else OWN_PENALTY.write(settings.lam),
            lambda text: {"lam": text.strip().replace("−", "-") or None},
        ),
    )
    ends = settings.lambda_range
    st.toggle(
        SETTINGS["lambda_range"].control,
        help="Otherwise it covers the spread of variances in your features.",
        **controls.widget(
            "own_range",
            ends is not None,
            lambda is_on: {"lambda_range": _USUAL_RANGE if is_on else None},
        ),
    )
    if ends is not None:
        stops = {float(f"1e{power}") for power in range(-12, 9)}
        widget = controls.setting(
            "lambda_range",
            ends,
            options=sorted(stops | set(ends)),
            value=ends,  # the slider has two handles only if it is given two values
            label="Range of λ",
            help="The ends of the horizontal axis.",
        )
        st.select_slider(format_func=number, **widget)
