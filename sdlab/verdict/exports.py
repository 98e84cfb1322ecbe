"""A verdict's numbers, as a table with a row for each λ and as JSON data."""

from math import isfinite
from typing import Any

import numpy as np
import pandas as pd

from sdcore.validation.evidence import Comparison, Student
from sdlab.errors import as_flag, worded
from sdlab.study.curves import estimated_path
from sdlab.study.performance import Figures, Performance
from sdlab.study.scoring import residuals_of, score
from sdlab.study.shift import Shift
from sdlab.study.study import Study
from sdlab.verdict.scoreboard import Entry, entries_of
from sdlab.verdict.verdict import Verdict


def curve_frame(study: Study, method: str) -> pd.DataFrame:
    curves = study.curves
    path = estimated_path(study.fit, curves, method)
    columns: dict[str, Any] = {
        "lambda": path.lambdas,
        "alpha": study.fit.total_weight * path.lambdas,
        "teacher_risk": path.teacher_risk,
        "pure_risk": path.pure_risk,
        "distilled_risk": path.distilled_risk,
        "xi": path.xi,
    }
    if method == "loo":
        columns["xi_low"], columns["xi_high"] = curves.band
    if study.shift:
        columns["tuned_xi"] = study.applied_xi(path)
    if curves.held_out:
        test = curves.held_out.path
        columns["test_teacher_risk"] = test.teacher_risk
        columns["test_distilled_risk"] = test.risk_at(study.applied_xi(path))
        columns["test_oracle_risk"] = test.distilled_risk
        columns["test_oracle_xi"] = test.xi
    if not study.design.target.score_follows_from_risk:
        columns |= _score_columns(study)
    if method == "loo":
        columns["fair_risk"] = study.evidence.fair_risk
    columns["clipped_risk"] = path.risk_at(np.clip(path.xi, 0, 1))
    columns["guarded"] = path.guarded
    return pd.DataFrame(columns)


def _score_columns(study: Study) -> dict[str, Any]:
    design, curves, measure = study.design, study.curves, study.design.target.measure
    columns = {
        f"teacher_{measure}": curves.validated.teacher,
        f"distilled_{measure}": curves.validated.distilled,
    }
    if curves.held_out and design.test:
        oracles = list(map(Student, curves.lambdas, curves.held_out.path.xi))
        residuals = residuals_of(study.fit.scored_on(design.test), oracles)
        columns[f"test_teacher_{measure}"] = curves.held_out.scores.teacher
        columns[f"test_distilled_{measure}"] = curves.held_out.scores.distilled
        columns[f"test_oracle_{measure}"] = score(design, design.test, residuals).scores
    return columns


def summary(verdict: Verdict) -> dict[str, Any]:
    """What `sdlab tune --json` prints."""
    study, settings, own = verdict.study, verdict.settings, verdict.own
    design, finalists = study.design, study.finalists
    curves = curve_frame(study, settings.method)
    details = [f"{title}: {text}" for title, text in verdict.findings.items()]
    result = {
        "target": design.plan.target,
        "task": design.plan.task,
        "rows": design.plan.n_rows,
        "training_rows": len(design.train),
        "tuning_rows": len(design.tune or ()),
        "test_rows": len(design.test or ()),
        "features": list(design.plan.features),
        "model": settings.model_kind,
        "method": settings.method,
        "validation": {
            "scheme": design.train.scheme.name,
            "column": design.train.scheme.column,
            "sample_weight": settings.sample_weight,
            "label": study.fit.validation_label,
        },
        "log_target": settings.log_target,
        "settings": settings.to_dict(),
        **curves.rename(columns={"lambda": "lambdas", "alpha": "alphas"}).to_dict("list"),
        "recommended": _recommended(study),
        "scores": [_scores(entry, design.target.measure) for entry in entries_of(study, own)],
        "mean_risk": study.evidence.against_mean.plain_risk,
        "best_ridge": {"lambda": finalists.ridge.lam, "risk": finalists.comparison.plain_risk},
        "best_distilled": _distilled(finalists.distilled, finalists.comparison),
        "at_lambda": _distilled(own.student, own.comparison)
        | {"teacher_risk": own.comparison.plain_risk},
        "verdict": [verdict.headline.sentence, verdict.headline.reason, *details],
        "advice": [{"text": each.text, "settings": each.settings} for each in verdict.advice],
        "notes": [worded(note, as_flag) for note in (*design.notes, *verdict.cautions)],
    }
    if verdict.performance.classes:
        result["calibrated"] = _calibrated(verdict.performance, design.target.output_labels)
    if study.shift and study.shift.redrawn:
        risks = study.shift.redrawn.items()
        result["redrawn"] = {f"{name.replace('-', '_')}_risk": risk for name, risk in risks}
    return result


def _recommended(study: Study) -> dict[str, Any]:
    student = study.recommended
    found = {"lambda": student.lam, "xi": student.xi, "alpha": study.fit.total_weight * student.lam}
    if study.shift is None:
        return found
    return found | {"members": [_member(study.shift, name) for name in study.shift.race.team]}


def _member(shift: Shift, name: str) -> dict[str, Any]:
    student, offset = shift.student(name), np.ravel(shift.race.candidates[name].offset)
    return {"candidate": name, "lambda": student.lam, "xi": student.xi, "offset": offset.tolist()}


def _scores(entry: Entry, measure: str) -> dict[str, Any]:
    found: dict[str, Any] = {"model": entry.name, measure: entry.validated}
    if entry.tested is not None:
        found[f"test_{measure}"] = entry.tested
    return found | {"recommended": entry.recommended}


def _distilled(student: Student, comparison: Comparison) -> dict[str, Any]:
    return {
        "lambda": student.lam,
        "xi": student.xi,
        "risk": comparison.distilled_risk,
        "standard_error": comparison.error if isfinite(comparison.error) else None,
    }


def _calibrated(performance: Performance, labels: tuple[str, ...]) -> dict[str, Any]:
    def named(figures: Figures, prefix: str) -> dict[str, float]:
        found = {"accuracy": figures.score}
        if figures.ranking:
            found |= {"auc": figures.ranking.auc, "top_tenth": figures.ranking.top_tenth}
        return {prefix + name: value for name, value in found.items()}

    result: dict[str, Any] = named(performance.validated, "")
    if performance.tested:
        result |= named(performance.tested, "test_")
    return result | {"rare_class": None if performance.rare is None else labels[performance.rare]}
