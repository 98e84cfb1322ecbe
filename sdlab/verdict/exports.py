"""A verdict's numbers, as a table with a row for each λ and as JSON data."""

from math import isfinite
from typing import Any

import numpy as np
import pandas as pd

from sdcore.validation.evidence import Comparison, Student
from sdlab.errors import as_flag, worded
from sdlab.recommendation import Automatic
from sdlab.recommendation.entries import Entry
from sdlab.recommendation.performance import Figures, Performance
from sdlab.study.measuring.curves import estimated_path
from sdlab.study.measuring.scoring import residuals_of, score
from sdlab.verdict.advice import Attempt
from sdlab.verdict.findings import findings
from sdlab.verdict.verdict import Verdict
from sdlab.wording import capitalised


def curve_frame(automatic: Automatic, method: str) -> pd.DataFrame:
    study, curves = automatic.study, automatic.study.curves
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
    if automatic.tuned_xi is not None:
        columns["tuned_xi"] = automatic.tuned_xi
    if automatic.held_out:
        test = automatic.held_out.path
        columns["test_teacher_risk"] = test.teacher_risk
        columns["test_distilled_risk"] = test.risk_at(automatic.applied_xi(path))
        columns["test_oracle_risk"] = test.distilled_risk
        columns["test_oracle_xi"] = test.xi
    if not study.design.target.score_follows_from_risk:
        columns |= _score_columns(automatic)
    if method == "loo":
        columns["fair_risk"] = study.evidence.fair_risk
    columns["clipped_risk"] = path.risk_at(np.clip(path.xi, 0, 1))
    columns["guarded"] = path.guarded
    return pd.DataFrame(columns)


def _score_columns(automatic: Automatic) -> dict[str, Any]:
    study, held_out = automatic.study, automatic.held_out
    design, curves, measure = study.design, study.curves, study.design.target.measure
    columns = {
        f"teacher_{measure}": curves.validated.teacher,
        f"distilled_{measure}": curves.validated.distilled,
    }
    if held_out and design.test:
        oracles = list(map(Student, curves.lambdas, held_out.path.xi))
        residuals = residuals_of(study.fit.scored_on(design.test), oracles)
        columns[f"test_teacher_{measure}"] = held_out.scores.teacher
        columns[f"test_distilled_{measure}"] = held_out.scores.distilled
        columns[f"test_oracle_{measure}"] = score(design, design.test, residuals).scores
    return columns


def summary(verdict: Verdict) -> dict[str, Any]:
    """What `sdlab tune --json` prints."""
    study, settings, recommendation = verdict.study, verdict.settings, verdict.recommendation
    automatic, design = recommendation.automatic, study.design
    finalists, curves = automatic.finalists, curve_frame(automatic, settings.method)
    # Programs find rows and sentences by their places, so those at λ are there even without `lam`.
    own = verdict.at_lambda
    found = findings(recommendation, own, verdict.attempts)
    details = [f"{title}: {text}" for title, text in found.items()]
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
        "recommended": recommendation.to_dict(),
        "scores": [
            _scores(entry, design.target.measure) for entry in recommendation.entries_as_saved(own)
        ],
        "mean_risk": study.evidence.against_mean.plain_risk,
        "best_ridge": {"lambda": finalists.ridge.lam, "risk": finalists.comparison.plain_risk},
        "best_distilled": _distilled(finalists.distilled, finalists.comparison),
        "at_lambda": _distilled(own.student, own.comparison)
        | {"teacher_risk": own.comparison.plain_risk},
        "verdict": [verdict.headline.sentence, verdict.headline.reason, *details],
        "advice": [{"text": each.text, "settings": each.settings} for each in verdict.advice],
        "tried": list(map(_tried, verdict.attempts)),
        "importances": recommendation.importances.table.to_dict("records"),
        "notes": [worded(note, as_flag) for note in (*design.notes, *verdict.cautions)],
    }
    if recommendation is not automatic:
        scores = _scores(automatic.entry, design.target.measure)
        result["instead_of"] = automatic.to_dict() | scores
    if recommendation.performance.classes:
        result["calibrated"] = _calibrated(recommendation.performance, design.target.output_labels)
    if automatic.redrawn:
        risks = automatic.redrawn.items()
        result["redrawn"] = {f"{name.replace('-', '_')}_risk": risk for name, risk in risks}
    return result


def _tried(attempt: Attempt) -> dict[str, Any]:
    return {
        "text": f"{capitalised(attempt.what)} {attempt.effect}.",
        "settings": attempt.settings,
        "gain": attempt.gain,
        "outcome": attempt.outcome.name.lower(),
    }


def _scores(entry: Entry, measure: str) -> dict[str, Any]:
    found: dict[str, Any] = {"model": entry.name, measure: entry.validated}
    if entry.tested is not None:
        found[f"test_{measure}"] = entry.tested
    if entry.miss is not None:
        found["median_miss"] = entry.miss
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
