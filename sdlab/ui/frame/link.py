"""A page's values, kept equal in the session and in the page's link.

Streamlit's own URL binding writes a widget's label into the link and cannot hold a value that
is not a slider stop or has no widget, so rewording a label would break links.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import streamlit as st

from sdlab.research.params import Param, Values
from sdlab.ui.frame import internals, shell

_NOT_OURS = ("embed", "utm_")  # link parameters of Streamlit's, and of newsletters


@dataclass
class _Stored:
    values: dict[str, Any]
    ignored: list[str]
    """What the link held that could not be used. Shown until the first edit."""
    url: dict[str, str] = field(default_factory=dict)
    outdated: list[dict[str, str]] = field(default_factory=list)
    """The addresses before `url`, which a message that is already on its way may still hold."""
    edited: bool = False


class _Cause(Enum):
    LINK = auto()
    """A link, Back or Forward. The address has all the values."""
    MENU = auto()
    """The page's last values come back, with those that are carried from other pages."""
    PAGE = auto()
    """A control, or the page itself. The values stay, and the address follows them."""


def _cause_of_run(page: str, url: dict[str, str], stored: _Stored | None) -> _Cause:
    went_back = internals.went_back()
    if went_back:
        return _Cause.LINK
    if st.session_state.get("previous page") != page:
        return _Cause.LINK if url else _Cause.MENU
    if stored is None or stored.edited or url == stored.url:
        return _Cause.PAGE
    # If Streamlit cannot tell of Back, an earlier address has to be taken for it.
    is_outdated = went_back is not None and url in stored.outdated
    return _Cause.PAGE if is_outdated else _Cause.LINK


class LinkedValues:
    def __init__(
        self, page: str, params: Iterable[Param], upgrade: Callable[[Values], Values] = dict
    ) -> None:
        """`upgrade` turns the values of an older kind of link into today's for the same view."""
        self.page = page
        self.params = {param.name: param for param in params}
        url = st.query_params.to_dict()
        stored: _Stored | None = st.session_state.get(f"state of {page}")
        cause = _cause_of_run(page, url, stored)
        self.from_link = stored is None or cause is _Cause.LINK
        """Whether the values have just been read from the link."""
        if stored is None or self.from_link:
            values, ignored = self._read(url)
            stored = _Stored(dict(upgrade(values)), ignored, url)
            st.session_state[f"state of {page}"] = stored
        self._stored = stored
        self._carry(arriving=cause is _Cause.MENU)
        self._update_link(url)
        stored.edited = False
        self._notice = st.empty()
        self._show_ignored()

    def _update_link(self, url: dict[str, str]) -> None:
        """`url` is the address that came with this run."""
        stored = self._stored
        is_as_before = url == stored.url and not stored.edited
        if is_as_before:
            stored.outdated = []
        # A visitor's first link may say the same in other words. To reword it would add an entry to
        # the history, since assets/js/history.js has yet to load.
        is_first = st.session_state.get("previous page") is None
        may_stay = is_first or (is_as_before and not self.from_link)
        if may_stay and self._read(url) == (stored.values, []):
            stored.url = url
            return
        self._write()
        if stored.url != url and not self.from_link:
            stored.outdated = [*stored.outdated[-3:], url]

    def _write(self) -> None:
        stored = self._stored
        stored.url = {
            name: self.params[name].write(value)
            for name, value in stored.values.items()
            if value != self.params[name].default
        }
        if stored.url != st.query_params.to_dict():
            st.query_params.from_dict(stored.url)

    def _carry(self, arriving: bool) -> None:
        """Pages open on different scenarios, so a setting travels only once it has been chosen."""
        chosen: dict[str, Any] = st.session_state.setdefault("carried settings", {})
        values = self._stored.values
        for name, param in self.params.items():
            if param.carried and arriving:
                values[name] = chosen.get(name, values[name])
            elif param.carried and (name in chosen or values[name] != param.default):
                chosen[name] = values[name]

    def _read(self, url: dict[str, str]) -> tuple[dict[str, Any], list[str]]:
        values = {name: param.default for name, param in self.params.items()}
        ignored = []
        for name, text in url.items():
            try:
                values[name] = self.params[name].parse(text)
            except (KeyError, ValueError):
                if not name.startswith(_NOT_OURS):
                    ignored.append(f"{name}={text}")
        return values, ignored

    def overrule(self, **values: Any) -> None:
        """Change values in the middle of a run, before their widgets are drawn."""
        self._stored.values |= values
        self._write()

    def drop(self, name: str) -> None:
        self.overrule(**{name: self.params[name].default})

    def ignore(self, name: str) -> None:
        """Drop a value from the link that the rest of the state leaves no use for, and say so."""
        self._stored.ignored.append(f"{name}={self.params[name].write(self[name])}")
        self.drop(name)
        self._show_ignored()

    def _show_ignored(self) -> None:
        if ignored := self._stored.ignored:
            parts = [
                shell.text(f"{part[:40]}…" if len(part) > 40 else part) for part in ignored[:5]
            ]
            more = f" and {len(ignored) - 5} more" if len(ignored) > 5 else ""
            self._notice.info(
                f"Ignored in the link, as this page cannot use it: {', '.join(parts)}{more}.",
                icon=":material/link_off:",
            )

    @property
    def values(self) -> Values:
        return self._stored.values

    @property
    def edited(self) -> bool:
        """Whether a control has changed since the page last ran."""
        return self._stored.edited

    def __getitem__(self, name: str) -> Any:
        return self._stored.values[name]

    def set(self, **values: Any) -> None:
        """For callbacks, which run before the page does."""
        self._stored.values |= values
        self._stored.edited, self._stored.ignored = True, []

    def reset(self, **values: Any) -> None:
        self.set(**self._read({})[0] | values)

    def set_from_text(self, name: str, text: str) -> bool:
        try:
            self.set(**{name: self.params[name].parse(text)})
        except ValueError:
            return False
        return True
