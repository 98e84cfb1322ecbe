"""Settings as they are typed: as flags, as keywords, and as whole commands and calls.

A user's text enters a command only through `shell_word`, and Python only through `repr`.
"""

from collections.abc import Mapping
from pathlib import Path
from textwrap import indent
from typing import Any

from sdlab.errors import as_flag
from sdlab.settings.fields import DEFAULTS, SETTINGS, Settings
from sdlab.settings.quoting import shell_word
from sdlab.tables.formats.given_apart import GivenApart
from sdlab.tables.parsing.sources import InMemory, Source, is_frame

_ITS_FOLDER = "ITS_FOLDER"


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
        words.append(as_flag(name) + joint + shell_word(typed))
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


def command(source: Source, settings: Settings) -> str:
    """The command for a study of files. It is run in the folder that holds them."""
    name, settings = source.name, _told_apart(source, settings)
    path = shell_word(f"./{name}" if name.startswith("-") else name)
    return f"sdlab tune {path} {flags(settings.given())}".rstrip()


def python_call(source: Source, settings: Settings) -> str:
    """Code that repeats the study, in the folder that holds its files.

    Code cannot name a data frame of the user's, so a study of frames becomes a function of them.
    """
    content, settings = getattr(source, "content", None), _told_apart(source, settings)
    apart = list(content.values) if isinstance(content, GivenApart) else []
    objects = [*apart, *(name for name, value in settings.given().items() if is_frame(value))]
    plain = {name: value for name, value in settings.to_dict().items() if name not in objects}
    if "target" in objects:
        objects.remove("target")
        data = ["X", "y"]
    else:
        data = ["table"] if is_frame(source) else []
    by_name = [f"{name}={name}" for name in objects]
    arguments = [*(data or [repr(source.name)]), *keywords(plain), *by_name]
    frames = [*data, *objects]
    call = "sdlab.tune(\n" + "".join(f"    {each},\n" for each in arguments) + ")"
    if not frames:
        return f"import sdlab\n\nresult = {call}\nmodel = result.model\n"
    body = f'"""Give it the same data as before."""\nreturn {call}'
    return f"import sdlab\n\n\ndef tune_again({', '.join(frames)}):\n{indent(body, '    ')}\n"


def _told_apart(source: Source, settings: Settings) -> Settings:
    """Only a file's name is printed. Another file of the same name must not pass for the table."""
    namesakes = {
        name: InMemory(f"{_ITS_FOLDER}/{file.name}", b"")
        for name, file in settings.given().items()
        if isinstance(file, Source) and _is_namesake(file, source)
    }
    return settings.changed(**namesakes)


def _is_namesake(file: Source, source: Source) -> bool:
    if file.name != source.name or is_frame(file):
        return False
    if isinstance(file, Path) and isinstance(source, Path):
        return file.resolve() != source.resolve()
    return getattr(file, "content", None) != getattr(source, "content", None)


def _printable(text: str) -> str:
    """A terminal would obey an escape code. Names match whatever their spaces are."""
    return "".join(char if char.isprintable() or char == "\t" else " " for char in text)
