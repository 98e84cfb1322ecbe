"""A study in plain words: one sentence on what to use, any warnings, a table, and the details."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sdcore.validation.evidence import TIE, Student
from sdlab.analysis import scoreboard
from sdlab.analysis.cautions import Caution, cautions, score_text
from sdlab.analysis.dependence import Dependence
from sdlab.analysis.drivers import drivers
from sdlab.analysis.findings import findings, setting
from sdlab.analysis.scoreboard import Entry
from sdlab.analysis.shift import Shift
from sdlab.analysis.study import Study
from sdlab.tables.notes import listing, quote
from sdlab.wording import number, percent, share_of

OFFSET_SHARE = 2 / 3  # of the gain from adapting, for an offset to get the credit


@dataclass(frozen=True, eq=False)
class Verdict:
    headline: str
    reason: str
    """Why that, and not something else."""
    cautions: list[Caution]
    entries: list[Entry]
    board: pd.DataFrame
    """The entries, as text."""
    legend: str
    """What the board's numbers are."""
    findings: dict[str, str]
    """The details, under short titles."""


def verdict(study: Study, lam: float, task_is_given: bool = False) -> Verdict:
    shift = study.shift
    trained = scoreboard.training_entries(study, lam)
    entries = scoreboard.race_entries(shift) if shift else trained
    used, adapts = next(entry for entry in trained if entry.recommended), shift and shift.adapts
    if study.dependence and study.dependence.grave and study.beats_the_mean:
        words = _misled(study, study.dependence, used)
    elif study.exact and not adapts:
        words = _exact(study)
    elif not (study.beats_the_mean or adapts):
        words = _no_signal(study, trained[0], used)
    elif shift:
        words = _adapted(study, shift, entries) if adapts else _kept(study, shift, entries)
    else:
        words = _chosen(study, trained[0], trained[3], used)
    return Verdict(
        *words,
        cautions(study, used.validated, task_is_given),
        entries,
        scoreboard.as_frame(study, entries, race=bool(shift)),
        _legend(study),
        findings(study, lam),
    )


def _achieves(study: Study, value: float) -> str:
    """Such as 'predicts "price" with a typical error of 21.4'."""
    target, text = quote(study.prepared.plan.target), score_text(study, value)
    if study.prepared.encoder.classes:
        return f"gets {target} right in {text} of rows"
    return f"predicts {target} with a typical error of {text}"


def _misled(study: Study, dependence: Dependence, used: Entry) -> tuple[str, str]:
    return (
        f"Validate by {dependence.validation.label} before you use a model: the one that "
        f"leave-one-out picks then {_achieves(study, dependence.plain_score)}, not "
        f"{score_text(study, used.validated)}.",
        "The rows seem to depend on each other, which misleads both the figures and the choice "
        "of λ.",
    )


def _exact(study: Study) -> tuple[str, str]:
    prepared, suspects = study.prepared, "its columns"
    if not prepared.transform.gives_kernel:
        found = drivers(prepared, prepared.model(Student(1e-9 * prepared.decomposition.mu.min())))
        suspects = listing(list(found.column[found.effect > 1e-3 * found.effect.max()]), 4)
    return (
        f"The fit is exact, so a column probably leaks {quote(prepared.plan.target)}: check "
        f"{suspects} before you use any model.",
        "The target can be computed from the features. Leave out whatever would not be known at "
        "the time of a prediction (--drop).",
    )


def _no_signal(study: Study, mean: Entry, used: Entry) -> tuple[str, str]:
    simple = scoreboard.baseline(study)
    measure = "accuracy" if study.prepared.encoder.classes else "typical error"
    train = study.prepared.train
    scarce = "rows" if train.keys is None or train.in_time else "groups"
    return (
        f"No model clearly beats predicting {quote(study.prepared.plan.target)} by {simple}, whose "
        f"{measure} is {score_text(study, mean.validated)}.",
        f"The features tell too little, or there are too few {scarce} to show it. The best model "
        f"({setting(study.recommended)}) has {score_text(study, used.validated)}, which could be "
        "luck. It is the one that is saved.",
    )


