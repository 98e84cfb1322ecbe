"""Each of these fails if a new Streamlit no longer heeds what `sdlab.ui.frame.internals` does."""

import asyncio
import copy
import runpy
import socket
import tempfile
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from unittest.mock import Mock

import pytest
import requests
from starlette.formparsers import MultiPartParser
from starlette.requests import Request
from streamlit import config, net_util
from streamlit.runtime import Runtime, RuntimeConfig
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.memory_session_storage import MemorySessionStorage
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.uploaded_file_manager import UploadedFileRec
from streamlit.typing import UploadedFile
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins

from sdlab.ui.frame import internals

FILE = UploadedFileRec("id", "t.csv", "text/csv", b"1,2\n" * 1_000_000)


def run(coroutine):
    with ThreadPoolExecutor(1) as pool:  # Playwright may hold this thread's event loop
        return pool.submit(asyncio.run, coroutine).result()


def test_a_large_upload_never_reaches_the_disk(monkeypatch):
    head = b'--b\r\nContent-Disposition: form-data; name="f"; filename="t.csv"\r\n\r\n'

    async def receive():
        return {"type": "http.request", "body": head + FILE.data + b"\r\n--b--\r\n"}

    async def upload():
        headers = [(b"content-type", b"multipart/form-data; boundary=b")]
        form = await Request({"type": "http", "headers": headers}, receive).form()
        return await form["f"].read()

    monkeypatch.setattr(MultiPartParser, "spool_max_size", 2**20)
    internals.keep_uploads_off_disk()
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("written to disk"))
    assert run(upload()) == FILE.data


def test_no_other_host_is_asked_for_this_machine_s_address(monkeypatch):
    network = Mock(side_effect=OSError("a mock"))
    monkeypatch.setattr(requests, "get", network)
    monkeypatch.setattr(socket.socket, "connect", network)
    monkeypatch.setattr(socket, "getaddrinfo", network)
    options = {"server.headless": True, "server.address": "0.0.0.0"}
    real_option = config.get_option
    monkeypatch.setattr(config, "get_option", lambda name: options.get(name) or real_option(name))

    def calls(guard):
        unguarded = runpy.run_path(net_util.__file__)
        for name in ("get_external_ip", "get_internal_ip"):
            monkeypatch.setattr(net_util, name, unguarded[name])
        network.reset_mock()
        guard()
        assert not is_url_from_allowed_origins("http://other.invalid")
        bootstrap._print_url(False)
        return network.call_count

    assert calls(lambda: None) > 0
    assert calls(internals.forbid_address_lookups) == 0


def test_an_upload_is_not_copied():
    internals.stop_copying_uploads()
    file = UploadedFile(FILE, None)
    assert copy.deepcopy(file) is file
    assert file.getvalue() is FILE.data


def test_an_expired_session_is_freed_with_no_other_visitor(tmp_path, monkeypatch):
    monkeypatch.setattr(Runtime, "_instance", None)
    (tmp_path / "app.py").touch()
    uploads, clock, visitor = MemoryUploadedFileManager("/upload"), [0.0], ContextVar("visitor")
    sessions = MemorySessionStorage(ttl_seconds=120)
    sessions._cache._timer = lambda: clock[0]

    async def scenario():
        server = Runtime(
            RuntimeConfig(
                str(tmp_path / "app.py"),
                media_file_storage=MemoryMediaFileStorage("/media"),
                uploaded_file_manager=uploads,
                session_storage=sessions,
            )
        )
        await server.start()
        ids, tables = [server.connect_session(Mock(), {}) for _ in range(2)], []
        for id in ids:
            uploads.add_file(id, FILE)
            state = server._session_mgr.get_session_info(id).session.session_state
            state["table"] = {id}
            tables.append(weakref.ref(state["table"]))
        token = visitor.set(tables[0]())  # the first visitor starts the sweeps
        expired, closed = internals.ExpiredSessions(), []
        internals.repeat_on_server(0.001, lambda: closed.append(expired.close()))
        visitor.reset(token)
        server.disconnect_session(ids[0])

        async def held_at(seconds):
            clock[0], sweeps = seconds, len(closed)
            while len(closed) == sweeps:
                await asyncio.sleep(0.001)
            return [(bool(uploads.get_files(id, ["id"])), bool(t())) for id, t in zip(ids, tables)]  # noqa: B905

        assert await held_at(119) == [(True, True), (True, True)]
        assert await held_at(121) == [(False, False), (True, True)]
        assert (sum(closed), len(sessions._cache._data)) == (1, 0)
        server.stop()
        await server.stopped

    run(asyncio.wait_for(scenario(), 30))
