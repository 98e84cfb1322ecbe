import asyncio
import socket
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from starlette.requests import Request
from streamlit.web.server.server_util import is_url_from_allowed_origins

from sdlab.ui.server import keep_private


def test_a_large_upload_never_reaches_the_disk(monkeypatch):
    content = b"1,2\n" * 1_000_000
    head = b'--b\r\nContent-Disposition: form-data; name="f"; filename="t.csv"\r\n\r\n'

    async def receive():
        return {"type": "http.request", "body": head + content + b"\r\n--b--\r\n"}

    async def upload():
        headers = [(b"content-type", b"multipart/form-data; boundary=b")]
        form = await Request({"type": "http", "headers": headers}, receive).form()
        return await form["f"].read()

    keep_private()
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("written to disk"))
    with ThreadPoolExecutor(1) as pool:  # Playwright may hold this thread's event loop
        assert pool.submit(asyncio.run, upload()).result() == content


def test_a_foreign_origin_is_refused_without_asking_another_host(monkeypatch):
    keep_private()
    monkeypatch.setattr(requests, "get", lambda *_, **__: pytest.fail("a request was made"))
    monkeypatch.setattr(socket, "socket", lambda *_: pytest.fail("a socket was opened"))
    assert not is_url_from_allowed_origins("http://other.invalid")
