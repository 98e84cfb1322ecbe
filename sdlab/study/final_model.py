"""The model that a user takes away, with what it knows of its own limits."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from sdcore.validation.evidence import Student
from sdlab.models.model import Model
from sdlab.models.targets import Target
from sdlab.models.trust import Ranges
from sdlab.settings import Settings
from sdlab.study.fit import Fit
from sdlab.study.outcomes import Outcomes, calibration_outcomes
from sdlab.study.scoring import Linear
from sdlab.study.study import Study

AnyTarget = TypeVar("AnyTarget", bound=Target)


def bare_model(fit: Fit, student: Student, linear: Linear | None = None) -> Model:
    """The student, or a `linear` model that stands in for it. It takes no pass over the rows."""
    linear = linear or fit.decomposition.student(student.lam, student.xi)
    weights, intercept = fit.transform.on_design(*linear)
    return Model(
        kind=fit.settings.model_kind,
        lam=student.lam,
        xi=student.xi,
        encoder=fit.design.encoder,
        weights=weights,
        intercept=intercept,
        kernel=fit.transform.kernel,
        target=fit.design.target,
    )


def recommended_model(study: Study) -> Model:
    return bare_model(study.fit, study.recommended, study.shift.linear if study.shift else None)


def final_model(study: Study, settings: Settings, own: Student | None = None) -> Model:
    """The recommended model, or the user's `own`, with intervals or probabilities."""
    design = study.design
    model = recommended_model(study) if own is None else bare_model(study.fit, own)
    fitted_to = [rows for rows in (design.train, design.tune) if rows]
    blocks = (X for rows in fitted_to for X in design.encoder.blocks(rows.table, rows.index))
    return replace(
        model,
        target=calibrated(design.target, calibration_outcomes(study, own)),
        ranges=Ranges.of(blocks),
        settings=settings.to_dict(),
    )


def calibrated(target: AnyTarget, outcomes: Outcomes) -> AnyTarget:
    return target.calibrated(outcomes.seen, widening(outcomes))


def widening(outcomes: Outcomes) -> float:
    """The factor by which intervals are wider than the validation errors alone would make them."""
    rows, errors = outcomes.rows, np.abs(outcomes.seen.residuals[:, 0])
    return rows.scheme.widening(rows.keys, errors)
