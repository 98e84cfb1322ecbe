"""Charts follow a slider while it is held, and the page follows its release."""

import re

import pytest
from numpy.testing import assert_allclose

from tests.browser.curves import shows, teacher_risk


@pytest.mark.parametrize("name", ["snr", "rho", "strength"])
def test_the_theory_follows_each_slider_on_still_axes_and_the_link_waits(visit, name):
    visitor = visit("theory" + "?covariance=spiked" * (name == "strength"))
    axes = [visitor.layout("theory", f"{axis}.range") for axis in ("yaxis", "yaxis2")]
    lines = visitor.page.locator(".scatterlayer .js-line").count()
    visitor.hold_thumb(name, -25)
    value = visitor.held_value(name)
    shows(visitor, "theory", teacher_risk(**{name: value}))
    assert [visitor.layout("theory", f"{axis}.range") for axis in ("yaxis", "yaxis2")] == axes
    assert visitor.page.locator(".scatterlayer .js-line").count() == lines
    assert name not in visitor.query()
    visitor.release()
    assert float(visitor.query()[name]) == value
    assert_allclose(visitor.trace("theory", "Teacher"), teacher_risk(**{name: value}))


def test_frames_are_fetched_anew_after_another_control_has_moved(visit):
    visitor = visit("theory")
    for name in ("snr", "gamma", "snr"):
        visitor.hold_thumb(name, 15)
        values = {each: visitor.held_value(each) for each in ("snr", "gamma")}
        shows(visitor, "theory", teacher_risk(**values))
        visitor.release()


def test_the_axis_gives_way_only_when_the_curves_have_left_it(visit):
    visitor = visit("theory?gamma=5")
    visitor.hold_thumb("snr", 300)
    shows(visitor, "theory", teacher_risk(snr=100, gamma=5))
    low, high = visitor.layout("theory", "yaxis.range")
    assert visitor.layout("theory", "yaxis.type") == "linear"
    assert low < min(visitor.trace("theory", "Teacher")) < high
    visitor.release()  # far beyond the slider's end
    assert visitor.query() == {"gamma": "5", "snr": "100"}


def test_simulations_and_sentences_fade_until_the_release(visit):
    visitor = visit("theory?simulation=1&n=50")

    def opacities():
        plot = visitor.page.locator(".st-key-chart_theory .js-plotly-plot")
        points = plot.evaluate("plot => plot._fullData.find(t => /: Simul/.test(t.name)).opacity")
        verdict = visitor.page.locator(".st-key-faded_verdict")
        return points, float(verdict.evaluate("box => getComputedStyle(box).opacity"))

    for pixels in (20, 0):  # the second time, back to where it started
        x, y, _ = visitor.thumb("snr")
        visitor.hold_thumb("snr", 20)
        visitor.until(lambda: max(opacities()) < 0.3)
        visitor.page.mouse.move(x + pixels, y)
        visitor.release()
        assert opacities() == (1, 1)


def test_the_keyboard_reaches_and_moves_a_slider(visit):
    visitor = visit("theory")
    visitor.page.get_by_role("combobox", name="Preset").focus()
    visitor.page.keyboard.press("Tab")
    for _ in range(3):
        visitor.page.keyboard.press("ArrowRight")
    visitor.page.wait_for_url(re.compile("snr=2$"))
    visitor.settle()
    visitor.page.keyboard.press("Home")  # the page's run has not taken the focus away
    visitor.page.wait_for_url(re.compile("snr=0.01$"))
    shows(visitor, "theory", teacher_risk(snr=0.01))


def test_a_finger_moves_a_slider(visit):
    visitor = visit("classroom?lesson=parabola&revealed=1", (390, 800), has_touch=True)
    x, y, _ = visitor.thumb("at")
    session = visitor.page.context.new_cdp_session(visitor.page)
    for kind, shift in (("touchStart", 0), ("touchMove", -30), ("touchMove", -90)):
        points = [{"x": x + shift, "y": y}]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    visitor.until(lambda: visitor.held_value("at") < 1)
    lam = visitor.held_value("at")
    shows(visitor, "lesson", teacher_risk([lam]))
    assert "at" not in visitor.query()
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    visitor.page.wait_for_url(re.compile(f"at={lam}"))


