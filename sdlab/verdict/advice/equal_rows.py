"""Leave out rows with equal features together, if a row's twins give it away."""

import numpy as np

from sdlab.study.probes.dependence import LEAKED, has_small_groups
from sdlab.study.schemes.groups import EqualRows
from sdlab.verdict.advice.advice import Advice, Case
from sdlab.verdict.advice.validation import casts_doubt, figures, on_validation, try_scheme


def advise(case: Case) -> Advice | None:
    errors, fit = case.errors, case.study.fit
    if errors is None or case.found or not errors.is_wide or fit.streamed:
        return None
    if not fit.decomposition.spare:  # equal rows always leave directions spare
        return None
    keys = errors.keys(EqualRows())
    if not has_small_groups(keys) or errors.risk_factor(EqualRows()) < LEAKED:
        return None
    changes = {"group_duplicates": True}
    change = try_scheme(case, changes)
    if change is None or not casts_doubt(case, change):
        return None
    text = (
        f"{len(keys) - len(np.unique(keys)):,} rows repeat the features of other rows. With equal "
        f"rows left out together, {figures(case, case.quoted(change))}."
    )
    return on_validation(case, text, changes, "Leave out equal rows together")
