"""The one error that users are meant to read, and how a message names a setting."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol


class Message(Protocol):
    """Plain text that ends in a remedy, with the settings by which the remedy is applied."""

    @property
    def text(self) -> str: ...

    @property
    def settings(self) -> tuple[str, ...]:
        """Keywords, such as "sample_weight". The text never spells out a flag or a control."""


def as_flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def as_keyword(setting: str) -> str:
    return f"{setting}=…"


def worded(message: Message, name: Callable[[str], str]) -> str:
    """The text, with its settings in brackets at the end, as one front end names them.

    A setting for which `name` gives an empty text does not exist in that front end.
    """
    names = dict.fromkeys(name(setting) for setting in message.settings)
    listed = ", ".join(filter(None, names))
    if not listed:
        return message.text
    return f"{message.text.removesuffix('.')} ({listed})."


class InputError(ValueError):
    """Input that cannot be used. The message, in plain text, gives the cause and the remedy."""

    def __init__(self, text: str, *settings: str) -> None:
        super().__init__(text, *settings)
        self.text = text
        self.settings = settings

    def __str__(self) -> str:
        return worded(self, as_keyword)


@contextmanager
def blaming(file: str, *settings: str) -> Iterator[None]:
    """Where several files are in use, an error must say which one is at fault.

    `file` names it, as in 'the second file, "new.csv"', and `settings` are those that give it.
    """
    try:
        yield
    except InputError as error:
        named = dict.fromkeys([*error.settings, *settings])
        raise InputError(f"Cannot use {file}. {error.text}", *named) from None
