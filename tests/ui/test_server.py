"""Real servers on loopback. No test sends an Origin, so none can set off an address look-up."""

import re
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import plotly
import pytest
import streamlit as st

from sdlab.ui.server import allowed_hosts
from tests.public_data import ROOT
from tests.ui.stream import visit

LOCAL = ["localhost", "127.0.0.1", "::1"]
STREAMLIT_RUN = ([sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")], "--server.port")


@pytest.fixture
def server():
    return pytest.importorskip("benchmarks.browser.dashboard").server


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({"server.address": "127.0.0.1"}, LOCAL),
        ({"server.address": "localhost"}, LOCAL),
        ({"server.address": "::1", "browser.serverAddress": "a.invalid"}, [*LOCAL, "a.invalid"]),
        (
            {"server.address": "127.0.0.2", "server.corsAllowedOrigins": ["https://b.invalid:8"]},
            [*LOCAL, "127.0.0.2", "b.invalid"],
        ),
        ({"server.address": "0.0.0.0"}, []),
        ({"server.address": "lab.invalid"}, []),
        ({"server.address": None}, []),
    ],
)
def test_names_are_limited_on_loopback_only(monkeypatch, options, names):
    monkeypatch.setattr(st, "get_option", lambda name: options.get(name, []))
    assert allowed_hosts() == names


@pytest.mark.slow
def test_the_command_refuses_other_names_from_the_start_and_serves_plotly(server):
    with server() as running:
        assert visit(running, "other.invalid") is None
        path = re.search(rb"component[\w\\/.]+?plotly\.min\.js", visit(running, "localhost"))[0]
        address = path.decode().replace("\\u002f", "/")
        served = build_opener(ProxyHandler({})).open(f"{running.url}/{address}").read()
    assert served == (Path(plotly.__file__).parent / "package_data/plotly.min.js").read_bytes()


@pytest.mark.slow
def test_the_user_s_own_names_stand(server, monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_ALLOWED_HOSTS", "lab.invalid")
    with server() as running:
        assert visit(running, "lab.invalid")
        assert visit(running, "localhost") is None


@pytest.mark.slow
@pytest.mark.parametrize("proxy", [{}, {"X-Forwarded-For": "127.0.0.1"}])
def test_streamlit_run_limits_names_after_a_page_unless_behind_a_proxy(server, proxy):
    with server(*STREAMLIT_RUN) as running:
        assert visit(running, "localhost", **proxy)
        assert bool(visit(running, "lab.invalid", **proxy)) == bool(proxy)
