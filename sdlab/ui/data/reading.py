"""The controls for how a file is read."""

import streamlit as st

from sdlab.tables import Parts, list_parts
from sdlab.ui.data.controls import Controls
from sdlab.ui.data.session import Stage, Upload, remember

_MENUS = {
    "separator": ("auto", "comma", "semicolon", "tab", "pipe", "space"),
    "decimal": ("auto", "point", "comma"),
}


def reading_choices(controls: Controls, file: Upload, step: str, stage: Stage) -> None:
    """`step` names the file among the session's steps."""
    settings = controls.settings
    part_choices(controls, file, step, stage)
    st.text_input(
        **controls.setting(
            "missing",
            "; ".join(settings.missing),
            lambda text: text.replace(", ", ";").split(";"),
            placeholder="such as -200",
            help="Your own marks for no value, separated by semicolons. The usual ones are known.",
        )
    )
    for name, usual in _MENUS.items():
        shown = getattr(settings, name) or "auto"
        options = list(dict.fromkeys([*usual, shown]))
        widget = controls.setting(name, shown, _unless_automatic, options=options)
        st.selectbox(accept_new_options=name == "separator", **widget)
    for name in ("header", "encoding"):
        shown = getattr(settings, name) or ""
        widget = controls.setting(name, shown, lambda text: _unless_automatic(text.strip()))
        st.text_input(placeholder="auto", **widget)


def part_choices(
    controls: Controls, file: Upload, step: str, stage: Stage, prefix: str = ""
) -> None:
    """The member and the sheet, where there are several. `prefix` starts their settings' names."""

    def choose(part: str, choices: tuple[str, ...], default: str | None) -> None:
        def changes(chosen: str | None) -> dict[str, str | None]:
            return {f"{prefix}sheet": None, prefix + part: None if chosen == default else chosen}

        if len(choices) > 1:
            shown = getattr(controls.settings, prefix + part) or default
            st.selectbox(
                part.capitalize(),
                index=0 if shown else None,
                help=f"Which {part} of the file holds the table.",
                **controls.widget(prefix + part, shown, changes, options=choices),
            )

    parts = _parts(file, step, stage)
    choose("member", parts.members, parts.member)
    if member := getattr(controls.settings, f"{prefix}member"):
        key = (file, member)
        parts = remember(
            f"sheets of {step}", key, lambda: list_parts(file.content, file.name, member), stage
        )
    choose("sheet", parts.sheets, parts.sheet)


def has_parts(file: Upload) -> bool:
    parts = _parts(file, "table", Stage.TABLE)
    return max(len(parts.members), len(parts.sheets)) > 1


def _parts(file: Upload, step: str, stage: Stage) -> Parts:
    return remember(f"members of {step}", file, lambda: list_parts(file.content, file.name), stage)


def _unless_automatic(text: str | None) -> str | None:
    return None if text in ("", "auto") else text
