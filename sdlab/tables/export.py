"""CSV that is safe to open in a spreadsheet."""

import re

import pandas as pd

# Spreadsheets skip leading blanks, and some take the full-width signs as well.
_FORMULA = re.compile(r"[\s\x00-\x1f\ufeff]*[-=+@＝＋－＠]|[\t\r\n]")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
# Where the list separator is a semicolon or tab, a new cell starts in the middle of ours.
_INNER_FORMULA = re.compile(r"""([;\t\r\n])(?=[\s"]*[-=+@＝＋－＠])""")


def safe_csv(frame: pd.DataFrame) -> str:
    """`frame` without its index. Text that would run as a formula gets a leading apostrophe."""
    columns = {
        position: column if column.dtype.kind in "biufmM" else column.astype(object).map(_inert)
        for position, (_, column) in enumerate(frame.reset_index(drop=True).items())
    }
    header = [_inert(str(name)) for name in frame.columns]
    return pd.DataFrame(columns).to_csv(index=False, header=header, lineterminator="\n")


def _inert(cell: object) -> object:
    if cell is None or pd.api.types.is_number(cell) or cell is pd.NA or cell is pd.NaT:
        return cell
    text = _INNER_FORMULA.sub(r"\1'", str(cell).replace("\r\n", "\n").replace("\r", "\n"))
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
