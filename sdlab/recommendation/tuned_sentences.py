"""The verdict's sentences when some rows tune the model for new conditions."""

import numpy as np

from sdlab.recommendation.phrases import student_text
from sdlab.study.adapting.race import CANDIDATES, DISTILLED_CANDIDATES
from sdlab.study.adapting.shift import OLD_MODEL, REDRAWS, TEAM, Shift
from sdlab.study.judgement import beats_the_mean
from sdlab.study.measuring.unseen import unseen_columns
from sdlab.study.study import Study
from sdlab.tables.notes import listing
from sdlab.wording import number, percent

OFFSET_SHARE = 2 / 3  # of the gain from adapting, for an offset to get the credit


def _candidate_name(name: str) -> str:
    """For the middle of a sentence."""
    return CANDIDATES[name][0].lower() + CANDIDATES[name][1:]


def kept(study: Study, shift: Shift, tuning_rows: str, result: str, but: str) -> tuple[str, str]:
    scores, best = shift.scores, int(shift.scores.risk[:TEAM].argmin())
    if shift.tested and scores.compare(OLD_MODEL, best).clear and not but:
        winner = _candidate_name(list(shift.race.candidates)[best])
        return (
            f"Tune on more rows before you use a model: the {tuning_rows} favour the old model, "
            f"but {result}, whereas adapting reaches "
            f"{study.design.target.show(scores.scores[best])}.",
            f"The best way on the other held-out rows is “{winner}”. The old model is the one that "
            "is saved, and its intervals may be too narrow.",
        )
    model = f"model of the training rows ({student_text(study.choice)})"
    start = f"The {model} is kept" if but else f"Keep the {model}"
    return (
        f"{start}: {result}{but}.",
        f"On the {tuning_rows}, no way of adapting it is clearly better.",
    )


def adapted(study: Study, shift: Shift, tuning_rows: str, result: str, but: str) -> tuple[str, str]:
    change, target = shift.scores.compare(OLD_MODEL, TEAM), study.design.target
    old_score = target.show(shift.scores.scores[OLD_MODEL])
    result += f" (the old model's {target.score_name} is {old_score})"
    if shift.tested and change.gain <= 0 and not but:
        return (
            "Tune on more rows, or on none: the results do not confirm the model that was adapted "
            f"on the {tuning_rows}, as {result}.",
            "The tuning rows favoured adapting, so that model is the one that is saved. They may "
            "not be like the rest.",
        )
    if but:
        sentence = f"The model is adapted on the {tuning_rows}, and {result}{but}."
    elif shift.tested and change.gain <= change.margin:
        doubt = "those rows do not confirm that the gain is more than chance"
        sentence = f"Use the model adapted on the {tuning_rows}: {result}, but {doubt}."
    else:
        sentence = f"Use the model adapted on the {tuning_rows}: {result}."
    reason = _credit(study, shift)
    if not beats_the_mean(study):
        reason += " On the training rows, no model clearly beats the mean."
    return sentence, reason


def _credit(study: Study, shift: Shift) -> str:
    """What does the work of adapting."""
    scores, candidates, target = shift.scores, shift.race.candidates, study.design.target
    if "offset" in candidates:
        offset = shift.place("offset")
        if (
            scores.compare(OLD_MODEL, offset).gain
            >= OFFSET_SHARE * scores.compare(OLD_MODEL, TEAM).gain
        ):
            size = ""
            if target.score_follows_from_risk:  # the offset is then in the target's units
                size = f" of {number(float(np.ravel(candidates['offset'].offset)[0]))}"
            return (
                "An offset does most of the work, not distilling: the level has moved, and adding "
                f"an offset{size} to the old predictions gives "
                f"{target.show(scores.scores[offset])}."
            )

    def best_of(names: list[str]) -> str:
        return min(names, key=lambda name: scores.risk[shift.place(name)])

    rival = best_of([name for name in candidates if name not in DISTILLED_CANDIDATES])
    distilled = best_of([name for name in candidates if name in DISTILLED_CANDIDATES])
    if not scores.compare(shift.place(rival), shift.place(distilled)).clear:
        return (
            "Distilling is not clearly better than the best simpler way "
            f"({_candidate_name(rival)})."
        )
    if unseen := unseen_columns(study.design):
        return (
            "Distilling seems to do the work, but that does not count, because most scored rows "
            f"have a label in {listing(list(unseen))} that training has never seen."
        )
    return "Distilling does the work: it clearly beats every way of adapting without it."


def race(shift: Shift) -> str:
    sentences = ["Each way of adapting is fitted on some tuning rows and scored on the rest."]
    if shift.adapts:
        members = "; ".join(map(_candidate_name, shift.race.team))
        sentences.append(f"The recommended model averages the three that did best: {members}.")
    if shift.redrawn and shift.redrawn["unchanged"]:
        left = {
            name: percent(risk / shift.redrawn["unchanged"]) for name, risk in shift.redrawn.items()
        }
        sentences.append(
            f"Over {REDRAWS} other choices of tuning rows, the race's winner leaves "
            f"{left['recommended']} of the old model's squared error. A new λ and ξ leave "
            f"{left['distilled']}, and a new λ alone {left['ridge']}."
        )
    return " ".join(sentences)
