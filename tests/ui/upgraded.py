"""The dashboard under a Streamlit that has moved a private name: `?without=NAME` says which.

Streamlit itself needs its names, so the name is hidden only from `sdlab.ui.frame.internals`.
The test that serves this script learns from its output which names were used.
"""

import asyncio
import importlib
import sys

import streamlit as st
from streamlit import config

from sdlab.ui import server
from sdlab.ui.frame import internals, shell

# The server starts with every name in place, so its look-ups of addresses stay forbidden.
COMMAND = [
    *(sys.executable, "-m", "sdlab.ui.server", "run", __file__),
    "--server.address=127.0.0.1",
    "--server.fileWatcherType=none",
    "--browser.gatherUsageStats=false",
]


class Without:
    """Stands for `real`, and for whatever is reached through it, but lacks the name `missing`."""

    def __init__(self, real, missing):
        vars(self).update(real=real, missing=missing)

    def __getattr__(self, name):
        print(f"used {name}", flush=True)
        if self.missing in (name, "anything"):
            raise AttributeError(f"no {name}")
        return without(getattr(self.real, name), self.missing)

    def __setattr__(self, name, value):
        setattr(self.real, name, value)

    def __call__(self, *arguments, **options):
        return without(self.real(*arguments, **options), self.missing)


def without(value, missing):
    if isinstance(value, list):
        return [without(item, missing) for item in value]
    public = value is None or isinstance(value, str | int | asyncio.AbstractEventLoop)
    return value if public else Without(value, missing)


def start_without(missing):
    def import_module(name):
        print(f"used {name}", flush=True)
        if missing in (name, "anything"):
            raise ModuleNotFoundError(f"no {name}")
        return without(importlib.import_module(name), missing)

    internals.import_module = import_module
    internals._reported.clear()
    config.set_option("server.allowedHosts", [])
    config.set_option("server.disconnectedSessionTTL", 3600)
    server._SWEEP_SECONDS = 3600  # an earlier visit's sweeps would write to the log as well
    for cached in (server.prepare_process, internals.folder_url):
        cached.cache_clear()


if __name__ == "__main__":
    if "started" not in st.session_state:
        st.session_state["started"] = True
        start_without(st.query_params.pop("without"))
    shell.route()
