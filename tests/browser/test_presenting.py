"""A lecturer with a clicker, and a student who wanders off and comes back."""

import pytest

from tests.browser.visitor import font_size

PRESENTING = {"presenter": "1"}


@pytest.fixture(scope="module")
def logged_server(dashboard, tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    with log.open("w") as output, dashboard.server(log=output) as server:
        yield server, log


@pytest.mark.parametrize(
    ("lesson", "next_lesson", "curve"),
    [("what-it-does", "parabola", "Student"), ("no-test-set", "shift", "Before the shift")],
)
def test_leaving_a_slide_stops_its_play(visit, logged_server, lesson, next_lesson, curve):
    server, log = logged_server
    visitor = visit(f"classroom?presenter=1&revealed=1&lesson={lesson}", at=server)
    visitor.slider("at").press("Home")
    visitor.until(lambda: "at" in visitor.query())
    visitor.settle()
    visitor.page.get_by_role("button", name="Play").click()
    visitor.until(lambda: int(visitor.slider("at").input_value()) > 1)
    visitor.page.keyboard.press("PageDown")
    visitor.until(lambda: visitor.query().get("lesson") == next_lesson)
    visitor.settle()
    assert not visitor.page.locator(".sdlab-play.playing").count()
    assert visitor.query() == PRESENTING | {"lesson": next_lesson}
    assert visitor.trace("lesson", curve) and "not understood" not in visitor.text()
    assert "Traceback" not in log.read_text()


def test_a_release_that_is_on_its_way_does_not_move_the_next_lesson_s_slider(visit):
    visitor = visit("classroom?revealed=1")
    visitor.page.evaluate(
        """() => {
            const buttons = [...document.querySelectorAll("button")];
            buttons.find(each => each.innerText.includes("Next")).click();
            const typed = document.querySelector(".sdlab-value");
            typed.value = "4";
            typed.dispatchEvent(new Event("change"));
        }"""
    )
    visitor.until(lambda: "lesson" in visitor.query())
    visitor.settle()
    assert visitor.query() == {"lesson": "parabola"}


def test_arrows_step_on_after_a_pointer_and_stay_with_a_control_that_was_reached_by_tab(visit):
    visitor = visit("classroom?presenter=1")
    keys = visitor.page.keyboard
    visitor.page.get_by_text("A negative ξ", exact=True).click()
    visitor.settle()
    keys.press("ArrowDown")
    visitor.until(lambda: "You were right" in visitor.text())
    visitor.settle()
    visitor.hold_thumb("at", 60)
    visitor.release()
    keys.press("ArrowRight")
    visitor.until(lambda: visitor.query() == PRESENTING | {"lesson": "parabola"})
    visitor.settle()

    visitor.page.get_by_role("textbox").focus()
    keys.press("Shift+Tab")
    keys.press("ArrowRight")
    visitor.until(lambda: visitor.query() == PRESENTING | {"lesson": "parabola", "at": "2.5"})
    keys.press("PageUp")  # a new slide takes the focus away
    for _ in range(2):
        keys.press("ArrowLeft")
    visitor.until(lambda: visitor.query() == PRESENTING | {"start": "1"})


def test_the_text_and_the_labels_grow_with_the_screen(visit):
    visitor = visit("classroom?presenter=1&lesson=sign-rule&revealed=1")
    page, parts = visitor.page, (".st-key-faded_takeaway p", ".xtitle", ".sdlab-caption")
    usual = [font_size(page, part) for part in parts]
    page.set_viewport_size({"width": 1920, "height": 1080})
    visitor.until(lambda: font_size(page, ".xtitle") > usual[1])
    visitor.settle()
    grown = [font_size(page, part) / size for part, size in zip(parts, usual, strict=True)]
    assert grown == pytest.approx([1.4] * 3, rel=0.01)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight")


def test_back_from_free_play_returns_to_the_lesson_as_it_was(visit):
    visitor = visit("classroom?lesson=beating-ridge")
    visitor.page.get_by_text("Never", exact=True).click()
    visitor.settle()
    visitor.click("Reveal")
    visitor.hold_thumb("at", -90)
    visitor.release()
    link, text = visitor.query(), visitor.text()
    assert "You chose: Never" in text and link.keys() == {"lesson", "revealed", "at"}
    visitor.click("Free play", "link")
    visitor.page.locator(".st-key-chart_theory .main-svg").first.wait_for()
    visitor.settle()
    visitor.page.go_back()
    visitor.page.locator(".st-key-chart_lesson .main-svg").first.wait_for()
    visitor.settle()
    assert (visitor.query(), visitor.text()) == (link, text)


def test_a_card_s_picture_opens_its_figure_and_back_returns_to_the_card(visit):
    visitor = visit("")
    visitor.click("The paper", "link")
    picture = visitor.page.get_by_role("img", name="A sketch of Figure 22")
    picture.click()
    visitor.page.get_by_text("Figure 22, Isotropic").wait_for()
    visitor.settle()
    visitor.page.go_back()
    picture.wait_for()
    visitor.until(lambda: 0 < picture.bounding_box()["y"] < 600)
    assert visitor.page.get_by_test_id("stMain").evaluate("main => main.scrollTop") > 0
