import sys
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sdlab.classroom.lessons import lesson_files, read_lesson
from tests.browser.curves import theory


def test_drag_the_heatmap_click_a_cell_and_follow_its_link(visit):
    visitor = visit("heatmaps")
    visitor.hold_thumb("lam", 30)
    visitor.release()
    lam = visitor.query()["lam"]
    box = visitor.page.locator(".st-key-chart_heatmap .nsewdrag").bounding_box()
    visitor.page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + 0.2 * box["height"])
    assert "SNR =" in visitor.page.locator(".hovertext").text_content()
    visitor.page.mouse.down()
    visitor.release()
    cell = visitor.query()
    snr, gamma = float(cell["snr"]), float(cell["gamma"])
    assert (cell["lam"], gamma > 3, snr > 20) == (lam, True, True)
    drawn = visitor.trace("cell", "Best weight ξ*", "customdata")
    lambdas = visitor.trace("cell", "Best weight ξ*", "x")
    assert_allclose(drawn, theory(lambdas, snr, gamma).xi)

    visitor.click("Open the chosen cell", "link")
    assert "/theory" in visitor.page.url
    expected = theory(np.logspace(-3, 3, 121), snr, gamma).xi
    assert_allclose(visitor.trace("theory", "Best weight ξ*", "customdata"), expected)
    assert f"At λ = {lam}:" in visitor.text()


@pytest.mark.parametrize(
    ("link", "chart", "name"),
    [
        ("theory?snr=3&simulation=1&n=50&seed=9", "theory", "Teacher: Simulation: mean ± 1 SD"),
        ("classroom?revealed=1&seed=4&at=-2", "lesson", "Student at ξ"),
    ],
)
def test_a_deep_link_to_a_fresh_server(dashboard, visit, link, chart, name):
    with dashboard.server() as fresh:
        cold = visit(f"{link}&p=nonsense", at=fresh)
        assert cold.trace(chart, name) == visit(link).trace(chart, name)
        assert cold.query() == dict(parse_qsl(urlsplit(link).query))
        cold.click("Your data", "link")
        assert "plain ridge" in cold.text()


def test_each_move_is_one_entry_and_back_restores_what_was_there(visit):
    visitor = visit("theory")

    def seen():
        chart = "cell" if "heatmaps" in visitor.page.url else "theory"
        return (
            visitor.page.url,
            visitor.trace(chart, "Teacher"),
            visitor.layout(chart, "xaxis.range"),
        )

    def zoom():
        visitor.click("Zoom")
        visitor.page.keyboard.press("PageUp")
        visitor.settle()

    states = []
    for move in (
        lambda: visitor.click("Heatmaps", "link"),
        lambda: visitor.choose("Feature covariance", "Spiked"),
        lambda: visitor.click("Open the chosen cell", "link"),
        zoom,
        lambda: visitor.click("Heatmaps", "link"),  # the server adds to this link
    ):
        states.append(seen())
        move()
    assert "zoom=" in states[-1][0]
    for steps, state in ((1, states[4]), (1, states[3]), (1, states[2]), (2, states[0])):
        with visitor.page.expect_navigation():
            visitor.page.evaluate(f"history.go(-{steps})")
        visitor.settle()
        assert seen() == state


def test_a_link_that_is_written_before_the_page_changes_is_still_one_entry(visit):
    visitor = visit("theory")
    entries = "navigation.entries().map(entry => entry.url.split('/').at(-1)).slice(-2)"
    visitor.page.keyboard.press("Shift")
    visitor.page.evaluate("['?snr=2', '/heatmaps?snr=2'].map(to => history.pushState({}, '', to))")
    assert visitor.page.evaluate(entries) == ["theory", "heatmaps?snr=2"]


def test_the_menu_carries_the_settings_that_were_chosen_and_no_others(visit):
    visitor = visit("theory?snr=4&gamma=2&view=gain")
    visitor.click("Heatmaps", "link")
    assert visitor.query() == {"snr": "4", "gamma": "2"}
    visitor.slider("snr").press("ArrowRight")
    visitor.until(lambda: visitor.query()["snr"] == "5")
    visitor.click("Extensions", "link")
    assert visitor.query() == {"snr": "5", "gamma": "2"}  # its own ρ stays
    visitor.click("Theory", "link")
    assert visitor.query() == {"snr": "5", "gamma": "2", "view": "gain"}


