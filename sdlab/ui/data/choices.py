"""The analyst's choices: columns, held-out rows, the model and the λ range."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from sdlab.analysis.split import Split
from sdlab.analysis.validation import SCHEMES, Validation
from sdlab.errors import InputError
from sdlab.models.choice import ModelChoice
from sdlab.models.kernels import KERNEL_ROWS
from sdlab.models.registry import KINDS
from sdlab.tables import Plan, Table, plan_columns, read_table
from sdlab.ui.data.opening import METHOD, MODEL, OWN_PENALTY, OpenTable, part_choice
from sdlab.ui.data.session import remember, upload
from sdlab.ui.state import State
from sdlab.wording import number

_TASKS = {"auto": "Detected", "regression": "An amount", "classification": "A class"}
_SPLITS = {"none": "None", "random": "At random", "last": "The last rows", "file": "A second file"}


@dataclass(frozen=True)
class Columns:
    target: str | None
    features: tuple[str, ...]
    drop: tuple[str, ...]
    overrides: tuple[tuple[str, str], ...]
    incomplete: str
    task: str
    validation: Validation = field(default_factory=Validation)

    def plan(self, table: Table) -> Plan:
        def compute() -> Plan:
            return plan_columns(
                table,
                self.target,
                features=[name for name in self.features if name != self.target] or None,
                drop=[name for name in self.drop if name != self.target],
                overrides={name: role for name, role in self.overrides if name != self.target}
                | self.validation.skipped(table, self.target),
                incomplete=self.incomplete,
                task=self.task,
            )

        return remember("plan", (table, self), compute)


def overrides(opened: OpenTable) -> dict[str, str]:
    roles: dict[str, str] = st.session_state.setdefault(f"roles_{opened.token}", {})
    return roles


def target_widget(opened: OpenTable, name: str) -> dict[str, Any]:
    """For a choice that is kept apart for each target."""
    target = st.session_state.get(opened.widget("target")["key"])
    return opened.widget(f"{name}_{opened.table.names.index(target) if target else ''}")


def column_choices(opened: OpenTable) -> Columns:
    names, example = opened.table.names, opened.example
    target = st.selectbox(
        "Target",
        names,
        names.index(example.target) if example else None,
        placeholder="The last usable column",
        help="The column to predict.",
        **opened.widget("target"),
    )
    with st.expander("Features"):
        features = st.multiselect(
            "Use only",
            names,
            placeholder="All that are usable",
            help="The Columns tab shows what is done to each, and lets you change it.",
            **opened.widget("features"),
        )
        drop = st.multiselect(
            "Leave out", names, placeholder="None", help="Never used.", **opened.widget("drop")
        )
        complete = st.toggle(
            "Drop incomplete rows",
            help="Otherwise a gap gets the training rows' mean.",
            **opened.widget("complete"),
        )
        usual = example.task if example and target == example.target else "auto"
        task = st.selectbox(
            "The target is",
            _TASKS,
            list(_TASKS).index(usual),
            format_func=_TASKS.__getitem__,
            help="Say so if classes are coded as numbers. Words are classes in any case.",
            **target_widget(opened, "task"),
        )
    if roles := overrides(opened):
        st.button("Undo my changes to columns", on_click=roles.clear)
    return Columns(
        target,
        tuple(features),
        tuple(drop),
        tuple(roles.items()),
        "drop" if complete else "fill",
        task,
    )


def validation_choice(opened: OpenTable) -> Validation:
    kind = st.selectbox(
        "The rows are",
        SCHEMES,
        format_func=lambda kind: SCHEMES[kind].menu,
        help="Rows of one subject, or of one hour, give each other away. Say how yours belong "
        "together, and whole groups are left out, or later rows are predicted from earlier ones.",
        **opened.widget("scheme"),
    )
    column, names = None, opened.table.names
    if SCHEMES[kind].needs_column:
        what = "time" if SCHEMES[kind].in_time else "group"
        help = f"It gives each row's {what}, and is not used as a feature."
        column = st.selectbox(
            f"Column of {what}s", names, None, help=help, **opened.widget(f"{kind}_column")
        )
        if column is None:
            kind = "rows"
            st.caption("Until you choose one, the rows count as independent.")
    weight = st.selectbox(
        "Row weights",
        [each.name for each in opened.table.columns if each.numeric],
        None,
        placeholder="All equal",
        help="A column that says how much each row counts. It is not used as a feature.",
        **opened.widget("row_weights"),
    )
    return Validation(kind, column, weight)


def split_choice(opened: OpenTable) -> Split:
    own = {"none": "The file's own test rows"} if opened.table.test_rows is not None else {}
    usual = opened.example.split if opened.example else Split()
    kind = st.selectbox(
        "Hold out",
        _SPLITS,
        list(_SPLITS).index(usual.kind),
        format_func=(_SPLITS | own).__getitem__,
        help="Rows that the model is not fitted on, to check the estimate against.",
        **opened.widget("split"),
    )
    if kind == "none" and not own:
        return Split()
    split = Split(kind)
    if kind == "file":
        file = upload("Second file", "second", "Labelled rows with the same columns.")
        if file is None:
            return Split()
        sheet, member = part_choice(file, "second table")
        table, options = opened.table, replace(opened.options, sheet=sheet, member=member)
        other = remember(
            "second table",
            (file, table, options),
            lambda: read_table(file.content, file.name, options, like=table.hints),
        )
        split = replace(split, other=other)
    elif kind != "none":
        help = "The rest train the model."
        held = st.slider(
            "Share held out", 5, 95, 30, 5, "%d%%", help=help, **opened.widget("share")
        )
        split = replace(split, train_share=(100 - held) / 100)
    if st.toggle(
        "Tune on a few of these rows",
        bool(usual.tune_rows),
        help="For shifted data, if they are from where the model will be used. The rest score.",
        **opened.widget("shifted"),
    ):
        help = "Drawn at random from the held-out rows; in time, the earliest."
        count = st.number_input("Rows for tuning", 5, None, 50, help=help, **opened.widget("tune"))
        split = replace(split, tune_rows=count)
    seed = st.number_input(
        "Seed",
        0,
        2**31,
        split.seed,
        help="For each random choice of rows.",
        **opened.widget("seed"),
    )
    return replace(split, seed=seed)


def model_choice(state: State, opened: OpenTable) -> tuple[ModelChoice, int | None]:
    """The model, and the size of the subsample to train it on, if one is wanted."""
    state.select(MODEL)
    choice, kind = ModelChoice(state["model"]), KINDS[state["model"]]
    if kind.hint:
        st.caption(kind.hint)
    if kind.setting == "weights":
        help = "A higher weight shrinks that feature more. All the others have weight 1."
        names = st.multiselect(
            "Features to weigh", opened.table.names, help=help, **opened.widget("weighed")
        )
        weights = []
        for name in names:
            st.text(name)
            widget = opened.widget(f"weight_{opened.table.names.index(name)}")
            weight = st.number_input(
                "Weight", 1e-6, 1e6, 1.0, 1.0, "%g", label_visibility="collapsed", **widget
            )
            weights.append((name, weight))
        choice = replace(choice, weights=tuple(weights))
    elif kind.setting == "omega":
        if file := upload(
            "Penalty matrix Ω", "omega", "One row and column for each design column."
        ):
            omega = remember("omega", file, lambda: read_table(file.content, file.name))
            choice = replace(choice, omega=omega)
    elif kind.setting == "bandwidth":
        bandwidth = st.number_input(
            "Bandwidth",
            1e-6,
            1e6,
            None,
            1.0,
            "%g",
            placeholder="The median distance",
            help="In standard deviations of the features.",
            **opened.widget("bandwidth"),
        )
        choice = replace(choice, bandwidth=bandwidth)
    elif kind.setting == "degree":
        help = "The highest power of the features."
        choice = replace(
            choice, degree=st.slider("Degree", 1, 6, 3, help=help, **opened.widget("degree"))
        )
    log = st.toggle(
        "Fit the target's logarithm",
        help="For a skewed, positive target. Errors and predictions stay in its own units.",
        **target_widget(opened, "log"),
    )
    scale = st.toggle(
        "Standardise the features",
        True,
        help="Off, the penalty acts on the columns in their own units.",
        **opened.widget("scale"),
    )
    intercept = st.toggle(
        "Fit an intercept", True, help="Off, nothing is centred.", **opened.widget("intercept")
    )
    choice = replace(choice, log_target=log, scale=scale, intercept=intercept)
    if not kind.uses_kernel:
        return choice, None
    subsample = st.number_input(
        "Subsample",
        3,
        KERNEL_ROWS,
        None,
        500,
        placeholder="All training rows",
        help=f"Train on this many rows, drawn at random. A kernel takes at most {KERNEL_ROWS:,}.",
        **opened.widget("subsample"),
    )
    return choice, subsample


def curve_choices(state: State, opened: OpenTable) -> tuple[float, float] | None:
    """The λ range, if the analyst sets one."""
    state.select(METHOD)
    state.typed(OWN_PENALTY, suffix="_typed")
    help = "Otherwise it covers the spread of variances in your features."
    if not st.toggle("Set the range of λ", help=help, **opened.widget("own_range")):
        return None
    low, high = st.select_slider(
        "Range of λ",
        [10.0**power for power in range(-12, 9)],
        (1e-3, 100.0),
        format_func=number,
        help="The ends of the horizontal axis.",
        **opened.widget("range"),
    )
    if low == high:
        raise InputError("The range of λ has no width. Move its ends apart, under Curve.")
    return low, high
