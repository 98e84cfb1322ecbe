"""The sidebar's controls. Each function draws some, and gives the settings that they make."""

from typing import Any

import streamlit as st

from sdlab.models.kernels import KERNEL_ROWS, USUAL_DEGREE
from sdlab.models.registry import KINDS
from sdlab.settings import DEFAULTS, SETTINGS, values
from sdlab.settings.checks import FEWEST_TRAINING_ROWS, FEWEST_TUNING_ROWS
from sdlab.study.columns import ROLE_SETTINGS
from sdlab.study.schemes import SCHEMES
from sdlab.ui.data.opening import METHOD, MODEL, OWN_PENALTY, OpenTable, part_choice
from sdlab.ui.data.session import Stage, upload
from sdlab.ui.state import State
from sdlab.wording import number

Chosen = dict[str, Any]

_TASKS = {"auto": "Detected", "regression": "An amount", "classification": "A class"}
_SPLITS = {"none": "None", "random": "At random", "last": "The last rows", "file": "A second file"}
_USUAL_RANGE = (1e-3, 100.0)
_SETTING_OF_ROLE = ROLE_SETTINGS | {"skip": "drop"}


def _control(opened: OpenTable, setting: str, **others: Any) -> dict[str, Any]:
    """The label, the help and the key of a setting's widget."""
    about = SETTINGS[setting]
    return {"label": about.control, "help": about.help} | opened.widget(setting) | others


def column_choices(opened: OpenTable) -> Chosen:
    names, usual = opened.table.names, opened.usual
    target = st.selectbox(
        options=names,
        index=None if usual.target is None else names.index(usual.target),
        **_control(opened, "target", help="The column to predict."),
    )
    usual_task = usual.task if target == usual.target else "auto"
    with st.expander("Features"):
        features = st.multiselect(
            options=names, placeholder="All that are usable", **_control(opened, "features")
        )
        drop = st.multiselect(options=names, placeholder="None", **_control(opened, "drop"))
        complete = st.toggle(
            **_control(opened, "incomplete", help="Otherwise a gap gets the training rows' mean.")
        )
        task = st.selectbox(
            options=list(_TASKS),
            index=list(_TASKS).index(usual_task),
            format_func=_TASKS.__getitem__,
            **_control(opened, "task"),
        )
    if opened.roles:
        st.button("Undo my changes to columns", on_click=opened.roles.clear)
    roles = {name: role for name, role in opened.roles.items() if name != target}
    return {
        "target": target,
        "features": [name for name in features if name != target] or None,
        "incomplete": "drop" if complete else "fill",
        "task": task,
        **role_settings(dict.fromkeys(drop, "skip") | roles, target),
    }


def role_settings(roles: dict[str, str], target: str | None) -> Chosen:
    return {
        setting: [name for name, own in roles.items() if own == role and name != target]
        for role, setting in _SETTING_OF_ROLE.items()
    }


def validation_choices(opened: OpenTable) -> Chosen:
    name = st.selectbox(
        "The rows are",
        SCHEMES,
        format_func=lambda name: SCHEMES[name].menu,
        help="Rows of one subject, or of one hour, give each other away. Say how yours belong "
        "together, and whole groups are left out, or later rows are predicted from earlier ones.",
        **opened.widget("scheme"),
    )
    chosen: Chosen = {}
    if holds := SCHEMES[name].column_holds:
        chosen[name] = st.selectbox(
            options=opened.table.names,
            index=None,
            **_control(opened, name, label=f"Column with each row's {holds}"),
        )
        if chosen[name] is None:
            st.caption("Until you choose one, the rows count as independent.")
    elif name in SETTINGS:
        chosen[name] = True
    if chosen.get("time"):
        chosen["trend"] = st.toggle(**_control(opened, "trend"))
    chosen["sample_weight"] = st.selectbox(
        options=[column.name for column in opened.table.columns if column.numeric],
        index=None,
        placeholder="All equal",
        **_control(opened, "sample_weight"),
    )
    return chosen


def held_out_choices(opened: OpenTable) -> Chosen:
    own = {"none": "The file's own test rows"} if opened.table.test_rows is not None else {}
    split = st.selectbox(
        options=list(_SPLITS),
        index=list(_SPLITS).index(opened.usual.split or "none"),
        format_func=(_SPLITS | own).__getitem__,
        **_control(opened, "split", help="Rows that the model is not fitted on, as a check on it."),
    )
    chosen: Chosen = {}
    if split == "file":
        help = "Labelled rows with the same columns."
        if (file := upload("Second file", "second", help, Stage.STUDY)) is None:
            return {}
        sheet, member = part_choice(file, "second table", Stage.STUDY)
        chosen = {"test_file": file.source, "test_sheet": sheet, "test_member": member}
    elif split != "none":
        widget = _control(opened, "holdout", label="Share held out", help="The other rows train.")
        percent = st.slider(min_value=5, max_value=95, value=30, step=5, format="%d%%", **widget)
        chosen = {"holdout": percent / 100, "split": None if split == "random" else split}
    elif not own:
        return {}
    if st.toggle(
        SETTINGS["tune_rows"].control,
        bool(opened.usual.tune_rows),
        help="For shifted data, if they are from where the model will be used. The rest score.",
        **opened.widget("shifted"),
    ):
        help = "Drawn at random from the held-out rows; in time, the earliest."
        widget = _control(opened, "tune_rows", label="Rows for tuning", help=help)
        chosen["tune_rows"] = st.number_input(min_value=FEWEST_TUNING_ROWS, value=50, **widget)
    chosen["seed"] = st.number_input(
        min_value=0, max_value=2**31, value=DEFAULTS["seed"], **_control(opened, "seed")
    )
    return chosen


