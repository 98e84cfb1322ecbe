"""Whole numbers with more digits than a float holds, such as identifiers and nanosecond times.

As a quantity, such a number is the nearest float. Its digits are kept beside that float, in an
array of bytes that is empty for every other cell, and tell labels, groups and times apart.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.tables.numerals import FIRST_INEXACT

_WHOLE = r"^[-−+]?(?:\d+(?:[.,]0*)?|\d{1,3}(?:[.,'’ ]\d{3}){5,})$"


def long_digits(cells: pa.Array, values: np.ndarray) -> np.ndarray | None:
    """The digits of the long whole numbers among `cells`, which were read as `values`."""
    at = np.flatnonzero(np.abs(values) >= FIRST_INEXACT)
    if not len(at):
        return None
    texts = cells.take(at).cast(pa.string())
    is_whole = pc.match_substring_regex(texts, _WHOLE)
    texts, at = texts.filter(is_whole), at[is_whole.to_numpy(zero_copy_only=False)]
    if not len(at):
        return None
    texts = pc.replace_substring_regex(texts, r"(\d{16})[.,]0*$", r"\1")
    texts = pc.ascii_ltrim(pc.replace_substring_regex(texts, r"\D", ""), "0")
    signs = pa.array(np.where(values[at] < 0, "-", ""))
    found = pc.binary_join_element_wise(signs, texts, "").to_numpy(False).astype(bytes)
    digits = np.zeros(len(values), found.dtype)
    digits[at] = found
    return digits


def exact_order(values: np.ndarray, digits: np.ndarray) -> np.ndarray:
    """Small numbers that put in order the cells which share one float."""
    at = np.flatnonzero((digits != b"") & ~np.isnan(values))
    pairs = zip(digits[at].tolist(), values[at].tolist(), strict=True)
    rounded_off = np.zeros(len(values), object)
    rounded_off[at] = [int(whole) - int(value) for whole, value in pairs]
    if np.abs(values[at]).max(initial=0) < FIRST_INEXACT**2:
        return rounded_off.astype(np.int64)
    return np.unique(rounded_off, return_inverse=True)[1]


def dense_ranks(values: np.ndarray, tie_breaks: np.ndarray) -> np.ndarray:
    """0 for the smallest value, 1 for the next different one, and so on. NaN stays NaN."""
    order = np.lexsort((tie_breaks, values))
    rises = (np.diff(values[order]) != 0) | (np.diff(tie_breaks[order]) != 0)
    ranks = np.zeros(len(values))
    ranks[order[1:]] = np.cumsum(rises)
    return np.where(np.isnan(values), np.nan, ranks)
