"""A study's notes and sentences on the page."""

from collections.abc import Iterable

import streamlit as st

from sdlab.tables import Note
from sdlab.ui.frame import shell
from sdlab.wording import unbroken


def show_notes(notes: Iterable[Note]) -> None:
    """Warnings each in a box, then the rest in small print."""
    texts = {note: shell.message(note) for note in notes}
    for note, text in texts.items():
        if note.warning:
            st.warning(text, icon=":material/warning:")
    if plain := [text for note, text in texts.items() if not note.warning]:
        st.caption("  \n".join(plain))


def say_if_second_file_fails(fault: Note | None) -> None:
    if fault:
        without = "Until that is mended, everything here is without the second table."
        st.error(f"{shell.message(fault)} {without}", icon=":material/error:")


def inert(sentence: str) -> str:
    """Sentences quote the user's names, which must not be taken for Markdown."""
    return unbroken(shell.text(sentence).replace("\\=", "="))
