"""A long CSV through the command, and a 65 MB upload through the page."""

import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Page

from benchmarks.browser.dashboard import choose_target, chromium, open_page, server
from benchmarks.inputs.long_csv import run_command, write_long_csv
from benchmarks.measure import PUBLIC_DATA, report, seconds, within


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (short, _), (long, peak) = (_tune(Path(folder), rows) for rows in (300_000, 3_000_000))
        report("peak memory, 3 million rows × 20", f"{peak:.0f} MB", "< 600 MB", peak < 600)
        within("time, against ten runs on a tenth of the rows", long, 10 * short, 1.25)
        for flags in ("--ordered", "--time x0", "--group x1", "--sample-weight x2 --holdout 0.2"):
            peak = run_command(Path(folder) / "long.csv", *flags.split())[1]
            report(f"the same with {flags}", f"{peak:.0f} MB", "< 600 MB", peak < 600)
        _upload(Path(folder))


def _tune(folder: Path, rows: int) -> tuple[float, float]:
    write_long_csv(folder / "long.csv", rows)
    return run_command(folder / "long.csv")


def _upload(folder: Path) -> None:
    archive = PUBLIC_DATA / "paper" / "BlogFeedback.zip"
    if not archive.exists():
        print("BlogFeedback upload: skipped, as ../shared/data is absent")
        return
    path = Path(zipfile.ZipFile(archive).extract("blogData_train.csv", folder))
    (pandas_time,) = seconds(lambda: pd.read_csv(path, header=None), repeats=3)
    with chromium() as browser, server() as running:
        waits = [_waits(open_page(browser, f"{running.url}/data"), path) for _ in range(7)]
    question, curve, verdict = np.median(waits, axis=0)
    limit = 2 * pandas_time + 2
    within("BlogFeedback upload, against 2 × pandas + 2 s", question + curve, limit, 1)
    print(f"  {question:.1f} s to the question, {curve:.1f} s to the curve, {verdict:.1f} s more")


def _waits(page: Page, path: Path) -> list[float]:
    """For the question on the target, for the curve and for the verdict. Answering is not timed."""

    def seconds_until(condition: str) -> float:
        start = time.perf_counter()
        page.wait_for_function(condition, polling=30)
        return time.perf_counter() - start

    start = time.perf_counter()
    page.locator("input[type=file]").set_input_files(path)
    page.wait_for_function(
        """document.querySelector('input[aria-label*="Which column"]')""", polling=30
    )
    question = time.perf_counter() - start
    choose_target(page, "column_281")
    curve = seconds_until("document.querySelector('.xtitle')?.textContent.includes('52,397')")
    verdict = seconds_until(
        "document.querySelector('.st-key-headline')?.textContent.includes('column_281')"
    )
    page.close()
    return [question, curve, verdict]
