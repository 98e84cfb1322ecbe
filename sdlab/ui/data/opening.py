"""Choosing the table: an upload with its reading options, or an example."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from sdlab.analysis.examples import EXAMPLES, Example, example_table
from sdlab.analysis.prepared import Progress
from sdlab.analysis.study import PENALTY_LIMITS
from sdlab.models.registry import KINDS
from sdlab.tables import Parts, ReadOptions, Table, list_parts, read_table
from sdlab.ui.data.session import Upload, closed_by_visitor, remember, upload
from sdlab.ui.params import Choice, Flag, Number
from sdlab.ui.state import State
from sdlab.views.study import METHODS

EXAMPLE = Choice(
    "example",
    "diabetes",
    "Or try an example",
    "Shown while no file is open.",
    {name: example.label for name, example in EXAMPLES.items()},
)
MODEL = Choice(
    "model",
    "ridge",
    "Kind of model",
    "Each has a teacher, a student and one ξ.",
    {name: kind.label for name, kind in KINDS.items()},
)
METHOD = Choice(
    "method",
    "loo",
    "Estimate by",
    "How the curves are estimated from the training rows. The verdict always uses leave-one-out.",
    METHODS,
)
OWN_PENALTY = Number(
    "lam",
    1.0,
    "Your λ",
    "The penalty you would have used, from 1e-30 to 1e30: scikit-learn's alpha divided by the "
    "number of training rows, on standardised features.",
    PENALTY_LIMITS,
)
# In the link, which outlasts a reload as the session and its file do not.
OWN_FILE = Flag("upload", False)
PARAMS = (EXAMPLE, MODEL, METHOD, OWN_PENALTY, OWN_FILE)


@dataclass(frozen=True)
class OpenTable:
    table: Table
    options: ReadOptions
    example: Example | None
    token: str
    """Differs between tables, so that a choice made for one is not applied to another."""

    def widget(self, name: str) -> dict[str, Any]:
        """Arguments that make a widget keep its value for as long as this table is open."""
        return {"key": f"{name}_{self.token}", "persist_state": "session"}


def file_box() -> Upload | None:
    return upload(
        "Your table",
        "table",
        "CSV, TSV, text, Excel, Parquet, ARFF, libsvm, Stata, npy or npz, also in a zip or gz. "
        "It stays in this server's memory, where only you can see it.",
    )


def note_in_link(state: State, file: Upload | None) -> None:
    """Keep in the link whether its settings are for the visitor's own file."""
    if bool(file) != state["upload"] and (file or closed_by_visitor("table")):
        state.set(upload=bool(file))
        st.rerun()


def ask_for_closed_file(state: State, file: Upload | None) -> bool:
    """If the link's settings are for a file that is gone, say so in place of any result.

    An example's verdict under those settings would pass for the visitor's own.
    """
    if file or not state["upload"]:
        return False
    st.info(
        "**Your file was closed.** Upload it again in the sidebar.\n\n"
        "A file is forgotten when the page is reloaded or long offline, and a link never "
        "carries one. Your kind of model, method and λ are kept.",
        icon=":material/upload_file:",
    )
    st.button("Show an example instead", on_click=state.reset)
    return True


def missing_key(file: Upload) -> str:
    """The session key of this file's "Missing values" box."""
    return f"missing_{file.id}"


def _parts(file: Upload, step: str) -> Parts:
    return remember(f"members of {step}", file, lambda: list_parts(file.content, file.name))


def part_choice(file: Upload, step: str) -> tuple[str | None, str | None]:
    """The sheet and the member, where there are several. None leaves the choice to the reader."""

    def choose(name: str, choices: tuple[str, ...], default: str | None) -> str | None:
        if len(choices) < 2:
            return None
        chosen = st.selectbox(
            name.capitalize(),
            choices,
            choices.index(default) if default in choices else None,
            help=f"Which {name} of the file holds the table.",
            key=f"{name}_{file.id}",
            persist_state="session",
        )
        return None if chosen == default else chosen

    parts = _parts(file, step)
    if member := choose("member", parts.members, parts.member):
        key = (file, member)
        parts = remember(
            f"sheets of {step}", key, lambda: list_parts(file.content, file.name, member)
        )
    return choose("sheet", parts.sheets, parts.sheet), member


def reading_options(file: Upload, step: str = "table") -> ReadOptions:
    """Draw the reading options. Error messages refer to them by these labels."""

    def widget(name: str) -> dict[str, Any]:
        return {"key": f"{name}_{file.id}", "persist_state": "session"}

    sheet, member = part_choice(file, step)
    missing = st.text_input(
        "Missing values",
        placeholder="such as -200",
        help="Your own marks for no value, separated by semicolons. The usual ones are known.",
        **widget("missing"),
    )
    separator = st.selectbox(
        "Separator",
        ("auto", "comma", "semicolon", "tab", "pipe", "space"),
        accept_new_options=True,
        help="What stands between the columns. You can also type a character.",
        **widget("separator"),
    )
    decimal = st.selectbox(
        "Decimal", ("auto", "point", "comma"), help="1.5 or 1,5.", **widget("decimal")
    )
    header = st.text_input(
        "Header",
        placeholder="auto",
        help="The line that holds the names, or none.",
        **widget("header"),
    )
    encoding = st.text_input(
        "Encoding", placeholder="auto", help="Such as utf-8 or cp1252.", **widget("encoding")
    )
    marks = tuple(missing.replace(", ", ";").split(";"))
    return ReadOptions(encoding.strip(), separator, decimal, header.strip(), sheet, member, marks)


def has_parts(file: Upload) -> bool:
    parts = _parts(file, "table")
    return max(len(parts.members), len(parts.sheets)) > 1


def open_upload(file: Upload, options: ReadOptions, progress: Progress) -> OpenTable:
    def read() -> Table:
        return read_table(
            file.content, file.name, options, progress=lambda s: progress(s, "Reading")
        )

    table = remember("table", (file, options), read)
    return OpenTable(table, options, None, f"{file.id}_{abs(hash(table.names))}")


def open_example(state: State) -> OpenTable:
    state.select(EXAMPLE)
    name = state["example"]
    st.caption(EXAMPLES[name].about)
    return OpenTable(example_table(name), ReadOptions(), EXAMPLES[name], name)
