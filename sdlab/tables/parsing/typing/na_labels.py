"""NA as a label: among codes such as EU and APAC it is North America, or Namibia."""

from sdlab.tables.notes import ColumnNote, Note, listing, quote
from sdlab.tables.parsing.storing.store import Store
from sdlab.tables.text import matches

_ANSWERS = {"TRUE", "FALSE", "YES", "PASS", "FAIL", "POS", "NEG", "MALE", "HIGH", "LOW"}
_PLACES = {"EU", "EMEA", "APAC", "LATAM", "ASIA", "AF", "SA", "OC", "US", "ZA"}


def na_among_codes(store: Store, column: int, name: str) -> Note | None:
    """What to tell the user, if the column has NA and its other words are all short codes."""
    if not any(column in block.na for block in store.blocks):
        return None
    codes: set[str] = set()
    for _, _, words in store.words(column):
        if not matches(words["text"], "^[A-Z]{2,5}$").all():
            return None
        codes.update(words["text"].to_pylist())
    if not codes or codes & _ANSWERS or store.has_numbers(column):
        return None
    text = f'In {quote(name)}, "NA" is read as a label like {listing(sorted(codes), 3)}. '
    text += "If it means missing, add it to the missing values."
    return ColumnNote(text, warning=not codes & _PLACES, settings=("missing",), topic="NA")
