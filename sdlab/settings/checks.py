"""What can be refused about settings before any table is read."""

from collections.abc import Mapping, Sequence
from typing import Any

from sdlab.errors import InputError
from sdlab.models.registry import KINDS, kind_implied_by

PENALTY_LIMITS = (1e-30, 1e30)
MOST_PENALTIES = 2000
FEWEST_TUNING_ROWS = 5
FEWEST_TRAINING_ROWS = 3

Given = Mapping[str, Any]


def check(given: Given, schemes: Sequence[str]) -> None:
    """`given` are the settings that are not at their defaults. `schemes` are some of them."""
    _check_validation(given, schemes)
    _check_held_out_rows(given)
    _check_model(given)
    _check_penalties(given)


def _check_validation(given: Given, schemes: Sequence[str]) -> None:
    if len(schemes) > 1:
        raise InputError("Two ways to validate are not allowed together. Choose one.", *schemes)
    if schemes and "method" in given and "independent" not in given:
        raise InputError(
            "GCV takes the rows as independent, so it cannot be combined with groups or time. "
            "Estimate the curve by validation.",
            "method",
        )
    if "trend" in given and "time" not in given:
        raise InputError("A trend needs a column of times. Name that column.", "time")


def _check_held_out_rows(given: Given) -> None:
    if "test_file" in given:
        if needless := [name for name in ("holdout", "split") if name in given]:
            raise InputError(
                "The second table gives the held-out rows, so hold out none of the first.",
                *needless,
            )
    elif "test_sheet" in given or "test_member" in given:
        raise InputError("There is no second table to take that part of. Give one.", "test_file")
    if "holdout" in given and not 0 < given["holdout"] < 1:
        raise InputError("The share held out lies between 0 and 1, such as 0.3.", "holdout")
    if "tune_rows" in given and given["tune_rows"] < FEWEST_TUNING_ROWS:
        raise InputError(
            f"Tuning needs at least {FEWEST_TUNING_ROWS} rows. Ask for more.", "tune_rows"
        )
    if "seed" in given and not 0 <= given["seed"] < 2**32:
        raise InputError(f"The seed must be a whole number from 0 to {2**32 - 1}.", "seed")


def _check_model(given: Given) -> None:
    if "subsample" in given and given["subsample"] < FEWEST_TRAINING_ROWS:
        raise InputError(f"A subsample needs at least {FEWEST_TRAINING_ROWS} rows.", "subsample")
    chosen = given.get("model") or kind_implied_by(given)
    for name, kind in KINDS.items():
        if kind.setting and kind.setting in given and kind.setting != KINDS[chosen].setting:
            raise InputError(
                f"The setting {kind.setting} belongs to the model {name}, and not to {chosen}. "
                "Leave one out.",
                kind.setting,
                "model",
            )


def _check_penalties(given: Given) -> None:
    low, high = PENALTY_LIMITS
    for name in given.keys() & {"lam", "lambdas", "lambda_range"}:
        penalties = [given[name]] if name == "lam" else given[name]
        if not all(low <= lam <= high for lam in penalties):
            raise InputError(f"Each λ must be a positive number from {low:g} to {high:g}.", name)
    if "lambdas" in given and not 1 <= len(given["lambdas"]) <= MOST_PENALTIES:
        raise InputError(f"Give from 1 to {MOST_PENALTIES:,} penalties.", "lambdas")
    if "lambda_range" in given:
        ends = given["lambda_range"]
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(
                "A range of λ has a low end and a higher end. Give those two.", "lambda_range"
            )
        if "lambdas" in given:
            raise InputError("Give the penalties or their range.", "lambdas", "lambda_range")
