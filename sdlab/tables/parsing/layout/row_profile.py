"""A row's cells, sorted into numbers and words, to tell data from names and remarks."""

import re
from collections.abc import Sequence

from sdlab.tables.formats.contents import Record
from sdlab.tables.numerals import FLAGGED_GAP, MISSING_NUMBER, is_sign, parse_flagged, parse_numeral
from sdlab.tables.text import fold, tidy

_PLAIN = re.compile(r"-?[0-9]{1,30}(\.[0-9]*)?")
_COLUMNS_LOOKED_AT = 40  # at each end of a wide table


class RowProfile:
    def __init__(self, record: Record, missing: Sequence[str]) -> None:
        self.line, self.cells, self.height = record
        self.filled = [at for at, cell in enumerate(self.cells) if cell.strip(" \t\0\x1a\xa0")]
        self.reach = self.filled[-1] + 1 if self.filled else 0
        self.numbers: dict[int, float] = {}
        self.words: dict[int, str] = {}
        gaps = MISSING_NUMBER | set(map(fold, missing))
        for at in {*self.filled[:_COLUMNS_LOOKED_AT], *self.filled[-_COLUMNS_LOOKED_AT:]}:
            if _PLAIN.fullmatch(self.cells[at]):
                self.numbers[at] = float(self.cells[at])
                continue
            text = tidy(self.cells[at])
            number = parse_numeral(text)
            # "2theta" and "1st" are names; "5 kg" is a measurement.
            if number and (not number.unit or is_sign(number.unit) or " " in text or number.mark):
                self.numbers[at] = number.value
            elif (flagged := parse_flagged(text)) and (flagged.mark or text[0].isdigit()):
                self.numbers[at] = flagged.value
            elif fold(text) not in gaps and not _is_flagged_gap(text):
                self.words[at] = text

    def tally(self, columns: Sequence[int]) -> tuple[int, int]:
        """How many numbers and how many words it has in these columns."""
        return len(self.numbers.keys() & columns), len(self.words.keys() & columns)

    def has_remark_from(self, width: int) -> bool:
        """Whether what follows its first `width` cells starts with a word or a footnote's mark."""
        first = next((at for at in self.filled if at >= width), None)
        return first is not None and (first in self.words or self.cells[first].strip() == "*")

    @property
    def text(self) -> str:
        return " ".join(tidy(self.cells[at]) for at in self.filled[:8])

    @property
    def is_comment(self) -> bool:
        return bool(re.match(r"\s*(#(?! of ).|```|//)", self.cells[0]))


def _is_flagged_gap(text: str) -> bool:
    """In a header's row of units, [m] is no gap."""
    return text.startswith((":", ".")) and bool(re.match(FLAGGED_GAP, text))