def test_a_value_can_be_typed_and_a_bad_one_is_refused(visit):
    visitor = visit("heatmaps")
    box = visitor.page.get_by_role("textbox", name="Penalty λ")
    for text in ("0.037", "1,5"):
        box.fill(text)
        box.press("Enter")
        visitor.settle()
        assert (visitor.query(), box.input_value()) == ({"lam": "0.037"}, "0.037")
    assert visitor.page.get_by_text("not understood").is_visible()


def test_play_runs_to_the_end_or_until_it_is_stopped(visit):
    visitor = visit("theory?rho=0.7")
    visitor.page.get_by_role("button", name="Play Correlation").click()
    visitor.page.wait_for_url(re.compile("rho=0.99"))
    visitor.settle()
    # The next play stalls after eight steps, so that it cannot end before the click that stops it.
    visitor.page.evaluate(
        """() => {
            const { setInterval } = window;
            window.setInterval = (step, pause) => {
                let steps = 0;
                return setInterval(() => steps++ < 8 && step(), pause);
            };
        }"""
    )
    visitor.page.get_by_role("button", name="Play Correlation").click()
    visitor.until(lambda: visitor.slider("rho").input_value() == "8")
    visitor.click("Stop Correlation")
    assert 0.3 < float(visitor.query()["rho"]) == visitor.held_value("rho") < 0.99


@pytest.mark.parametrize(
    ("link", "name", "chart", "trace", "field"),
    [
        ("heatmaps", "lam", "heatmap", "gap", "customdata"),
        ("heatmaps", "snr", "heatmap", "Chosen cell", "y"),
        ("theory?view=parts", "lam", "theory", "Squared bias", "x"),
        ("extensions", "rounds", "rounds", "Round 4", "y"),
        ("extensions?topic=fresh", "snr", "fresh_map", "fresh", "customdata"),
    ],
)
def test_a_frame_is_what_the_release_then_draws(visit, link, name, chart, trace, field):
    visitor = visit(link)
    visitor.hold_thumb(name, 25)
    held = visitor.trace(chart, trace, field)
    assert visitor.page.locator(".imagelayer image").count() == (
        "heatmaps" in link or "fresh" in link
    )
    visitor.release()
    assert name in visitor.query()
    assert_allclose(held, visitor.trace(chart, trace, field), rtol=1e-6)


def test_a_map_that_tunes_lambda_has_fewer_cells_in_a_drag_and_the_same_corners(visit):
    visitor = visit("heatmaps?colour=possible")
    visitor.hold_thumb("rho", 25)
    visitor.until(lambda: len(visitor.trace("heatmap", "possible", "z")) == 31)
    visitor.settle()
    held = visitor.trace("heatmap", "possible", "z")
    visitor.release()
    rested = visitor.trace("heatmap", "possible", "z")
    assert len(rested) == 61
    assert [row[0] for row in held] == pytest.approx([row[0] for row in rested[::2]], abs=1)


def test_the_curves_follow_the_pointer_over_the_map_and_return(visit):
    visitor = visit("heatmaps")
    lambdas = visitor.trace("cell", "Teacher", "x")
    box = visitor.page.locator(".st-key-chart_heatmap .nsewdrag").bounding_box()
    visitor.page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + 0.2 * box["height"], steps=3)
    visitor.settle()
    words = visitor.page.locator(".hovertext tspan.line").all_text_contents()
    gamma, snr = (float(line.split("= ")[1]) for line in words[:2])
    shows(visitor, "cell", teacher_risk(lambdas, snr, gamma))
    assert f"SNR = {snr}, γ = {gamma}" in visitor.text()
    visitor.page.mouse.move(5, 5)
    shows(visitor, "cell", teacher_risk(lambdas))
    assert visitor.query() == {}


def test_on_a_phone_the_sidebar_steps_aside_during_a_drag(visit):
    visitor = visit("theory", (390, 800))
    visitor.page.get_by_test_id("stExpandSidebarButton").click()
    visitor.settle()
    other = visitor.page.get_by_text("Feature covariance Σ")
    visitor.hold_thumb("snr", 20)
    assert (other.is_visible(), visitor.slider("snr").is_visible()) == (False, True)
    visitor.release()
    assert other.is_visible()
