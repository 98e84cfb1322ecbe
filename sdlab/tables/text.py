"""Tidying of names and labels, so that what looks the same is the same."""

import difflib
import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.errors import InputError
from sdlab.tables.notes import listing, quote

# Full NFKC would turn 10² into 102, so only the full-width and half-width forms are mapped.
_PLAIN_FORMS = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFF01, 0xFFEF)}
_PLAIN_FORMS |= dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060\xad"), "")
_BLANKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")


def tidy(text: str) -> str:
    """`text` without padding, control characters, repeated spaces or variant letter forms."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_PLAIN_FORMS))
    return _BLANKS.sub(" ", _COLOUR_CODE.sub("", text)).strip()


def fold(text: str) -> str:
    """The key under which two spellings of a name or label are one."""
    key = tidy(text).casefold()
    return key[:-1] if key.endswith(".") and key[-2:-1].isalpha() else key


def matches(texts: pa.Array, pattern: str) -> np.ndarray:
    """Where `pattern` is found. Arrow compiles it at each call, which is slow for a few cells."""
    if len(texts) > 200:
        return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)
    search = re.compile(pattern, re.ASCII).search
    return np.array([search(text) is not None for text in texts.to_pylist()], bool)


def tidy_all(texts: pa.Array) -> pa.Array:
    """`tidy` for an array without nulls. Only unusual cells go through Python."""
    texts = pc.ascii_trim_whitespace(texts)
    unusual = matches(texts, r"[^ -~]|  ")
    if not unusual.any():
        return texts
    mended = [tidy(text) for text in texts.filter(unusual).to_pylist()]
    return pc.replace_with_mask(texts, unusual, pa.array(mended, pa.string()))


def fold_all(tidied: pa.Array) -> pa.Array:
    """`fold` for the result of `tidy_all`."""
    unusual = pc.or_(pc.invert(pc.string_is_ascii(tidied)), pc.ends_with(tidied, "."))
    keys = [fold(text) for text in tidied.filter(unusual).to_pylist()]
    return pc.replace_with_mask(pc.ascii_lower(tidied), unusual, pa.array(keys, pa.string()))


def unique_names(names: Sequence[str]) -> list[str]:
    """Tidy names, with column_3 for a blank third one and a_2 for the second "a"."""
    given = [tidy(name) for name in names]
    taken = set(given)
    copies: dict[str, int] = {}
    result = []
    for position, name in enumerate(given, 1):
        if not name or name in copies:
            stem = name or f"column_{position}"
            name = stem
            while name in taken:
                copies[stem] = copies.get(stem, 1) + 1
                name = f"{stem}_{copies[stem]}"
            taken.add(name)
        copies.setdefault(name, 1)
        result.append(name)
    return result


def column_label(label: object) -> str:
    """The name of a frame's column, whose label may also be a number or a tuple."""
    if isinstance(label, tuple):
        label = tuple(part.item() if isinstance(part, np.generic) else part for part in label)
    return str(label)


def index_label(index: pd.Index) -> str:
    return "index" if index.name is None else column_label(index.name)


def choose(wanted: str, choices: Sequence[str], thing: str, *settings: str) -> str:
    """The one of `choices` that `wanted` names, allowing for letter case and padding."""
    if wanted in choices:
        return wanted
    key = fold(wanted)
    alike = [choice for choice in choices if fold(choice) == key]
    if len(alike) == 1:
        return alike[0]
    keys = {fold(choice): choice for choice in choices}
    close = alike or [keys[near] for near in difflib.get_close_matches(key, keys)]
    close = close or [choice for near, choice in keys.items() if key and key in near]
    advice = f"Did you mean {listing(close)}?" if close else f"There are {listing(choices, 12)}."
    text = f"There is no {thing} named {quote(wanted)}. {advice}"
    if settings:
        text += f" Choose the {thing} by its name."
    raise InputError(text, *settings)
