"""A study's numbers as a table and as JSON data."""

from math import isfinite
from typing import Any

import numpy as np
import pandas as pd

from sdlab.analysis.shift import Shift
from sdlab.analysis.study import Study
from sdlab.analysis.verdict import Verdict
from sdlab.errors import as_flag, worded

Z_95 = 1.96


def curve_frame(study: Study, method: str) -> pd.DataFrame:
    """One row for each λ."""
    path, test = study.path(method), study.curves.test
    columns: dict[str, Any] = {
        "lambda": path.lambdas,
        "alpha": study.prepared.alpha(path.lambdas),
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
    if test:
        columns |= {
            "test_teacher_risk": test.teacher_risk,
            "test_distilled_risk": test.risk_at(study.chosen_xi(method)),
            "test_oracle_risk": test.distilled_risk,
            "test_oracle_xi": test.xi,
        }
    for prefix, scores in zip(("", "test_"), study.accuracies, strict=False):
        columns[f"{prefix}teacher_accuracy"] = scores.teacher
        columns[f"{prefix}distilled_accuracy"] = scores.distilled
    if (oracle := study.oracle_accuracy()) is not None:
        columns["test_oracle_accuracy"] = oracle
    if method == "loo":
        columns["fair_risk"] = study.evidence.fair_risk
    columns |= {"clipped_risk": path.risk_at(np.clip(path.xi, 0, 1)), "guarded": path.guarded}
    return pd.DataFrame(columns)


def summary(study: Study, method: str, lam: float, verdict: Verdict) -> dict[str, Any]:
    """What `sdlab tune --json` prints."""
    prepared, used, comparison = study.prepared, study.recommended, study.comparison
    curves = curve_frame(study, method).rename(columns={"lambda": "lambdas", "alpha": "alphas"})
    own, gain = study.at(lam)
    validation, measure = prepared.split.validation, "accuracy" if study.accuracies else "error"
    scores = [
        {"model": entry.name, measure: entry.validated}
        | ({} if entry.tested is None else {f"test_{measure}": entry.tested})
        | {"recommended": entry.recommended}
        for entry in verdict.entries
    ]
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
        "validation": {
            "scheme": validation.kind,
            "column": validation.column,
            "sample_weight": validation.weight,
            "label": prepared.validation_label,
        },
        "log_target": prepared.scale.is_log,
        **curves.to_dict("list"),
        "recommended": {"lambda": used.lam, "xi": used.xi, "alpha": prepared.alpha(used.lam)}
        | ({"members": _members(study.shift)} if study.shift else {}),
        "scores": scores,
        "mean_risk": study.evidence.against_mean.plain_risk,
        "best_ridge": {"lambda": study.ridge.lam, "risk": comparison.plain_risk},
        "best_distilled": {
            "lambda": study.distilled.lam,
            "xi": study.distilled.xi,
            "risk": comparison.distilled_risk,
            "standard_error": comparison.error if isfinite(comparison.error) else None,
        },
        "at_lambda": {
            "lambda": own.lam,
            "xi": own.xi,
            "teacher_risk": gain.plain_risk,
            "risk": gain.distilled_risk,
            "standard_error": gain.error if isfinite(gain.error) else None,
        },
        "verdict": [
            verdict.headline,
            verdict.reason,
            *(f"{title}: {text}" for title, text in verdict.findings.items()),
        ],
        "notes": [worded(note, as_flag) for note in (*prepared.notes, *verdict.cautions)],
    }
    if study.shift and study.shift.redrawn:
        risks = study.shift.redrawn.items()
        result["redrawn"] = {f"{name.replace('-', '_')}_risk": risk for name, risk in risks}
    return result


def _members(shift: Shift) -> list[dict[str, Any]]:
    members = [(name, shift.student(name), shift.candidates[name].offset) for name in shift.team]
    return [
        {"candidate": name, "lambda": at.lam, "xi": at.xi, "offset": np.ravel(offset).tolist()}
        for name, at, offset in members
    ]
