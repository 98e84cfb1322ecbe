"""A study's numbers as a table and as JSON data."""

from typing import Any

import pandas as pd

from sdlab.analysis.study import Study
from sdlab.analysis.verdict import Verdict

Z_95 = 1.96


def curve_frame(study: Study, method: str) -> pd.DataFrame:
    """One row for each λ."""
    path = study.path(method)
    columns = {
        "lambda": path.lambdas,
        "alpha": path.lambdas * len(study.prepared.train),
        "teacher_risk": path.teacher_risk,
        "pure_risk": path.pure_risk,
        "distilled_risk": path.distilled_risk,
        "xi": path.xi,
    }
    if method == "loo":
        margin = Z_95 * study.evidence.xi_error
        columns |= {"xi_low": path.xi - margin, "xi_high": path.xi + margin}
    if study.shift:
        columns["tuned_xi"] = study.chosen_xi(method)
    if study.test:
        columns |= {
            "test_teacher_risk": study.test.teacher_risk,
            "test_distilled_risk": study.test.risk_at(study.chosen_xi(method)),
            "test_oracle_risk": study.test.distilled_risk,
            "test_oracle_xi": study.test.xi,
        }
    for prefix, (teacher, student) in zip(("", "test_"), study.accuracies.values(), strict=False):
        columns |= {f"{prefix}teacher_accuracy": teacher, f"{prefix}distilled_accuracy": student}
    return pd.DataFrame(columns)


def summary(study: Study, method: str, verdict: Verdict) -> dict[str, Any]:
    """What `sdlab tune --json` prints."""
    prepared, used, comparison = study.prepared, study.recommended, study.comparison
    curves = curve_frame(study, method).rename(columns={"lambda": "lambdas", "alpha": "alphas"})
    own, gain = verdict.own, verdict.own_comparison
    result = {
        "target": prepared.plan.target,
        "task": prepared.plan.task,
        "rows": prepared.plan.n_rows,
        "training_rows": len(prepared.train),
        "tuning_rows": len(prepared.tune or ()),
        "test_rows": len(prepared.test or ()),
        "features": list(prepared.plan.features),
        "model": prepared.choice.kind,
        "method": method,
        **curves.to_dict("list"),
        "recommended": {"lambda": used.lam, "xi": used.xi, "alpha": used.lam * len(prepared.train)},
        "best_ridge": {"lambda": study.ridge.lam, "risk": comparison.plain_risk},
        "best_distilled": {
            "lambda": study.distilled.lam,
            "xi": study.distilled.xi,
            "risk": comparison.distilled_risk,
            "standard_error": comparison.error,
        },
        "at_lambda": {
            "lambda": own.lam,
            "xi": own.xi,
            "teacher_risk": gain.plain_risk,
            "risk": gain.distilled_risk,
            "standard_error": gain.error,
        },
        "verdict": [verdict.headline, *(f"{k}: {v}" for k, v in verdict.findings.items())],
        "notes": [note.text for note in prepared.notes] + [verdict.warning] * bool(verdict.warning),
    }
    if study.shift and study.shift.redrawn:
        result["redrawn"] = dict(
            zip(("ridge_risk", "distilled_risk"), study.shift.redrawn, strict=True)
        )
    return result
