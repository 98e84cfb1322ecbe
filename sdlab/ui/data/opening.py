"""Choosing the table: an upload with its reading options, or an example."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from sdlab.datasets.examples import EXAMPLES, Example, example_table
from sdlab.models.registry import KINDS
from sdlab.settings import SETTINGS, Settings
from sdlab.settings.checks import PENALTY_LIMITS
from sdlab.study.reading import read_main
from sdlab.study.runner import Runner
from sdlab.tables import Parts, ReadOptions, Table, list_parts
from sdlab.ui.data.session import Stage, Upload, closed_by_visitor, remember, upload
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
    "How the curves are estimated from the training rows. The verdict does not change with it.",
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

_TARGET_NAMES = ("y", "target")
_KEPT_FOR_EACH_TARGET = ("task", "log_target", "fit_view")


@dataclass(frozen=True)
class OpenTable:
    table: Table
    usual: Settings
    """What the controls start at."""
    example: Example | None
    token: str
    """Differs between tables, so that a choice made for one is not applied to another."""

    def widget(self, name: str) -> dict[str, Any]:
        """Arguments that make a widget keep its value for as long as this table is open."""
        if name in _KEPT_FOR_EACH_TARGET:
            target = st.session_state.get(self.widget("target")["key"])
            name += f"_{self.table.names.index(target)}" if target else "_"
        return {"key": f"{name}_{self.token}", "persist_state": "session"}

    @property
    def roles(self) -> dict[str, str]:
        """The roles that the user has given columns, in the Columns tab or by taking advice."""
        roles: dict[str, str] = st.session_state.setdefault(f"roles_{self.token}", {})
        return roles


def file_box() -> Upload | None:
    return upload(
        "Your table",
        "table",
        "CSV, TSV, text, Excel, Parquet, Arrow (Feather), JSON, JSON Lines, ARFF, libsvm, Stata, "
        "npy or npz, also in a zip or gz. "
        "It stays in this server's memory, where only you can see it.",
        Stage.TABLE,
    )


def note_in_link(state: State, file: Upload | None) -> None:
    """Keep in the link whether its settings are for the visitor's own file."""
    if bool(file) != state["upload"] and (file or closed_by_visitor("table")):
        state.set(upload=bool(file))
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
    st.button("Show an example instead", on_click=state.reset)


def missing_key(file: Upload) -> str:
    """The session key of this file's "Missing values" box."""
    return f"missing_{file.id}"


def _parts(file: Upload, step: str, stage: Stage) -> Parts:
    return remember(f"members of {step}", file, lambda: list_parts(file.content, file.name), stage)


def part_choice(file: Upload, step: str, stage: Stage) -> tuple[str | None, str | None]:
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

    parts = _parts(file, step, stage)
    if member := choose("member", parts.members, parts.member):
        key = (file, member)
        parts = remember(
            f"sheets of {step}", key, lambda: list_parts(file.content, file.name, member), stage
        )
    return choose("sheet", parts.sheets, parts.sheet), member


def reading_choices(
    file: Upload, step: str = "table", stage: Stage = Stage.TABLE
) -> dict[str, Any]:
    """Draws the reading options, and gives those that are not left to the reader."""

    def control(name: str, **others: Any) -> dict[str, Any]:
        about = {"label": SETTINGS[name].control, "help": SETTINGS[name].help}
        return about | {"key": f"{name}_{file.id}", "persist_state": "session"} | others

    sheet, member = part_choice(file, step, stage)
    help = "Your own marks for no value, separated by semicolons. The usual ones are known."
    missing = st.text_input(placeholder="such as -200", **control("missing", help=help))
    separators = ("auto", "comma", "semicolon", "tab", "pipe", "space")
    chosen = {
        "sheet": sheet,
        "member": member,
        "missing": missing.replace(", ", ";").split(";"),
        "separator": st.selectbox(
            options=separators, accept_new_options=True, **control("separator")
        ),
        "decimal": st.selectbox(options=("auto", "point", "comma"), **control("decimal")),
        "header": st.text_input(placeholder="auto", **control("header")).strip(),
        "encoding": st.text_input(placeholder="auto", **control("encoding")).strip(),
    }
    return {name: value for name, value in chosen.items() if value not in (None, "", "auto")}


def has_parts(file: Upload) -> bool:
    parts = _parts(file, "table", Stage.TABLE)
    return max(len(parts.members), len(parts.sheets)) > 1


def open_upload(file: Upload, options: ReadOptions, runner: Runner) -> OpenTable:
    """The target is left for the user to choose, unless the file names exactly one itself."""
    table = read_main(file.source, options, runner)
    named = [name for name in table.names if name.casefold() in _TARGET_NAMES]
    usual = Settings(target=named[0] if len(named) == 1 else None)
    return OpenTable(table, usual, None, f"{file.id}_{abs(hash(table.names))}")


def open_example(state: State) -> OpenTable:
    state.select(EXAMPLE)
    name = state["example"]
    st.caption(EXAMPLES[name].about)
    return OpenTable(example_table(name), EXAMPLES[name].settings, EXAMPLES[name], name)


def say_if_example(opened: OpenTable) -> None:
    if opened.example:
        st.caption(
            f"**This is an example:** the table “{opened.example.label}”. Upload your own in the "
            "sidebar."
        )
