"""What every page starts with: navigation, the look, and a net under its errors."""

import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import streamlit as st

from sdlab.errors import InputError, Message, worded
from sdlab.resources import ASSETS, DASHBOARD
from sdlab.settings.spelling import as_control
from sdlab.ui.frame import components
from sdlab.ui.server import prepare_process

PAGES = {
    "home": "Home",
    "theory": "Theory",
    "heatmaps": "Heatmaps",
    "data": "Your data",
    "classroom": "Classroom",
    "extensions": "Extensions",
    "paper": "The paper",
}


def script(name: str) -> Path:
    return DASHBOARD / "pages" / f"{name}.py"


def route() -> None:
    """Run the page that the URL names."""
    st.session_state["routed"] = st.session_state["pages declared"] = True
    _navigation().run()


def _navigation() -> st.Page:
    pages = [
        st.Page(script(name), title=title, url_path=name, default=name == "home")
        for name, title in PAGES.items()
    ]
    return st.navigation(pages, position="top")


def link(
    page: str, label: str, query: Mapping[str, str], icon: str = ":material/arrow_forward:"
) -> None:
    st.page_link(script(page), label=label, icon=icon, query_params=query)


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def styles(*names: str) -> None:
    st.html(f"<style>{''.join(map(asset, names))}</style>")


def text(words: str) -> str:
    """A user's words, inert in Markdown: no image, link, formula, emoji or colour."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(words.split()))
    # Links, emoji and icons are found after unescaping, so a zero-width space must break them.
    return re.sub(r"(\\[:@]|(?i:www)(?=\\\.))", "\\1\u200b", escaped)


def message(said: Message) -> str:
    """An error or a note, inert in Markdown, which names the controls that its remedy needs."""
    return text(worded(said, as_control))


@contextmanager
def messages() -> Iterator[None]:
    """Show a failure as a message in place, and let the rest of the page go on."""
    try:
        yield
    except InputError as error:
        st.error(message(error), icon=":material/error:")
    except Exception as error:
        logging.getLogger("sdlab").exception("A page failed")
        cause = "ran out of memory" if isinstance(error, MemoryError) else "failed unexpectedly"
        st.error(
            f"This computation {cause}. Your settings are kept: move a control to try again. "
            "The server's log has the details.",
            icon=":material/error:",
        )


@contextmanager
def page(name: str) -> Iterator[None]:
    st.set_page_config(f"{PAGES[name]} · sdlab", page_icon=asset("icon.svg"), layout="wide")
    # A deep link to a fresh server runs the page without app.py, and gives its widgets other
    # identities than they get later. Declaring the pages sends the next run through app.py.
    if not st.session_state.pop("pages declared", False):
        _navigation()
    if not st.session_state.get("routed"):
        st.session_state["routed"] = True
        st.rerun()
    prepare_process()
    st.logo(asset("logo.svg"))
    styles("style.css", "widgets.css")
    components.load_scripts()
    st.session_state["previous page"] = st.session_state.get("current page")
    st.session_state["current page"] = name
    with messages():
        yield
