"""A dashboard on loopback and a Chromium to look at it, for benchmarks and browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import IO

from playwright.sync_api import Browser, Page, sync_playwright

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
SETTLED = """() =>
    document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
    && !document.querySelector('[data-testid=stSkeleton], [data-testid=stProgress]')
    && !document.querySelector('.sdlab-chart[aria-busy=true]')
    && [...document.querySelectorAll('.stPlotlyChart, [class*=st-key-chart_]')]
        .every(chart => chart.querySelector('.main-svg'))"""


def chromium_path() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(flags: Sequence[str] = ()) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=[*_QUIET, *flags])


@dataclass(frozen=True)
class Server:
    url: str
    pid: int


@contextmanager
def server(
    command: Sequence[str] = (), port_flag: str = "--port", log: IO[str] | None = None
) -> Iterator[Server]:
    """By default `sdlab`, or the installed command that SDLAB_COMMAND names, in an empty folder."""
    installed = os.environ.get("SDLAB_COMMAND")
    command = command or ([installed] if installed else [sys.executable, "-m", "sdlab"])
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(
            [*command, port_flag, str(port)],
            cwd=folder,
            env=os.environ
            | {"STREAMLIT_SERVER_HEADLESS": "true", "STREAMLIT_LOGGER_LEVEL": "warning"},
            stdout=log or subprocess.DEVNULL,
            stderr=log,
        )
        try:
            _wait_for(port, process)
            yield Server(f"http://127.0.0.1:{port}", process.pid)
        finally:
            process.kill()
            process.wait()


def _wait_for(port: int, process: "subprocess.Popen[bytes]") -> None:
    """An open port is not enough, so this waits for an answer, even one that refuses."""
    deadline = time.monotonic() + 90
    while process.poll() is None and time.monotonic() < deadline:
        try:
            with closing(HTTPConnection("127.0.0.1", port, timeout=30)) as line:
                line.request("GET", "/_stcore/health")
                line.getresponse()
        except OSError:
            time.sleep(0.1)
        else:
            return
    raise RuntimeError("the dashboard did not start")


def open_page(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    page.wait_for_selector(".js-plotly-plot .main-svg", timeout=120_000)
    settle(page)
    return page


def open_table(page: Page, path: Path, target: str) -> None:
    """Uploads a file to the data page, and answers its question."""
    page.locator("input[type=file]").set_input_files(path)
    choose_target(page, target)


def choose_target(page: Page, target: str) -> None:
    box = page.get_by_role("combobox", name="Which column do you want to predict?")
    box.click()
    box.fill(target)
    page.get_by_role("option", name=target, exact=True).click()


def settle(page: Page) -> None:
    """Wait until the page has run and drawn, and has stayed so for a moment."""
    page.wait_for_selector(
        "[data-testid=stMainBlockContainer] [data-testid=stElementContainer]", state="attached"
    )
    for _ in range(3):
        page.wait_for_timeout(120)
        page.wait_for_function(SETTLED, timeout=120_000)


def thumb(page: Page, name: str) -> tuple[float, float, float]:
    """Where the thumb of that parameter's slider is, and the length of its track."""
    slider = page.locator(f":is(.st-key-slider_{name}, #slider) input[type=range]")
    slider.scroll_into_view_if_needed()
    box, share = slider.bounding_box(), slider.evaluate("range => range.value / range.max")
    assert box
    track = box["width"] - 16
    return box["x"] + 8 + share * track, box["y"] + box["height"] / 2, track
