"""How soon and how often the charts are drawn when a control moves, in Chromium."""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.browser.dashboard import chromium, open_page, open_table, server, settle, thumb
from benchmarks.browser.plotly_slider import open_plotly_slider
from benchmarks.measure import PUBLIC_DATA, report, within

_REPEATS, _DRAGS, _DRAG_SECONDS = 15, 3, 3.0
# What the page's charts show, as a text that changes whenever one of them does.
_PICTURE = """window.picture = () => [...document.querySelectorAll(".js-plotly-plot")]
    .filter(plot => !plot.closest("[data-testid=stSidebar]"))
    .map(plot => [...plot.querySelectorAll(".js-line, .point, image, .shapelayer path")]
        .map(part => part.getAttribute("d") + part.getAttribute("transform") + part.href?.baseVal)
        .join());"""
# From the event to one frame after that many charts have changed or, for 0, all have come to rest.
_WATCH = """([event, charts]) => { window.elapsed = new Promise(done =>
    addEventListener(event, () => {
    const start = performance.now(), old = picture();
    const waiting = !charts
        ? () => document.querySelector(".sdlab-moving, .sdlab-chart[aria-busy=true]")
        : () => picture().some((now, at) => at < charts && (now === old[at] || !now));
    const stop = () => done(performance.now() - start);
    const poll = () => requestAnimationFrame(waiting() ? poll : stop);
    poll();
}, { once: true, capture: true })); }"""
_WAIT = "Promise.race([window.elapsed, new Promise((_, fail) => setTimeout(fail, 30000))])"
_COUNT = """() => { window.frames_drawn = 0; window.counting = true; let last = picture()[0];
    const poll = () => { const now = picture()[0]; frames_drawn += now !== last; last = now;
        if (counting) requestAnimationFrame(poll); };
    poll(); }"""
Action = Callable[[Page, int], None]


