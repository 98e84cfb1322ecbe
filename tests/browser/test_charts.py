"""The element that draws the figures."""

import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from tests.public_data import ROOT


def test_a_chart_follows_the_window_s_width(visit):
    visitor = visit("theory")
    wide = visitor.layout("theory", "width")
    for change in (-300, 0):
        visitor.page.set_viewport_size({"width": 1366 + change, "height": 768})
        visitor.settle()
        assert visitor.layout("theory", "width") == wide + change


@pytest.mark.parametrize(
    "link", ["theory?simulation=1&n=50", "heatmaps", "classroom", "extensions"]
)
def test_a_page_fills_a_large_window_and_fits_a_phone(visit, link):
    visitor = visit(link, (1920, 1080))
    main = visitor.page.get_by_test_id("stMain")
    tools = main.get_by_role("button", name="PNG").first.bounding_box()
    assert 960 < tools["y"] + tools["height"] <= 1080
    chart = main.locator(".js-plotly-plot").last.bounding_box()
    assert chart["x"] + chart["width"] > 1860
    main = visit(link, (390, 800)).page.get_by_test_id("stMain")
    assert main.evaluate("main => main.scrollWidth - main.clientWidth") <= 0
    assert main.locator(".nsewdrag").first.bounding_box()["width"] > 200


def test_a_new_theme_recolours_the_chart(visit):
    visitor = visit("heatmaps?lam=2", color_scheme="light")
    cells = visitor.trace("heatmap", "gap", "z")
    visitor.page.emulate_media(color_scheme="dark")
    visitor.settle()
    assert visitor.layout("heatmap", "paper_bgcolor") == "#10151B"
    assert visitor.trace("heatmap", "gap", "z") == cells


def test_zoom_by_mouse_lasts_through_a_slider_s_move_until_it_is_reset(visit):
    visitor = visit("theory")
    full, tall = (visitor.layout("theory", f"{axis}axis.range") for axis in "xy")
    box = visitor.page.locator(".st-key-chart_theory .nsewdrag").first.bounding_box()
    visitor.page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + 20)
    visitor.page.mouse.down()
    visitor.page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 20, steps=4)
    visitor.release()
    zoomed = visitor.layout("theory", "xaxis.range")
    assert zoomed == pytest.approx([-1, 0], abs=0.05)
    assert visitor.layout("theory", "yaxis.range")[1] < 1.7 < tall[1]
    visitor.hold_thumb("rho", 20)
    visitor.release()
    assert visitor.layout("theory", "xaxis.range") == zoomed
    ends = visitor.query()["zoom"]
    assert np.log10([float(end) for end in ends.split(",")]) == pytest.approx(zoomed)
    visitor.click("Reset zoom")
    assert visitor.layout("theory", "xaxis.range") == full
    assert "zoom" not in visitor.query()


def test_zoom_by_keyboard_moves_every_column(visit):
    visitor = visit("theory?mode=compare-snr")
    low, high = visitor.layout("theory", "xaxis.range")
    visitor.page.get_by_role("button", name="Zoom").press("Enter")
    for _ in range(10):
        visitor.page.keyboard.press("ArrowRight")
    visitor.settle()
    in_the_link = [float(f"{10**end:.3g}") for end in (0.8 * low + 0.2 * high, high)]
    assert visitor.layout("theory", "xaxis5.range") == pytest.approx(np.log10(in_the_link))


def test_a_curve_hidden_by_its_label_or_in_the_legend_stays_hidden(visit):
    visitor = visit("theory")
    visitor.click("Pure student")
    visitor.page.locator(".legendtoggle").first.click()
    visitor.page.wait_for_timeout(400)  # Plotly waits for a second click
    visitor.settle()
    visitor.hold_thumb("snr", 20)
    visitor.release()
    plot = visitor.page.locator(".st-key-chart_theory .js-plotly-plot")
    hidden = plot.evaluate(
        "plot => plot._fullData.filter(t => t.visible !== true).map(t => t.name)"
    )
    assert set(hidden) == {"Pure student (ξ = 1)", "Best ridge"}


def test_labels_follow_their_lines_in_a_drag_and_never_overlap(visit):
    visitor = visit("theory?shift=grow&constrained=1")

    def middles():
        labels = visitor.page.locator(".sdlab-labels button").all()
        return {each.inner_text(): each.bounding_box()["y"] for each in labels}

    before = middles()
    visitor.hold_thumb("snr", -30)
    visitor.until(lambda: middles()["Teacher"] > before["Teacher"] + 10)
    assert np.diff(sorted(middles().values())).min() > 15
    visitor.release()


