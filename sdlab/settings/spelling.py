"""Settings as they are typed: as flags, as keywords, and as whole commands and calls.

A user's text enters a command only through `shlex.quote`, and Python only through `repr`.
"""

import shlex
from collections.abc import Mapping
from typing import Any

from sdlab.errors import as_flag
from sdlab.settings.fields import DEFAULTS, SETTINGS, Settings


def as_control(setting: str) -> str:
    """Where the data page has that setting, such as "Features › Leave out", if it has it."""
    about = SETTINGS.get(setting)
    if about is None or not about.control:
        return ""
    return f"{about.box} › {about.control}" if about.box else about.control


def flags(changes: Mapping[str, Any]) -> str:
    """Such as `--group site --log-target`. A setting at its default has no flag."""
    words = []
    for name, given in changes.items():
        if given == DEFAULTS[name]:
            continue
        if given is True:
            words.append(as_flag(name))
            continue
        kind = SETTINGS[name].kind
        typed = _printable(kind.typed(kind.tidy(given)))
        joint = "=" if typed.startswith("-") else " "  # or the value would pass for a flag
        words.append(as_flag(name) + joint + shlex.quote(typed))
    return " ".join(words)


def change_of_flags(changes: Mapping[str, Any]) -> str:
    """What to type to make these changes, such as `--time year, in place of --ordered`."""
    removed = [as_flag(name) for name, value in changes.items() if value == DEFAULTS[name]]
    if removed:
        return f"{flags(changes)}    (in place of {' and '.join(removed)})"
    return flags(changes)


def keywords(changes: Mapping[str, Any]) -> list[str]:
    """Such as `group='site'`, from plain data."""
    return [f"{name}={value!r}" for name, value in changes.items()]


def change_of_keywords(changes: Mapping[str, Any]) -> str:
    return ", ".join(keywords(changes))


def command(file: str, settings: Settings) -> str:
    path = shlex.quote(f"./{file}" if file.startswith("-") else file)
    return f"sdlab tune {path} {flags(settings.given())}".rstrip()


def python_call(file: str, settings: Settings) -> str:
    arguments = "".join(f"    {each},\n" for each in [repr(file), *keywords(settings.to_dict())])
    return f"import sdlab\n\nresult = sdlab.tune(\n{arguments})\nmodel = result.model\n"


def _printable(text: str) -> str:
    """A terminal would obey an escape code. Names match whatever their spaces are."""
    return "".join(char if char.isprintable() or char == "\t" else " " for char in text)
