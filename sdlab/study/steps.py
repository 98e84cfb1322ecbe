"""The one way from a table and settings to a study. The page, the command and Python all take it.

    preparing/reading.py   a file or a data frame -> a table
    preparing/columns.py   -> a role for each column
    preparing/design.py    -> training, tuning and test rows, an encoder and a target
    preparing/fit.py       -> one decomposition
    study.py               -> curves along λ, and the model that the training rows choose

`sdlab.recommendation` and `sdlab.verdict` take the last two steps. Each step is keyed by the
settings up to it, so a runner that keeps results repeats only the steps that a changed setting
reaches.
"""

from sdlab.jobs import decomposition_work
from sdlab.models.kernels import KERNEL_ROWS
from sdlab.models.registry import KINDS
from sdlab.settings import Settings, Step
from sdlab.study.preparing.columns import plan_for
from sdlab.study.preparing.design import design_of
from sdlab.study.preparing.fit import Fit, fit_design
from sdlab.study.preparing.reading import Tables
from sdlab.study.runner import Runner
from sdlab.study.study import Study, penalties, study_fit
from sdlab.tables import Plan, Table


def plan_of(table: Table, settings: Settings, runner: Runner) -> Plan:
    settings = settings.up_to(Step.COLUMNS)
    return runner.step("plan", (table, settings), lambda: plan_for(table, settings))


def fit_of(tables: Tables, settings: Settings, runner: Runner, ddof: int = 0) -> Fit:
    """The paper standardises with `ddof` = 1."""
    settings = settings.up_to(Step.FIT)
    plan = plan_of(tables.main, settings, runner)

    def compute() -> Fit:
        with runner.lane(work_of(plan, settings)):
            runner.progress(0.0, "Preparing the columns")
            design = design_of(tables, plan, settings, ddof)
            return fit_design(design, tables, settings, runner.progress)

    return runner.step("fit", (tables, settings, ddof), compute)


def study_of(tables: Tables, settings: Settings, runner: Runner) -> Study:
    settings = settings.up_to(Step.CURVES)
    fit = fit_of(tables, settings, runner)

    def compute() -> Study:
        with runner.lane(work_of(fit.design.plan, settings)) as has_cores:
            return study_fit(fit, penalties(fit, settings), runner.progress, has_cores)

    return runner.step("study", (fit, settings), compute)


def work_of(plan: Plan, settings: Settings) -> float:
    """About how many floating-point operations the decomposition takes."""
    kind = KINDS[settings.model_kind]
    if not kind.uses_kernel:
        return decomposition_work(plan.n_rows, len(plan.features) + kind.added_columns)
    rows = min(plan.n_rows, settings.subsample or KERNEL_ROWS)
    return decomposition_work(rows, rows)