def test_a_picture_is_the_same_whatever_the_window_and_theme(visit):
    link = "heatmaps?lam=3&rho=0.6"
    first, second = visit(link), visit(link, (390, 800), color_scheme="dark")
    pictures = [Image.open(each.download("PNG")).convert("RGB") for each in (first, second)]
    assert (pictures[0].size, pictures[0].getpixel((2, 2))) == ((1920, 1080), (255, 255, 255))
    assert pictures[0].tobytes() == pictures[1].tobytes()


def test_a_picture_has_its_title_its_whole_caption_and_its_settings_unless_it_is_for_a_paper(visit):
    def saved_words():
        picture = ElementTree.parse(visitor.download("SVG"))
        return "".join(picture.getroot().itertext()).replace("\u00a0", " ")

    visitor = visit("theory?snr=3&gamma=2&lam=2&kept=default")
    text = saved_words()
    phrases = ["Ridge's error", "At λ = 2: ξ* =", "of the possible gain", "SNR = 3, γ = 2. Σ: AR1"]
    assert [phrase for phrase in phrases if phrase not in text] == []
    visitor.page.get_by_role("checkbox", name="Without title and caption").check()
    text = saved_words()
    assert "Kept: SNR = 1, γ = 0.5" in text and not any(phrase in text for phrase in phrases)


def test_on_a_phone_a_long_legend_stands_below_and_leaves_the_panels_their_height(visit):
    link = "theory?simulation=1&gcv=1&printed=1&constrained=1&shift=grow&n=20&draws=2"
    chart = visit(link, (390, 800)).page.locator(".st-key-chart_theory")
    upper, lower = (panel.bounding_box() for panel in chart.locator(".nsewdrag").all())
    legend, whole = chart.locator(".legend").bounding_box(), chart.bounding_box()
    assert lower["y"] + lower["height"] - upper["y"] > 380
    assert lower["y"] + lower["height"] + 40 < legend["y"]
    assert 200 < legend["height"] < whole["y"] + whole["height"] - legend["y"] + 1


def test_a_phone_shows_all_compared_panels_and_names_the_sidebar(visit):
    page = visit("theory?mode=compare-snr", (390, 800)).page
    boxes = [
        panel.bounding_box() for panel in page.get_by_test_id("stMain").locator(".nsewdrag").all()
    ]
    assert len({(box["x"], box["y"]) for box in boxes}) == 10
    assert max(box["x"] + box["width"] for box in boxes) <= 390
    label = "button => getComputedStyle(button, '::after').content"
    assert page.get_by_test_id("stExpandSidebarButton").evaluate(label) == '"Menu and controls"'


@pytest.mark.parametrize("button", ["Formulas", "Copy as Python"])
def test_a_panel_opens_beside_its_chart(visit, button):
    visitor = visit("theory")
    visitor.click(button)
    chart, panel = (
        visitor.page.locator(f".st-key-{key}") for key in ("chart_theory", "side_panel")
    )
    box = chart.bounding_box()
    assert box["width"] > 500
    assert box["x"] + box["width"] <= panel.bounding_box()["x"]
    visitor.click("Close")
    assert not panel.count()


def test_charts_load_under_a_base_path(dashboard, visit):
    command = [sys.executable, "-m", "sdlab.ui.server", "run", str(ROOT / "app.py")]
    with dashboard.server([*command, "--server.baseUrlPath=a/b"], "--server.port") as nested:
        assert visit("a/b/theory", at=nested).trace("theory", "Teacher")
        assert visit("a/b", at=nested).trace("home", "Student")


def test_a_library_that_fails_to_load_is_reported_and_tried_again(visit):
    visitor = visit("theory")
    visitor.page.route("**/plotly.min.js*", lambda route: route.abort())
    visitor.page.reload()
    visitor.page.get_by_test_id("stMain").get_by_text("could not be loaded").wait_for()
    visitor.page.unroute("**/plotly.min.js*")
    visitor.click("Heatmaps", "link")
    assert visitor.trace("cell", "Teacher")


def test_a_click_on_a_map_without_a_slider_chooses_the_cell(visit):
    visitor = visit("extensions?topic=fresh")
    box = visitor.page.locator(".st-key-chart_fresh_map .nsewdrag").bounding_box()
    visitor.page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 0.1 * box["height"])
    visitor.page.mouse.down()
    visitor.release()
    assert 40 < float(visitor.page.url.split("ratio=")[1].split("&")[0]) < 65
