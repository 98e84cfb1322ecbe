"""The names that a lesson's texts may quote, and the mistakes that would show as typed."""

import re
from collections.abc import Collection

NAME = re.compile(r"\{\{\s*(\w+)\s*\}\}")
"""Single braces are left to LaTeX."""
SINGLE_QUOTES = "Put a text with LaTeX in single quotes, as in '$\\beta$'."

_FORMULA = re.compile(r"(?<!\\)(\$\$?).+?(?<!\\)\1", re.DOTALL)
_CODE = re.compile(r"`[^`]*`")
_BRACED = re.compile(r"\{+\s*([\w -]+?)\s*\}+|\{\{+\w*|\w*\}\}+")
_ESCAPES = {"\b": "b", "\f": "f", "\r": "r", "\t": "t", "\n": "n"}


def check_names(field: str, text: str, chart: str, names: Collection[str]) -> None:
    """Raises a ValueError that names the field and the remedy."""
    known = f"Use one of: {', '.join(names)}."
    for found in NAME.finditer(text):
        if field == "title":
            raise ValueError(f"title has {found[0]}, but a title is fixed. Move that to setting.")
        if found[1] not in names:
            raise ValueError(
                f"{field} has {found[0]}, which the chart “{chart}” does not compute. {known}"
            )
    if typed := _misspelt_name(_CODE.sub("", NAME.sub("0", text)), names):
        raise ValueError(
            f"{field} has {typed}, which would be shown as it is typed. A name needs two braces on "
            f"each side, and no hyphen or space. {known}"
        )


def _misspelt_name(text: str, names: Collection[str]) -> str | None:
    """Braces are usual in a formula, so there only a known name in doubled braces counts."""
    for part, is_formula in ((_FORMULA.sub("", text), False), (text, True)):
        for found in _BRACED.finditer(part):
            is_known = re.sub("[ -]", "_", found[1] or "") in names
            is_doubled = "{{" in found[0] or (not is_formula and "}}" in found[0])
            if (is_known and is_doubled) or (not is_formula and (is_known or is_doubled)):
                return found[0]
    return None


def check_backslashes(field: str, text: str, source: str) -> None:
    """In TOML's double quotes, the start of a command such as \\beta is read as one character."""
    for formula in _FORMULA.finditer(text):
        for character, rest in re.findall(r"([\b\f\r\t\n])([A-Za-z]+)", formula[0]):
            command = f"\\{_ESCAPES[character]}{rest}"
            if re.search(rf"(?<!\\){re.escape(command)}", source):
                raise ValueError(
                    f"{field} has {command} in double quotes, where it is read as “{rest}”. "
                    f"{SINGLE_QUOTES}"
                )
