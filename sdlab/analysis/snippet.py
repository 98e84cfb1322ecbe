"""The few lines of Python that rebuild a study's model. A user's text enters only through repr."""

from dataclasses import asdict

from sdcore.validation.evidence import Student
from sdlab.analysis.prepared import PreparedTable
from sdlab.models.penalties import column_weights
from sdlab.tables import ReadOptions, plan_columns

OMEGA_FILE = "sdlab-omega.csv"


def _read_call(prepared: PreparedTable, options: ReadOptions) -> str:
    table, plan, split = prepared.train.table, prepared.plan, prepared.split
    arguments: dict[str, object] = {"target": plan.target}
    arguments |= {name: value for name, value in asdict(options).items() if value}
    if roles := _roles(prepared):
        arguments["roles"] = roles
    if plan.incomplete != "fill":
        arguments["incomplete"] = plan.incomplete
    if plan.task == "classification" or not table.column(plan.target).numeric:
        arguments["task"] = plan.task
    if split.kind in ("random", "last"):
        arguments |= {"split": split.kind, "train_share": split.train_share}
    if split.subsample:
        arguments["subsample"] = split.subsample
    if split.subsample or split.kind == "random":
        arguments["seed"] = split.seed
    if prepared.choice.kind == "precomputed":
        arguments["precomputed"] = True
    validation, choice = split.validation, prepared.choice
    if validation.kind != "rows":
        arguments[validation.kind] = validation.column or True
    if validation.weight:
        arguments["sample_weight"] = validation.weight
    if choice.log_target:
        arguments["log_target"] = True
    arguments |= {
        name: False
        for name, on in (("scale", choice.scale), ("centre", choice.intercept))
        if not on
    }
    listed = "".join(f"    {name}={value!r},\n" for name, value in arguments.items())
    return f"X, y = sdlab.read_design(\n    {table.name!r},\n{listed})"


def _roles(prepared: PreparedTable) -> dict[str, str]:
    """The roles that differ from the ones the columns get by themselves."""
    plan = prepared.plan
    try:
        automatic = plan_columns(prepared.train.table, plan.target, task=plan.task).roles
    except ValueError:  # only the user's choices made a model possible
        automatic = {plan.target: "target"}
    return {name: role for name, role in plan.roles.items() if automatic.get(name) != role}


def rebuild_snippet(prepared: PreparedTable, student: Student, options: ReadOptions) -> str:
    choice, classes = prepared.choice, prepared.encoder.classes
    lines, arguments = [_read_call(prepared, options)], f"lam={student.lam!r}, xi={student.xi!r}"
    estimator, imports = "SelfDistilledRidgeClassifier" if classes else "SelfDistilledRidge", ""
    if not (choice.intercept or prepared.transform.gives_kernel):
        arguments += ", fit_intercept=False"
    if prepared.transform.gives_kernel:
        estimator = "SelfDistilledKernelRidge"
        arguments += f", fit_intercept={choice.intercept}, kernel={choice.kind!r}"
        if choice.kind == "polynomial":
            arguments += f", degree={choice.degree}"
        elif choice.kind != "precomputed" and choice.bandwidth:
            arguments += f", bandwidth={choice.bandwidth!r}"
        if classes:
            imports = "import pandas as pd\n"
            lines.append("y = pd.get_dummies(y, dtype=float)  # the highest output is the class")
    elif choice.kind != "ridge":
        imports, arguments = "import numpy as np\n", arguments + ", omega=omega"
        if choice.kind == "weighted":
            diagonal = column_weights(choice, prepared.encoder, prepared.train.table).tolist()
            given = {n: w for n, w in zip(prepared.encoder.names, diagonal, strict=True) if w != 1}
            lines += [
                f"weights = {given!r}",
                "omega = np.diag([weights.get(name, 1.0) for name in X])",
            ]
        else:
            lines.append(f'omega = np.loadtxt("{OMEGA_FILE}", delimiter=",", skiprows=1, ndmin=2)')
    rows = "X, y"
    if prepared.split.validation.weight:
        lines.append('row_weights = X.index.get_level_values("sample_weight")')
        rows += ", sample_weight=row_weights"
    lines.append(f"model = sdlab.{estimator}({arguments}).fit({rows})")
    if prepared.scale.is_log:
        shift = prepared.scale.log_shift
        lines.append(f"# It predicts log(y + {shift!r})." if shift else "# It predicts log(y).")
    return f"{imports}import sdlab\n\n" + "\n".join(lines) + "\n"
