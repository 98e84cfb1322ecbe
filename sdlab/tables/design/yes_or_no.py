"""The usual spellings of yes and no, which a second file may write in another way than training."""

from collections.abc import Sequence

_SPELLINGS = (("true", "false"), ("yes", "no"), ("y", "n"), ("t", "f"), ("1", "0"))
MEANINGS = {word: float(word == yes) for yes, no in _SPELLINGS for word in (yes, no)}
"""1 for yes and 0 for no, by the word in lower case."""


def are_yes_and_no(keys: Sequence[str]) -> bool:
    """Whether these labels are one such pair, or its yes alone."""
    words = sorted(key.lower() for key in keys)
    return any(words in (sorted(pair), [pair[0]]) for pair in _SPELLINGS)
