"""From letting go of a control to the repainted charts, in Chromium."""

import sys
from collections.abc import Callable
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from benchmarks.dashboard import chromium, open_page, server, settle
from benchmarks.measure import PUBLIC_DATA, within

_REPEATS = 15
# A chart gets a new element when its figure changes. Stop one frame after all are drawn.
_WATCH = """kept => { window.elapsed = new Promise(done => addEventListener("pointerup", () => {
    const start = performance.now();
    const plots = () => [...document.querySelectorAll("[data-testid=stMain] .js-plotly-plot")];
    const old = plots();
    const drawn = plot => !old.includes(plot) && plot.querySelector(".trace, .hm");
    const waiting = () => plots().filter(drawn).length < old.length - kept;
    const stop = () => done(performance.now() - start);
    const poll = () => requestAnimationFrame(waiting() ? poll : stop);
    poll();
}, { once: true, capture: true })); }"""
Action = Callable[[Page, int], None]


def _drag(key: str, live: bool = False) -> Action:
    """A `live` slider is a chart's own: that chart has followed the drag, and stays."""
    parts = ("[data-testid=stSlider]", ":has(> [data-testid=stSliderThumbValue])")
    parts = (".slider-rail-rect", ".slider-grip-rect") if live else parts

    def drag(page: Page, turn: int) -> None:
        track, thumb = (page.locator(f".st-key-{key} {part}").bounding_box() for part in parts)
        assert track and thumb
        y = thumb["y"] + thumb["height"] / 2
        page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
        page.mouse.down()
        # To and fro, and always to a new place, so that no cache can answer.
        share = 0.5 + (0.04 + 0.045 * (turn // 2)) * (-1) ** turn
        page.mouse.move(track["x"] + share * track["width"], y, steps=2)
        page.wait_for_timeout(100)
        page.evaluate(_WATCH, int(live))
        page.mouse.up()

    return drag


def _switch_method(page: Page, turn: int) -> None:
    box = page.get_by_role("combobox", name="Estimate by")
    box.scroll_into_view_if_needed()  # scrolling would close the list
    page.wait_for_timeout(500)
    box.click()
    page.wait_for_timeout(300)
    page.evaluate(_WATCH, 0)
    page.get_by_role("option", name=("GCV", "Leave-one-out")[turn % 2], exact=True).click()


def _time(page: Page, action: Action, turn: int) -> float:
    action(page, turn)
    wait = "Promise.race([window.elapsed, new Promise((_, fail) => setTimeout(fail, 30000))])"
    milliseconds = page.evaluate(wait)
    settle(page)
    return float(milliseconds) / 1000


def run() -> None:
    script = str(Path(__file__).with_name("bare_page.py"))
    bare_command = [sys.executable, "-m", "sdlab.ui.server", "run", script]
    bare_command += ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
    with chromium() as browser, server() as ours, server(bare_command, "--server.port") as bare:

        def compare(what: str, page: Page, action: Action, times: float) -> None:
            baseline = open_page(browser, bare.url)
            pairs = [
                (_time(page, action, turn), _time(baseline, _drag("bare_slider"), turn))
                for turn in range(_REPEATS)
            ]
            baseline.close()
            within(what, median(p[0] for p in pairs), median(p[1] for p in pairs), times)

        for what, link, action, times in (
            ("theory page, SNR", "theory", _drag("theory_snr"), 1.5),
            ("heatmap page, λ", "heatmaps", _drag("chart_heatmap", live=True), 2),
            ("heatmap page, ρ (every frame anew)", "heatmaps", _drag("heatmaps_rho"), 2),
            ("SNR with the simulation on", "theory?simulation=1&gcv=1", _drag("theory_snr"), 2),
        ):
            page = open_page(browser, f"{ours.url}/{link}")
            compare(what, page, action, times)
            page.close()

        page = open_page(browser, f"{ours.url}/data")
        blog = PUBLIC_DATA / "paper" / "BlogFeedback.zip"
        upload = blog if blog.exists() else Path(__file__).parents[1] / "assets" / "sensors.csv"
        page.locator("input[type=file]").set_input_files(upload)
        page.get_by_text("Reading options").wait_for()
        settle(page)
        compare(f"λ after uploading {upload.name}", page, _drag("data_lam"), 2)
        page.get_by_test_id("stSidebar").get_by_text("Curve", exact=True).click()
        compare("the method, after the same upload", page, _switch_method, 2)