def model_choices(state: State, opened: OpenTable) -> Chosen:
    state.select(MODEL)
    kind = KINDS[state["model"]]
    chosen: Chosen = {"model": None if state["model"] == "ridge" else state["model"]}
    if kind.hint:
        st.caption(kind.hint)
    if kind.setting:
        own_control = _KIND_CONTROLS.get(kind.setting)
        chosen[kind.setting] = own_control(opened) if own_control else _typed(opened, kind.setting)
    chosen["log_target"] = st.toggle(**_control(opened, "log_target"))
    help = "Off, the penalty acts on the columns in their own units."
    chosen["no_scale"] = not st.toggle(value=True, **_control(opened, "no_scale", help=help))
    help = "Off, nothing is centred."
    chosen["no_intercept"] = not st.toggle(
        value=True, **_control(opened, "no_intercept", help=help)
    )
    if kind.uses_kernel or st.session_state.get(opened.widget("subsample")["key"]):
        help = f"{SETTINGS['subsample'].help} A kernel takes at most {KERNEL_ROWS:,}."
        chosen["subsample"] = st.number_input(
            min_value=FEWEST_TRAINING_ROWS,
            max_value=KERNEL_ROWS,
            value=None,
            step=500,
            placeholder="All training rows",
            **_control(opened, "subsample", help=help),
        )
    return chosen


def _typed(opened: OpenTable, setting: str) -> object:
    """A plain control for any setting. What is typed is read as it would be after the flag."""
    if isinstance(SETTINGS[setting].kind, values.Switch):
        return st.toggle(**_control(opened, setting))
    return st.text_input(**_control(opened, setting)).strip() or None


def _weights(opened: OpenTable) -> dict[str, float] | None:
    names, weights = opened.table.names, {}
    for name in st.multiselect(options=names, **_control(opened, "weights")):
        st.text(name)
        widget = opened.widget(f"weight_{names.index(name)}")
        weights[name] = st.number_input(
            "Weight", 1e-6, 1e6, 1.0, 1.0, "%g", label_visibility="collapsed", **widget
        )
    return weights or None


def _omega(opened: OpenTable) -> object:
    help = "One row and column for each design column."
    file = upload(SETTINGS["omega"].control, "omega", help, Stage.STUDY)
    return file and file.source


def _bandwidth(opened: OpenTable) -> float | None:
    widget = _control(opened, "bandwidth", placeholder="The median distance")
    bandwidth: float | None = st.number_input(
        min_value=1e-6, max_value=1e6, value=None, step=1.0, format="%g", **widget
    )
    return bandwidth


def _degree(opened: OpenTable) -> int:
    return int(
        st.slider(min_value=1, max_value=6, value=USUAL_DEGREE, **_control(opened, "degree"))
    )


_KIND_CONTROLS = {"weights": _weights, "omega": _omega, "bandwidth": _bandwidth, "degree": _degree}
"""For the settings of a kind of model that need more than `_typed`."""


def curve_choices(state: State, opened: OpenTable) -> Chosen:
    state.select(METHOD)
    state.typed(OWN_PENALTY, suffix="_typed")
    lam = None if state["lam"] == OWN_PENALTY.default else state["lam"]
    chosen = {"method": state["method"], "lam": lam}
    help = "Otherwise it covers the spread of variances in your features."
    if st.toggle(SETTINGS["lambda_range"].control, help=help, **opened.widget("own_range")):
        help = "The ends of the horizontal axis."
        widget = _control(opened, "lambda_range", label="Range of λ", help=help)
        stops = {float(f"1e{power}") for power in range(-12, 9)}
        chosen["lambda_range"] = st.select_slider(
            options=sorted(stops | set(st.session_state.get(widget["key"], ()))),
            value=_USUAL_RANGE,
            format_func=number,
            **widget,
        )
    return chosen


def apply(state: State, opened: OpenTable, changes: Chosen) -> None:
    """Set the controls as a piece of advice says. For a button's callback."""

    def set_widget(name: str, value: object) -> None:
        st.session_state[opened.widget(name)["key"]] = value

    role_of = {setting: role for role, setting in _SETTING_OF_ROLE.items()}
    for name, value in changes.items():
        if name in ("model", "method"):
            state.set(**{name: value})
        elif name in role_of:
            opened.roles.update(dict.fromkeys(value, role_of[name]))
        elif SETTINGS[name].picks_scheme:
            if value:
                set_widget("scheme", name)
                set_widget(name, value)
        elif name == "lambda_range":
            set_widget("own_range", True)
            set_widget(name, tuple(value))
        elif name == "tune_rows":
            set_widget("shifted", True)
            set_widget(name, value)
        elif name == "holdout":
            set_widget("split", changes.get("split", "random"))
            set_widget(name, round(100 * value))
        elif name == "incomplete":
            set_widget(name, value == "drop")
        elif name in ("no_scale", "no_intercept"):  # their switches say the opposite
            set_widget(name, not value)
        else:
            set_widget(name, value)
