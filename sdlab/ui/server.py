"""Making the server private and fit to stay up. `python -m sdlab.ui.server run …` starts it."""

import gc
import ipaddress
import runpy
import sys
from functools import cache
from urllib.parse import urlsplit

import streamlit as st

from sdlab.jobs import share_cores
from sdlab.ui.frame import internals
from sdlab.ui.frame.memory import file_closed, give_back_memory, upload_limit

_SWEEP_SECONDS = 10


def keep_private(*, running: bool) -> None:
    """Contact no other host, keep uploads off the disk, and answer only to our own names."""
    internals.forbid_address_lookups()
    internals.keep_uploads_off_disk()
    # Under `streamlit run`, this waits for the first visitor. If a proxy sent them, as on a
    # hosting service, the public name is unknown here and a list would lock everyone else out.
    if not (running and "X-Forwarded-For" in st.context.headers):
        internals.limit_host_names(allowed_hosts, running=running)


def allowed_hosts() -> list[str]:
    """The names that a server on loopback answers to. Elsewhere it is empty, which allows any.

    Without them, a web page could point its own name at 127.0.0.1 and use the dashboard.
    """
    address = st.get_option("server.address") or ""
    try:
        loopback = ipaddress.ip_address(address).is_loopback
    except ValueError:
        loopback = address.lower() == "localhost"
    if not loopback:
        return []
    origins = [urlsplit(origin).hostname for origin in st.get_option("server.corsAllowedOrigins")]
    names = ["localhost", "127.0.0.1", "::1", address, st.get_option("browser.serverAddress")]
    return list(dict.fromkeys(filter(None, names + origins)))


@cache
def prepare_process() -> None:
    """Every page calls this, since any of them may be the first to run."""
    keep_private(running=True)
    share_cores()
    # Each page run leaves cycles behind, and a full collection stalls every visitor at once.
    gc.set_threshold(20_000, 10, 10)
    # Runs are short. Letting one finish keeps fewer people waiting than interleaving them all.
    sys.setswitchinterval(0.03)
    internals.stop_copying_uploads()
    internals.forget_upload("")  # no file has this id; a failure reaches the log now and not later
    if st.context.headers:  # a page under test has no server behind it
        _free_expired_sessions()


def _free_expired_sessions() -> None:
    expired = internals.ExpiredSessions()

    def sweep() -> None:
        if expired.close() or file_closed.is_set():
            give_back_memory()

    lifetime = st.get_option("server.disconnectedSessionTTL")
    internals.repeat_on_server(min(_SWEEP_SECONDS, max(lifetime / 2, 0.5)), sweep)


if __name__ == "__main__":
    upload_limit()  # a mistake in it is reported now, and not at the first upload
    keep_private(running=False)
    runpy.run_module("streamlit", run_name="__main__")
