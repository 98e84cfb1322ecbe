"""Sentences on the changes that were tried, and on how each came out."""

from sdlab.verdict.advice import Attempt, Outcome
from sdlab.wording import capitalised, joined, percent

_REMARKS = {
    Outcome.HELPS: "That clearly helps.",
    Outcome.COULD_BE_CHANCE: "That is {gain} less squared error, but it could be chance.",
    Outcome.ONLY_ON_A_SAMPLE: "Ridge on all the rows does better still.",
    Outcome.TOO_LITTLE: "That is too little to advise.",
    Outcome.NO_BETTER: "That is no better.",
}


def in_full(attempts: list[Attempt]) -> str:
    return " ".join(map(_sentences, attempts))


def without_advice(attempts: list[Attempt]) -> str:
    """A near miss is given with its figures, and the other trials by name."""
    if not attempts:
        return ""
    sentences = ["There is no advice."]
    sentences += [_sentences(each) for each in attempts if each.is_near_miss]
    for outcome, start in (
        (Outcome.ONLY_ON_A_SAMPLE, "Ridge on all the rows beat a sample's model with"),
        (Outcome.TOO_LITTLE, "Too little was gained by"),
        (Outcome.NO_BETTER, "Nothing was gained by"),
    ):
        if names := [each.what for each in attempts if each.outcome is outcome]:
            sentences.append(f"{start} {joined(names, 'or')}.")
    return " ".join(sentences)


def _sentences(attempt: Attempt) -> str:
    remark = _REMARKS[attempt.outcome].format(gain=percent(attempt.gain))
    return f"{capitalised(attempt.what)} {attempt.effect}. {remark}"
