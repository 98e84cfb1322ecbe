"""Which rows train the model, which tune it for new conditions, and which score it."""

from sdlab.errors import InputError
from sdlab.settings import Settings
from sdlab.settings.checks import FEWEST_TRAINING_ROWS, FEWEST_TUNING_ROWS
from sdlab.study.preparing.rows import Rows
from sdlab.tables import Note
from sdlab.tables.notes import counted


def hold_out(rows: Rows, settings: Settings, notes: list[Note]) -> tuple[Rows, Rows | None]:
    """The training rows, and the rows of the same table that are held out."""
    train, own_test_rows = rows, rows.table.test_rows
    if settings.train_share is not None:
        count = int(settings.train_share * len(rows) + 1e-9)  # 0.29 × 100 is 28.999…
        if not FEWEST_TRAINING_ROWS <= count < len(rows):
            raise InputError(
                f"That split of {len(rows):,} rows leaves {count:,} to train on. At least "
                f"{FEWEST_TRAINING_ROWS} must train and 1 be held out: change the share held out.",
                "holdout",
            )
        seed = None if settings.split == "last" else settings.seed
        train = rows.take(rows.scheme.training_rows(rows.keys, count, seed))
        if words := rows.scheme.held_out_words:
            notes.append(Note(f"{words}: {len(rows) - len(train):,} rows."))
    elif own_test_rows is not None:
        train = rows.take(~own_test_rows[rows.index])
        if settings.test_file is not None:
            text = (
                f"The file's own {len(rows) - len(train):,} test rows are not used: they never "
                "train, and the second table takes their place."
            )
            notes.append(Note(text))
    held_out = rows.without(train) if len(train) < len(rows) else None

    if settings.subsample is not None and settings.subsample < len(train):
        train = train.sample(settings.subsample, settings.seed)
        notes.append(Note(f"Trained on a random subsample of {len(train):,} rows.", warning=True))
    _check_training(train)
    return train, held_out


def _check_training(train: Rows) -> None:
    if len(train) < FEWEST_TRAINING_ROWS:
        raise InputError(
            f"Only {counted(len(train), 'row')} can train, and {FEWEST_TRAINING_ROWS} are needed. "
            "Hold out fewer, or fill in the groups, times or weights that are missing."
        )
    scheme = train.scheme
    if not scheme.can_validate(train.keys):
        raise InputError(
            f"Validation by {scheme.label} needs at least two {scheme.key_name}s among the "
            "training rows, and there is one. Hold out fewer rows, or choose another column.",
            scheme.name,
        )


def divide_held_out(
    held: Rows | None, settings: Settings, notes: list[Note]
) -> tuple[Rows | None, Rows | None]:
    """The held-out rows that tune, and those that score."""
    wanted = settings.tune_rows
    if not wanted:
        return None, held
    if held is None:
        raise InputError(
            "Rows for tuning come from the held-out rows. Hold some out, or give a second table.",
            "holdout",
            "test_file",
        )
    if len(held) < FEWEST_TUNING_ROWS:
        raise InputError(
            f"Tuning needs at least {FEWEST_TUNING_ROWS} rows, and {len(held):,} are held out. "
            "Hold out more.",
            "holdout",
        )
    tune = held.for_tuning(wanted, settings.seed)
    if len(tune) < FEWEST_TUNING_ROWS:
        tune = _enough_whole_units(held, wanted, settings.seed)

    if len(held) < wanted:
        notes.append(Note(f"Only {len(tune):,} rows are held out, so all tune.", warning=True))
    elif len(tune) != wanted:
        text = f"{len(tune):,} rows tune, not {wanted:,}, so that {held.scheme.together_words}."
        notes.append(Note(text))
    if not tune.scheme.can_validate(tune.keys):
        text = (
            f"The tuning rows all have the same {tune.scheme.key_name}, so the ways of adapting "
            "are compared on single rows, which flatters them. Tune on more rows."
        )
        notes.append(Note(text, warning=True, settings=("tune_rows",)))
    return tune, held.without(tune) if len(tune) < len(held) else None


def _enough_whole_units(held: Rows, wanted: int, seed: int) -> Rows:
    """For when the whole groups or times that come nearest to `wanted` rows are too few."""
    while len(tune := held.for_tuning(wanted, seed)) < FEWEST_TUNING_ROWS:
        wanted += max(1, wanted // 4)
    return tune
