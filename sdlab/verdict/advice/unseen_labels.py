"""Leave out columns whose labels are mostly new to the fits that score them."""

from sdlab.study.judgement import win_is_withdrawn
from sdlab.study.measuring.unseen import unseen_columns
from sdlab.study.preparing.columns import column_names
from sdlab.tables.notes import listing
from sdlab.verdict.advice.advice import Advice, Case, Outcome, effect

GAIN = 0.05


def advise(case: Case) -> Advice | None:
    trials = case.trials
    if not (unseen := list(unseen_columns(trials.fit.design))):
        return None
    table, settings = trials.tables.main, trials.settings
    changes = {"drop": [*column_names(table, settings.drop), *unseen]}
    change = trials.compare(changes)
    if change is None:
        return None
    settles_a_win = win_is_withdrawn(case.study) and change.in_units.gain >= 0
    outcome = Outcome.HELPS if settles_a_win else Outcome.of(change, GAIN)
    if not case.record(f"leaving out {listing(unseen)}", changes, change, outcome):
        return None
    text = (
        f"In {listing(unseen)}, most scored rows have a label that their fit has never seen. "
        f"Leaving {'that column' if len(unseen) == 1 else 'those columns'} out "
        f"{effect(case, change)}."
    )
    objection = f"it does better without {listing(unseen, 2)}"
    return Advice(text, changes, "Leave out new labels", objection)