def test_a_clicker_steps_through_questions_and_answers_and_a_slider_keeps_its_arrows(visit):
    visitor = visit("classroom?presenter=1")
    keys = visitor.page.keyboard
    keys.press("PageDown")
    visitor.until(lambda: visitor.query() == {"presenter": "1", "revealed": "1"})
    visitor.settle()
    visitor.slider("at").press("ArrowRight")
    visitor.until(lambda: "at" in visitor.query())
    visitor.settle()
    for _ in range(4):  # at once, and with the slider still in focus
        keys.press("PageDown")
    visitor.until(
        lambda: visitor.query() == {"lesson": "sign-rule", "presenter": "1", "revealed": "1"}
    )
    visitor.page.get_by_role("heading").click()
    keys.press("ArrowLeft")
    visitor.until(lambda: visitor.query() == {"lesson": "sign-rule", "presenter": "1"})


def test_no_press_of_a_clicker_is_lost_while_the_page_is_still_drawing(visit):
    visitor = visit("classroom?presenter=1")
    visitor.slider("at").hover()  # so that questions for frames are on their way too
    for pause in (200, 300, 120, 0, 60, 260, 30, 120, 0):
        visitor.page.keyboard.press("PageDown")
        visitor.page.wait_for_timeout(pause)
    fifth_answer = {"lesson": "double-descent", "presenter": "1", "revealed": "1"}
    visitor.until(lambda: visitor.query() == fifth_answer)
    visitor.settle()
    assert visitor.query() == fifth_answer


def test_a_chart_exports_as_svg_png_and_csv(visit):
    visitor = visit("theory")
    assert "Pure student" in visitor.download("SVG").read_text(encoding="utf-8")
    assert visitor.download("PNG").read_bytes().startswith(b"\x89PNG")
    table = pd.read_csv(visitor.download("CSV")).query("curve == 'Best weight ξ*'")
    assert_allclose(table.value, theory(table["lambda"], 1, 0.5).xi)


@pytest.mark.parametrize(
    ("link", "size"), [("classroom?presenter=1", (1280, 720)), ("classroom", (390, 800))]
)
def test_walk_every_lesson(visit, link, size):
    visitor = visit(link, size)
    page, lessons = visitor.page, [read_lesson(path) for path in lesson_files().values()]
    assert len(lessons) == 9
    for lesson in lessons:
        assert lesson.title in visitor.text()
        page.get_by_text(lesson.choices[lesson.answer - 1], exact=True).click()
        visitor.settle()
        reveal = page.get_by_role("button", name="Reveal")
        reveal.scroll_into_view_if_needed()
        box = reveal.bounding_box()
        visitor.click("Reveal")
        under_pointer = "([x, y]) => document.elementFromPoint(x, y).closest('a, button')"
        assert page.evaluate(under_pointer, [box["x"] + 30, box["y"] + 20]) is None
        assert "You were right" in visitor.text()
        drawn = page.locator(".st-key-chart_lesson .scatterlayer")
        before = drawn.first.inner_html()
        visitor.hold_thumb("at", -60)
        assert drawn.first.inner_html() != before
        visitor.release()
        assert "at" in visitor.query()
        assert page.get_by_role("link", name="Free play").count() == 1
        overflow = page.get_by_test_id("stMain").evaluate(
            "main => [main.scrollWidth - main.clientWidth, main.scrollHeight - main.clientHeight]"
        )
        assert overflow[0] <= 0
        assert "presenter" not in link or overflow[1] <= 0
        if lesson is not lessons[-1]:
            visitor.click("Next lesson")


def test_a_lecturer_s_own_folder(dashboard, visit, tmp_path):
    text = lesson_files()["parabola"].read_text(encoding="utf-8")
    (tmp_path / "1-mine.toml").write_text(text.replace("Risk is a parabola", "My bowl"), "utf-8")
    with dashboard.server([sys.executable, "-m", "sdlab", "--lessons", str(tmp_path)]) as own:
        assert "My bowl" in visit("classroom", at=own).text()


def test_new_data_is_a_new_seed(visit):
    visitor = visit("classroom")
    before = visitor.trace("lesson", "Noisy labels")
    visitor.click("Draw new data")
    assert visitor.trace("lesson", "Noisy labels") != before
    assert visitor.query() == {"seed": "1"}