def _share(turn: int) -> float:
    """To and fro, and always to a new place, so that no cache can answer."""
    return float(0.5 + (0.06 + 0.045 * (turn // 2)) * (-1) ** turn)


def _left_end(page: Page, name: str) -> float:
    slider = page.locator(f".st-key-slider_{name} input[type=range]").bounding_box()
    assert slider
    return slider["x"] + 8


def _forget_frames(page: Page, other: str) -> None:
    """Moving another slider outdates the frames that the browser holds."""
    page.mouse.move(700, 5)
    page.locator(f".st-key-slider_{other} input[type=range]").press("ArrowLeft")
    page.wait_for_timeout(500)
    settle(page)


def _grab(name: str, other: str | None) -> Action:
    """The worst case, as with a finger: no hover first, and the thumb moves at once."""

    def grab(page: Page, turn: int) -> None:
        if other:
            _forget_frames(page, other)
        _, y, track = thumb(page, name)
        x = _left_end(page, name) + _share(turn) * track
        page.evaluate(_WATCH, ["pointerdown", 1])
        page.mouse.move(x, y)
        page.mouse.down()
        page.evaluate(_WAIT)
        page.mouse.up()

    return grab


def _release(name: str) -> Action:
    def release(page: Page, turn: int) -> None:
        _, y, track = thumb(page, name)
        page.mouse.move(_left_end(page, name) + _share(turn) * track, y)
        page.mouse.down()
        settle(page)
        page.evaluate(_WATCH, ["pointerup", 0])
        page.mouse.up()

    return release


def _release_bare(page: Page, turn: int) -> None:
    parts = ("[data-testid=stSlider]", ":has(> [data-testid=stSliderThumbValue])")
    track, grip = (page.locator(part).bounding_box() for part in parts)
    assert track and grip
    y = grip["y"] + grip["height"] / 2
    page.mouse.move(grip["x"] + grip["width"] / 2, y)
    page.mouse.down()
    page.mouse.move(track["x"] + _share(turn) * track["width"], y, steps=2)
    page.wait_for_timeout(100)
    page.evaluate(_WATCH, ["pointerup", 2])
    page.mouse.up()


def _switch_method(page: Page, turn: int) -> None:
    box = page.get_by_role("combobox", name="Estimate by")
    box.scroll_into_view_if_needed()  # scrolling would close the list
    page.wait_for_timeout(500)
    box.click()
    page.wait_for_timeout(300)
    page.evaluate(_WATCH, ["pointerup", 1])
    page.get_by_role("option").nth(1 - turn % 2).click()


def _time(page: Page, action: Action, turn: int) -> float:
    page.evaluate(f"() => {{ {_PICTURE} }}")
    action(page, turn)
    milliseconds = page.evaluate(_WAIT)
    settle(page)
    return float(milliseconds) / 1000


def _frame_rate(page: Page, left: float, y: float, track: float) -> float:
    """Different pictures a second, while the mouse goes to and fro a twentieth at a time."""
    page.evaluate(f"() => {{ {_PICTURE} }}")
    page.mouse.move(left + track / 2, y)
    page.mouse.down()
    page.evaluate(_COUNT)
    start, step = time.perf_counter(), 10
    while (elapsed := time.perf_counter() - start) < _DRAG_SECONDS:
        step += 1
        page.mouse.move(left + track * abs((step + 20) % 40 - 20) / 20, y)
    frames = page.evaluate("() => { counting = false; return frames_drawn; }")
    page.mouse.up()
    return float(frames) / elapsed


def _frame_rates(browser: Browser, url: str) -> None:
    for link, name, other in (
        ("theory", "snr", "rho"),
        ("heatmaps", "lam", "share"),
        ("heatmaps", "rho", "share"),
        ("heatmaps?colour=possible", "rho", "share"),
        ("theory?view=kept", "lam", "rho"),
    ):
        page, baseline = (
            open_page(browser, f"{url}/{link}"),
            open_plotly_slider(browser, link.partition("?")[0]),
        )
        rail = baseline.locator(".slider-rail-rect").bounding_box()
        assert rail
        rates = []
        for _ in range(_DRAGS):
            _forget_frames(page, other)
            _, y, track = thumb(page, name)
            first = _frame_rate(page, _left_end(page, name), y, track)
            settle(page)
            second = _frame_rate(page, _left_end(page, name), y, track)
            settle(page)
            theirs = _frame_rate(baseline, rail["x"], rail["y"] + 2, rail["width"])
            rates.append((first, second, theirs))
        first, second, theirs = (median(each) for each in zip(*rates, strict=True))
        for which, ours in (("while fetching", first), ("fetched", second)):
            result = f"{ours / theirs:.0%} of the baseline ({ours:.0f}, {theirs:.0f} a second)"
            report(f"frame rate: {link}, {name}, {which}", result, "≥ 80%", ours >= 0.8 * theirs)
        page.close()
        baseline.close()


def _compare(
    browser: Browser, bare: str, what: str, page: Page, action: Action, times: float
) -> None:
    baseline = open_page(browser, bare)
    pairs = [
        (_time(page, action, turn), _time(baseline, _release_bare, turn))
        for turn in range(_REPEATS)
    ]
    baseline.close()
    within(what, median(p[0] for p in pairs), median(p[1] for p in pairs), times)


def run() -> None:
    script = str(Path(__file__).parents[1] / "browser" / "bare_page.py")
    bare_command = [sys.executable, "-m", "sdlab.ui.server", "run", script]
    bare_command += ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
    with chromium() as browser, server() as ours, server(bare_command, "--server.port") as bare:
        compare = partial(_compare, browser, bare.url)
        for what, link, action, times in (
            ("first frame: theory, snr", "theory", _grab("snr", "share"), 1.5),
            ("first frame: heatmaps, lam", "heatmaps", _grab("lam", "share"), 1.5),
            ("first frame: heatmaps, rho", "heatmaps", _grab("rho", "share"), 1.5),
            ("release: theory, snr", "theory", _release("snr"), 1.5),
            ("release: with the simulation on", "theory?simulation=1&gcv=1", _release("snr"), 2),
            ("release: heatmaps, rho", "heatmaps", _release("rho"), 2),
        ):
            page = open_page(browser, f"{ours.url}/{link}")
            compare(what, page, action, times)
            page.close()
        _frame_rates(browser, ours.url)

        page = open_page(browser, f"{ours.url}/data")
        blog = PUBLIC_DATA / "paper" / "BlogFeedback.zip"
        upload = blog if blog.exists() else Path(__file__).parents[2] / "assets" / "sensors.csv"
        open_table(page, upload, "column_281" if upload == blog else "ozone")
        page.get_by_text("training rows.").first.wait_for()
        settle(page)
        compare(f"first frame: λ, {upload.name}", page, _grab("lam", None), 1.5)
        compare("release: λ, the same upload", page, _release("lam"), 2)
        page.get_by_test_id("stSidebar").get_by_text("Curve", exact=True).click()
        compare("the method, the same upload", page, _switch_method, 2)
