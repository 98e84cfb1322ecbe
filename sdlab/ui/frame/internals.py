"""Everything that relies on Streamlit's internals, for which it has no setting or public call.

A newer Streamlit may move any of these names. The pages then go on working, and the log says what
is lost. `tests/ui/test_upgrades.py` takes each name away in turn, and `tests/ui/test_internals.py`
fails if a name is still there but no longer has its effect.
"""

import contextvars
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path

import streamlit as st
from streamlit.typing import UploadedFile

_SESSIONS_STAY = "the data of visitors who have left may stay in memory"
_reported: set[str] = set()


@contextmanager
def _or_lose(loss: str) -> Iterator[None]:
    """If the block fails, say once in the log what that costs, and go on."""
    try:
        yield
    except Exception as error:  # a name may be gone, or may now take other arguments
        if loss not in _reported:
            _reported.add(loss)
            logging.getLogger("sdlab").warning(
                "A private name that sdlab uses has changed in Streamlit %s or in its Starlette "
                "(%s). The pages still work, but %s. To mend that, update sdlab, or go back to "
                "the earlier version of that package.",
                st.__version__,
                error,
                loss,
            )


def _replace(owner: object, name: str, value: object) -> None:
    """Unlike `setattr`, this fails if the name is gone, since nothing would then read the value."""
    getattr(owner, name)
    setattr(owner, name, value)


def forbid_address_lookups() -> None:
    """Streamlit asks a public service for this machine's address when it meets a foreign origin.

    Without an answer, it refuses that origin.
    """
    with _or_lose("Streamlit may ask a public service for this machine's address"):
        _replace(import_module("streamlit.net_util"), "get_external_ip", lambda: None)
    with _or_lose("pages from this machine's network address may be allowed to connect"):
        _replace(import_module("streamlit.net_util"), "get_internal_ip", lambda: None)


def keep_uploads_off_disk() -> None:
    """Starlette passes any upload above 1 MB through a temporary file. Zero means never."""
    with _or_lose("large uploads may pass through a temporary file on disk"):
        _replace(import_module("starlette.formparsers").MultiPartParser, "spool_max_size", 0)


def limit_host_names(names: Callable[[], list[str]], *, running: bool) -> None:
    """Serve only under `names`, unless the user has given a list of their own.

    A server that is not yet `running` has still to read its settings.
    """
    loss = "the server may answer under any host name, unless STREAMLIT_SERVER_ALLOWED_HOSTS is set"

    def fill() -> None:
        with _or_lose(loss):
            if not st.get_option("server.allowedHosts"):
                import_module("streamlit.config").set_option("server.allowedHosts", names())

    if running:
        fill()
    with _or_lose(loss):
        import_module("streamlit.config").on_config_parsed(fill, force_connect=True)


def stop_copying_uploads() -> None:
    """Streamlit copies a widget's value on every run, and so a whole upload. We only read it."""
    with _or_lose("each run of a page copies its upload"):
        UploadedFile.__deepcopy__ = lambda file, _: file  # type: ignore[attr-defined]


@cache
def folder_url(name: str, folder: Path) -> str | None:
    """Have the server offer the files in `folder`, and give its address. Call it from a page."""
    with _or_lose(f"{name} is sent inside each page, which is slower"):
        component = import_module("streamlit.components.v1").declare_component(name, path=folder)
        return f"component/{component.name}"
    return None


def went_back() -> bool | None:
    """Whether this run comes from the browser's Back or Forward. None if that cannot be known."""
    with _or_lose("Back may bring a page's latest settings in place of its earlier ones"):
        context = import_module("streamlit.runtime.scriptrunner").get_script_run_ctx()
        return bool(context.is_history_navigation)
    return None


def forget_upload(file_id: str) -> None:
    """Drop Streamlit's own reference to a file, which would last as long as the session."""
    with _or_lose("a closed file stays in memory until its visitor leaves"):
        if context := import_module("streamlit.runtime.scriptrunner").get_script_run_ctx():
            context.uploaded_file_mgr.remove_file(context.session_id, file_id)


def repeat_on_server(seconds: float, task: Callable[[], None]) -> None:
    """Run `task` at intervals on the server's own thread, the only one that may touch sessions."""

    def run() -> None:
        loop.call_later(seconds, run)
        task()

    with _or_lose(_SESSIONS_STAY):
        loop = import_module("streamlit.runtime").get_instance()._get_async_objs().eventloop
        # The caller's context would keep the calling visitor's session alive for good.
        loop.call_soon_threadsafe(run, context=contextvars.Context())


class ExpiredSessions:
    """Streamlit drops an expired session only when another visitor leaves, and never closes it."""

    def __init__(self) -> None:
        self._closing_steps: dict[str, list[Callable[[], None]]] = {}  # by the session's id

    def close(self) -> int:
        """Close the sessions that have expired since the last call, and count them.

        Every name is looked up on every call, so the first call reports one that is missing.
        """
        with _or_lose(_SESSIONS_STAY):
            server = import_module("streamlit.runtime").get_instance()
            remove_downloads = server.media_file_mgr.remove_orphaned_files
            server._session_mgr._session_storage._cache.expire()
            sessions = [info.session for info in server._session_mgr.list_sessions()]
            alive = {each.id: [each.shutdown, each.session_state.clear] for each in sessions}
            expired = [steps for id, steps in self._closing_steps.items() if id not in alive]
            self._closing_steps = alive
            for steps in expired:
                for step in steps:
                    step()
            if expired:  # a download is only marked on the first pass, and deleted on the second
                remove_downloads()
            return len(expired)
        return 0
