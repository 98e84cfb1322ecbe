"""The server's memory after twenty visitors have each uploaded a large table and left."""

import os
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.csv
from playwright.sync_api import Browser

from benchmarks.browser.dashboard import chromium, open_page, server, settle
from benchmarks.measure import report

VISITORS, ROWS, COLUMNS = 20, 186_000, 50  # 79 MB of text
LIFETIME = 20  # seconds that a session outlasts its visitor, in place of two minutes
SWEEP = 10  # the server looks for expired sessions this often


def run() -> None:
    shorter = patch.dict(os.environ, STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL=str(LIFETIME))
    with tempfile.TemporaryDirectory() as folder, shorter, chromium() as browser, server() as app:
        path, process = _table(Path(folder)), psutil.Process(app.pid)

        def after_visitors(count: int) -> tuple[float, float]:
            """Megabytes once they have all expired, and the most that any of them saw."""
            most = 0
            for _ in range(count):
                _visit(browser, app.url, path)
                most = max(most, process.memory_info().rss)
            time.sleep(LIFETIME + SWEEP + 3)
            return process.memory_info().rss / 1e6, most / 1e6

        first, _ = after_visitors(1)
        last, most = after_visitors(VISITORS - 1)
    result = f"{last / first:.2f}× that after one ({last:.0f} MB, {first:.0f} MB)"
    report(
        f"memory after {VISITORS} visitors have expired", result, "≤ 1.25×", last <= 1.25 * first
    )
    print(f"  while their sessions overlapped: up to {most:,.0f} MB")


def _table(folder: Path) -> Path:
    values = np.random.default_rng(0).standard_normal((COLUMNS, ROWS))
    values[-1] += 0.3 * values[:-1].sum(axis=0)
    names = [*(f"x{j}" for j in range(COLUMNS - 1)), "y"]
    pyarrow.csv.write_csv(pa.table(list(values.round(5)), names), folder / "table.csv")
    return folder / "table.csv"


def _visit(browser: Browser, url: str, path: Path) -> None:
    page = open_page(browser, f"{url}/data")
    page.locator("input[type=file]").set_input_files(path)
    page.get_by_text(f"{ROWS:,} training rows").first.wait_for(timeout=120_000)
    settle(page)
    page.close()
