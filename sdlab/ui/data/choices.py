"""The sidebar's controls for the columns and the rows."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from sdlab.errors import InputError
from sdlab.settings import DEFAULTS, SETTINGS
from sdlab.settings.checks import FEWEST_TUNING_ROWS
from sdlab.settings.fields import USUAL_HOLDOUT
from sdlab.study.preparing.columns import asks_for_trend
from sdlab.study.schemes import SCHEMES, Scheme
from sdlab.tables.formats.vectors import vectors_among
from sdlab.tables.parsing.sources import Source
from sdlab.ui.data.reading import part_choices
from sdlab.ui.data.request import Request
from sdlab.ui.data.session import Stage, Upload, attachment
from sdlab.workspace.edits import trend_changes

_TASKS = {"auto": "Detected", "regression": "An amount", "classification": "A class"}
_SPLITS = {"none": "None", "random": "At random", "last": "The last rows", "file": "A second file"}
_USUAL_TUNING_ROWS = 50


def target_choice(request: Request) -> None:
    target = request.settings.target
    widget = request.controls.setting(
        "target", target, options=request.table.names, help="The column to predict."
    )
    st.selectbox(index=None if target is None else 0, **widget)


def feature_choices(request: Request) -> None:
    settings, setting = request.settings, request.controls.setting
    names = dict.fromkeys([*vectors_among(request.table.names), *request.table.names])
    others = [name for name in names if name != settings.target]
    st.multiselect(
        placeholder="All that are usable",
        **setting(
            "features", list(settings.features or ()), lambda names: names or None, options=others
        ),
    )
    st.multiselect(placeholder="None", **setting("drop", list(settings.drop), options=others))
    st.toggle(
        **setting(
            "incomplete",
            settings.incomplete == "drop",
            lambda is_on: "drop" if is_on else "fill",
            help="Otherwise a gap gets the training rows' mean.",
        )
    )
    st.selectbox(
        format_func=_TASKS.__getitem__, **setting("task", settings.task, options=list(_TASKS))
    )


def validation_choices(request: Request) -> None:
    settings, controls = request.settings, request.controls

    def picked(name: str) -> dict[str, Any]:
        waiting = {"waiting": {"group": name if SCHEMES[name].column_holds else None}}
        if name in SETTINGS and not SCHEMES[name].column_holds:
            return waiting | {name: True}
        return waiting | {other: DEFAULTS[other] for other in SCHEMES if other in SETTINGS}

    name = settings.scheme or request.workspace.waiting.get("group", Scheme.name)
    st.selectbox(
        "The rows are",
        format_func=lambda name: SCHEMES[name].menu,
        help="Rows of one subject, or of one hour, give each other away. Say how yours belong "
        "together, and whole groups are left out, or later rows are predicted from earlier ones.",
        **controls.widget("scheme", name, picked, options=list(SCHEMES)),
    )
    if holds := SCHEMES[name].column_holds:
        column, label = getattr(settings, name), f"Column with each row's {holds}"
        widget = controls.setting(name, column, options=request.table.names, label=label)
        st.selectbox(index=None, **widget)
        if column is None:
            st.caption("Until you choose one, the rows count as independent.")
    if settings.time:
        about, is_on = SETTINGS["trend"], asks_for_trend(request.table, settings)
        widget = controls.widget("trend", is_on, partial(trend_changes, settings))
        st.toggle(about.control, help=about.help, **widget)
    numeric = [column.name for column in request.table.columns if column.numeric]
    widget = controls.setting("sample_weight", settings.sample_weight, options=numeric)
    st.selectbox(index=None, placeholder="All equal", **widget)


def held_out_choices(request: Request) -> None:
    settings, controls = request.settings, request.controls
    has_own_test_rows = request.table.test_rows is not None
    words = _SPLITS | ({"none": "The file's own test rows"} if has_own_test_rows else {})
    split = _split_shown(request)
    st.selectbox(
        SETTINGS["split"].control,
        format_func=words.__getitem__,
        help="Rows that the model is not fitted on, as a check on it.",
        **controls.widget("split", split, partial(_split_changes, request), options=list(words)),
    )
    if split == "file":
        _second_file(request)
    elif settings.train_share is not None:
        widget = controls.setting(
            "holdout",
            round(100 * (1 - settings.train_share)),
            lambda percent: percent / 100,
            label="Share held out",
            help="The other rows train.",
        )
        st.slider(min_value=5, max_value=95, step=5, format="%d%%", **widget)
    holds_rows_out = has_own_test_rows or settings.test_file or settings.train_share
    if holds_rows_out:
        _tuning_rows(request)
    if holds_rows_out or settings.subsample or "seed" in settings.given():
        st.number_input(min_value=0, max_value=2**31, **controls.setting("seed", settings.seed))


def file_for(request: Request, setting: str, label: str, key: str, help: str) -> None:
    """The box of a setting that is a file."""

    def attach(file: Source | None) -> None:
        request.controls.edit(partial(request.workspace.attach, setting, file))

    attachment(label, key, help, Stage.STUDY, getattr(request.settings, setting), attach)


def _split_shown(request: Request) -> str:
    settings = request.settings
    if settings.test_file is not None:
        return "file"
    if settings.train_share is not None:
        return settings.split or "random"
    return request.workspace.waiting.get("split", "none")


def _split_changes(request: Request, split: str) -> dict[str, Any]:
    waiting: dict[str, Any] = {"waiting": {"split": "file" if split == "file" else None}}
    if split in ("random", "last"):
        share = request.settings.holdout or USUAL_HOLDOUT
        return waiting | {"holdout": share, "split": "last" if split == "last" else None}
    file = request.workspace.last_file("test_file") if split == "file" else None
    changes = waiting | {"holdout": None, "split": None, "test_file": file}
    if file is None and request.table.test_rows is None:
        return changes | {"tune_rows": 0}
    return changes


def _second_file(request: Request) -> None:
    file_for(request, "test_file", "Second file", "second", "Labelled rows with the same columns.")
    if isinstance(file := request.settings.test_file, Upload):
        with suppress(InputError):  # the verdict says what is wrong with a file that cannot be read
            part_choices(request.controls, file, "second table", Stage.STUDY, "test_")


def _tuning_rows(request: Request) -> None:
    controls, count = request.controls, request.settings.tune_rows
    st.toggle(
        SETTINGS["tune_rows"].control,
        help="For shifted data, if they are from where the model will be used. The rest score.",
        **controls.widget(
            "shifted", count > 0, lambda is_on: {"tune_rows": _USUAL_TUNING_ROWS if is_on else 0}
        ),
    )
    if count:
        help = "Drawn at random from the held-out rows; in time, the earliest."
        widget = controls.setting("tune_rows", count, label="Rows for tuning", help=help)
        st.number_input(min_value=FEWEST_TUNING_ROWS, **widget)
