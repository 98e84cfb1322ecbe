"""Everything that relies on Streamlit's internals, for which it has no setting or public call.

`tests/ui/test_internals.py` fails if one of these no longer takes effect. Run it before raising
the version in `requirements.txt`.
"""

import contextvars
from collections.abc import Callable
from functools import cache
from pathlib import Path

from starlette.formparsers import MultiPartParser
from streamlit import config, net_util, runtime
from streamlit.components.v1 import declare_component
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.typing import UploadedFile


def forbid_address_lookups() -> None:
    """Streamlit asks a public service for this machine's address when it meets a foreign origin.

    Without an answer, it refuses that origin.
    """
    for name in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, name, lambda: None)


def keep_uploads_off_disk() -> None:
    """Starlette passes any upload above 1 MB through a temporary file. Zero means never."""
    MultiPartParser.spool_max_size = 0


def stop_copying_uploads() -> None:
    """Streamlit copies a widget's value on every run, and so a whole upload. We only read it."""
    UploadedFile.__deepcopy__ = lambda file, _: file  # type: ignore[attr-defined]


@cache
def folder_url(name: str, folder: Path) -> str:
    """Have the server offer the files in `folder`, and give its address. Call it from a page."""
    return f"component/{declare_component(name, path=folder).name}"


def default_option(name: str, value: Callable[[], object]) -> None:
    """Set an option that the user has left empty, now and whenever the settings are read again."""

    def fill() -> None:
        if not config.get_option(name):
            config.set_option(name, value())

    config.on_config_parsed(fill, force_connect=True)
    if runtime.exists():
        fill()


def forget_upload(file_id: str) -> None:
    """Drop Streamlit's own reference to a file, which would last as long as the session."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)  # type: ignore[attr-defined]


def repeat_on_server(seconds: float, task: Callable[[], None]) -> None:
    """Run `task` at intervals on the server's own thread, the only one that may touch sessions."""
    loop = runtime.get_instance()._get_async_objs().eventloop

    def run() -> None:
        loop.call_later(seconds, run)
        task()

    # The caller's context would keep the calling visitor's session alive for good.
    loop.call_soon_threadsafe(run, context=contextvars.Context())


class ExpiredSessions:
    """Streamlit drops an expired session only when another visitor leaves, and never closes it."""

    def __init__(self) -> None:
        self._known: dict[str, AppSession] = {}

    def close(self) -> int:
        """Close the sessions that have expired since the last call, and count them."""
        server = runtime.get_instance()
        manager = server._session_mgr
        manager._session_storage._cache.expire()  # type: ignore[attr-defined]
        alive = {info.session.id: info.session for info in manager.list_sessions()}
        expired = [session for id, session in self._known.items() if id not in alive]
        self._known = alive
        for session in expired:
            session.shutdown()
            session.session_state.clear()
        if expired:  # a download is only marked on the first pass, and deleted on the second
            server.media_file_mgr.remove_orphaned_files()
        return len(expired)
