"""Leave out columns whose labels are mostly new to the fits that score them."""

from sdlab.study.columns import column_names
from sdlab.study.judgement import win_is_withdrawn
from sdlab.study.unseen import unseen_columns
from sdlab.tables.notes import listing
from sdlab.verdict.advice.advice import Advice, Case, effect

GAIN = 0.05


def advise(case: Case) -> Advice | None:
    trials = case.trials
    if not (unseen := list(unseen_columns(trials.fit.design))):
        return None
    table, settings = trials.tables.main, trials.settings
    changes = {"drop": [*column_names(table, settings.drop), *unseen]}
    # A column that is listed as a category would stay in, whatever is dropped.
    categories = column_names(table, settings.categories)
    if set(categories) & set(unseen):
        changes["categories"] = [name for name in categories if name not in unseen]
    change = trials.compare(changes)
    if change is None:
        return None
    settles_a_win = win_is_withdrawn(case.study) and change.in_units.gain >= 0
    if not (change.helps(GAIN) or settles_a_win):
        return None
    text = (
        f"In {listing(unseen)}, most scored rows have a label that their fit has never seen. "
        f"Leaving {'that column' if len(unseen) == 1 else 'those columns'} out "
        f"{effect(case, change)}."
    )
    objection = f"it does better without {listing(unseen, 2)}"
    return Advice(text, changes, "Leave out new labels", objection)