def _chosen(study: Study, mean: Entry, ridge: Entry, used: Entry) -> tuple[str, str]:
    student, comparison, test = study.recommended, study.comparison, study.test_comparison
    name = "the distilled model" if student.xi else "plain ridge"
    name = name.replace("ridge", "kernel ridge") if study.prepared.transform.gives_kernel else name
    headline = f"Use {name} with {setting(student)}: it {_achieves(study, used.validated)}"
    if study.prepared.scale.is_log:
        headline += f", typically off by {scoreboard.off_by(used.risk)}"
    if study.prepared.encoder.classes and used.validated <= mean.validated:
        headline += ", which is no better than always naming the commonest class"
    if used.tested is not None:
        headline += f" ({score_text(study, used.tested)} on the held-out rows)"
    if student.xi and test and test.gain <= test.margin:
        headline += ", but the held-out rows do not confirm its gain over plain ridge"
    elif found := study.dependence:
        headline += f", or {score_text(study, found.plain_score)} by {found.validation.label}"

    simple = (
        f"{scoreboard.baseline(study).capitalize()} alone gives "
        f"{score_text(study, mean.validated)}."
    )
    if not student.xi:
        reason = "Distilling adds nothing to well-tuned ridge here."
        if comparison.gain > TIE * comparison.plain_risk:
            reason = "Distilling looks a little better, but by too little to rule out luck."
        return f"{headline}.", f"{reason} {simple}"
    rival = "the best plain ridge"
    if study.range_end and study.range_end.too_short:
        rival += " in this short range of λ"
    gain = percent(share_of(comparison.gain, comparison.plain_risk))
    reason = f"Distilling beats {rival} ({score_text(study, ridge.validated)})"
    reason += f", by {gain} of its squared error."
    if study.prepared.encoder.classes:
        reason = f"Distilling beats {rival} by {gain} of the squared error of its class scores."
    return f"{headline}.", f"{reason} {simple}"


def _kept(study: Study, shift: Shift, entries: list[Entry]) -> tuple[str, str]:
    scores, count = shift.scores, len(study.prepared.tune or ())
    achieves, best = _achieves(study, float(scores.plain[0])), int(scores.risk.argmin())
    if shift.tested and scores.compare(0, best).clear:
        return (
            f"Tune on more rows before you use a model: the {count:,} tuning rows keep the old "
            f"one, which {achieves} on the other held-out rows, but adapting reaches "
            f"{score_text(study, float(scores.plain[best]))} there.",
            f"Best there: {entries[best].name.lower()}. The old model is the one that is saved, "
            "and its intervals may be too narrow (--tune-rows).",
        )
    return (
        f"Keep the model of the training rows ({setting(study.recommended)}): it {achieves} on the "
        "new rows.",
        f"On the {count:,} tuning rows, no way of adapting it is clearly better.",
    )


def _adapted(study: Study, shift: Shift, entries: list[Entry]) -> tuple[str, str]:
    scores, count = shift.scores, len(study.prepared.tune or ())
    change, achieves = scores.compare(0, -1), _achieves(study, float(scores.plain[-1]))
    before = score_text(study, float(scores.plain[0]))
    figures = f"it {achieves} there, against {before} without adapting"
    if shift.tested and change.gain <= 0:
        return (
            f"Tune on more rows, or on none: the other held-out rows do not confirm the model "
            f"adapted on {count:,} of them, as {figures}.",
            "The tuning rows favoured adapting, so that model is the one that is saved. They may "
            "not be like the rest (--tune-rows).",
        )
    headline = f"Use the model adapted on the {count:,} tuning rows: {figures}"
    if shift.tested and change.gain <= change.margin:
        headline += ", but the held-out rows do not confirm that this is more than chance"
    places = [shift.place(name) for name in shift.candidates]
    distilled = [
        at for name, at in zip(shift.candidates, places, strict=True) if "distilled" in name
    ]
    rival, best = (
        min(some, key=scores.risk.__getitem__) for some in (set(places) - set(distilled), distilled)
    )
    offset = shift.place("offset") if "offset" in shift.candidates else None
    if offset and scores.compare(0, offset).gain >= OFFSET_SHARE * change.gain:
        size = ""
        if not (study.prepared.encoder.classes or study.prepared.scale.is_log):
            size = f" of {number(float(np.ravel(shift.candidates['offset'].offset)[0]))}"
        reason = (
            f"An offset does most of the work, not distilling: the level has moved, and adding an "
            f"offset{size} to the old predictions gives "
            f"{score_text(study, float(scores.plain[offset]))}."
        )
    elif scores.compare(rival, best).clear:
        reason = "Distilling does the work: it clearly beats every way of adapting without it."
    else:
        reason = (
            "Distilling is not clearly better than the best way without it "
            f"({entries[rival].name.lower()})."
        )
    if not study.beats_the_mean:
        reason += " On the training rows, no model clearly beats the mean."
    return f"{headline}.", reason


def _legend(study: Study) -> str:
    prepared = study.prepared
    text = "Root mean squared error in the target's units"
    if prepared.encoder.classes:
        text = "Share of rows classified right"
    if not study.shift:
        text += f", by {prepared.validation_label}."
    elif study.shift.tested:
        text += ": by validation within the tuning rows, and on the other held-out rows."
    else:
        text += (
            ", within the tuning rows. Too few are left for a separate score, so it is optimistic."
        )
    if prepared.encoder.classes:
        text += " The choice goes by the squared error of the class scores."
    elif prepared.scale.is_log:
        text += " The choice goes by the error in proportion, which is under Off by."
    return text
