"""The element that draws the figures."""

import sys

from tests.public_data import ROOT


def layout(visitor, chart, path):
    plot = visitor.page.locator(f".st-key-chart_{chart} .js-plotly-plot")
    return plot.evaluate(f"plot => plot._fullLayout.{path}")


def test_a_chart_follows_the_window_s_width(visit):
    visitor = visit("theory")
    wide = layout(visitor, "theory", "width")
    for change in (-300, 0):
        visitor.page.set_viewport_size({"width": 1366 + change, "height": 768})
        visitor.settle()
        assert layout(visitor, "theory", "width") == wide + change


def test_a_new_theme_recolours_the_chart_and_leaves_its_slider(visit):
    visitor = visit("heatmaps", color_scheme="light")
    visitor.hold_thumb("heatmap", 90)
    visitor.release()
    at, cells = (
        layout(visitor, "heatmap", "sliders[0].active"),
        visitor.trace("heatmap", "gap", "z"),
    )
    visitor.page.emulate_media(color_scheme="dark")
    visitor.settle()
    assert layout(visitor, "heatmap", "paper_bgcolor") == "#10151B"
    assert layout(visitor, "heatmap", "sliders[0].active") == at
    assert visitor.trace("heatmap", "gap", "z") == cells


def test_typing_the_first_value_again_brings_the_slider_back(visit):
    visitor = visit("heatmaps")
    first = visitor.trace("heatmap", "gap", "z")
    visitor.hold_thumb("heatmap", 90)
    visitor.release()
    box = visitor.page.get_by_role("textbox", name="Penalty λ")
    box.fill("0.1")
    box.press("Enter")
    visitor.settle()
    assert visitor.trace("heatmap", "gap", "z") == first


def test_a_new_figure_ends_the_play_of_the_last(visit):
    visitor = visit("heatmaps?lam=0")
    visitor.page.locator(".updatemenu-button").first.click()
    visitor.page.wait_for_timeout(500)
    visitor.choose("Feature covariance", "Spiked")
    visitor.page.wait_for_timeout(500)
    fresh = visit(visitor.page.url.rsplit("/", 1)[1])
    assert visitor.trace("heatmap", "gap", "z") == fresh.trace("heatmap", "gap", "z")


def test_stopping_the_play_reports_where_it_stopped(visit):
    visitor = visit("heatmaps?lam=0")
    play, stop = visitor.page.locator(".updatemenu-button").all()
    play.click()
    visitor.page.wait_for_timeout(900)
    stop.click()
    visitor.settle()
    at = layout(visitor, "heatmap", "sliders[0].active")
    assert 0 < at < 18
    fresh = visit(visitor.page.url.rsplit("/", 1)[1])
    assert layout(fresh, "heatmap", "sliders[0].active") == at


def test_charts_load_under_a_base_path(dashboard, visit):
    command = [sys.executable, "-m", "sdlab.ui.server", "run", str(ROOT / "app.py")]
    with dashboard.server([*command, "--server.baseUrlPath=a/b"], "--server.port") as nested:
        assert visit("a/b/theory", at=nested).trace("theory", "Teacher")
        assert layout(visit("a/b", at=nested), "home", "height") == 420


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
