"""Which table is open: an upload or an example. Each gets a workspace of its own."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

from sdlab.datasets.examples import EXAMPLES, Example, example_table
from sdlab.settings import Settings
from sdlab.settings.spelling import keywords
from sdlab.ui.data.controls import Controls
from sdlab.ui.data.link import asked_by_link, in_link
from sdlab.ui.data.session import (
    Stage,
    Upload,
    closed_by_visitor,
    empty_box,
    forget_steps,
    upload,
)
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State
from sdlab.workspace import Workspace
from sdlab.workspace.edits import edited

_OTHER_FILE_BOXES = ("second", "omega", "new", "model")


@dataclass(frozen=True)
class OpenTable:
    workspace: Workspace
    example: Example | None
    links: list[dict[str, Any]] = field(default_factory=list)
    """The values that the link has had while this table was open."""

    def controls(self, state: State) -> Controls:
        return Controls(self.workspace, lambda: state.set(**in_link(self.workspace.settings)))


def file_box() -> Upload | None:
    return upload(
        "Your table",
        "table",
        "CSV, TSV, text, Excel, Parquet, Arrow (Feather), JSON, JSON Lines, ARFF, libsvm, Stata, "
        "npy or npz, also in a zip or gz. "
        "It stays in this server's memory, where only you can see it.",
        Stage.TABLE,
    )


def open_table(state: State, file: Upload | None) -> OpenTable:
    """The table of the last run, with its workspace, unless the visitor has opened another."""
    opened: OpenTable | None = st.session_state.get("open table")
    source = file or Path(f"{state['example']}.csv")
    if opened is None or opened.workspace.source != source:
        opened = st.session_state["open table"] = _start_afresh(state, source, opened)
    elif state.from_link and _link_is_for(state, opened):  # the visitor has gone Back
        Controls(opened.workspace).change(asked_by_link(state, opened.workspace.settings))
    elif state.from_link:
        state.overrule(**in_link(opened.workspace.settings))
    return opened


def _link_is_for(state: State, opened: OpenTable) -> bool:
    """A link names its example, but no file. So Back may bring the link of an earlier file."""
    values = {name: state[name] for name in in_link(opened.workspace.settings)}
    return opened.example is not None or values in opened.links


def _start_afresh(state: State, source: Upload | Path, last: OpenTable | None) -> OpenTable:
    example, table, start = None, None, Settings()
    if isinstance(source, Path):
        example, table = EXAMPLES[state["example"]], example_table(state["example"])
        start = example.settings
    if last is None or (example and state.from_link):
        start = edited(start, asked_by_link(state, start))
    elif last.example and last.workspace.is_untouched and not example:
        # Until the visitor changes something, the settings of their link wait for their own file.
        waiting = last.workspace.settings
        start = edited(start, {name: getattr(waiting, name) for name in in_link(waiting)})
    if last and not state.from_link and state["zoom"]:
        state.drop("zoom")
    if last:
        forget_steps(Stage.STUDY)
        for key in _OTHER_FILE_BOXES:
            empty_box(key)
    workspace = Workspace(source, start, table=table, after=last.workspace if last else None)
    return OpenTable(workspace, example)


def note_in_link(state: State, opened: OpenTable) -> None:
    """Bring the link into line with the settings, and with whose table they are for."""
    values = in_link(opened.workspace.settings)
    if values not in opened.links:
        opened.links.append(dict(values))
    if opened.example is None or closed_by_visitor("table"):
        values["upload"] = opened.example is None
    if any(state[name] != value for name, value in values.items()):
        state.set(**values)
        st.rerun()


def was_closed(state: State, file: Upload | None) -> bool:
    """Whether the link's settings are for a file that is gone."""
    return bool(state["upload"]) and not file


def ask_for_closed_file(state: State) -> None:
    """In place of any result, since an example's verdict would pass for the visitor's own."""
    st.info(
        "**Your file was closed.** Upload it again in the sidebar.\n\n"
        "A file is forgotten when the page is reloaded or long offline, and a link never "
        "carries one. Your kind of model, method and λ are kept.",
        icon=":material/upload_file:",
    )

    def show_example() -> None:
        state.reset()
        del st.session_state["open table"]

    st.button("Show an example instead", on_click=show_example)


def say_if_example(opened: OpenTable) -> None:
    if opened.example:
        st.caption(
            f"**This is an example:** the table “{opened.example.label}”. Upload your own in the "
            "sidebar."
        )


def offer_last_settings(state: State, opened: OpenTable) -> None:
    if (offer := opened.workspace.offer) is None:
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(
            "This table has the same columns as one that you had open, with "
            f"{shell.text(', '.join(keywords(offer.to_dict())))}.",
            width="stretch",
        )
        st.button(
            "Use the last settings",
            on_click=opened.controls(state).edit,
            args=(opened.workspace.take_offer,),
        )
