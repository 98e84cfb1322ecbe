"""Exported lessons, opened from disk with the network off."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import asymptotic_path
from sdlab.classroom.export import lessons_page
from sdlab.classroom.lessons import lesson_files, read_lesson
from tests.browser.visitor import font_size
from tests.core.reference import AR1, TOP

LESSONS = {name: read_lesson(path) for name, path in lesson_files().items()}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "lessons.html"
    path.write_text(lessons_page(LESSONS), encoding="utf-8")
    return path


@pytest.fixture
def open_file(new_tab):
    def open_page(path, link="#lesson=what-it-does", size=(1366, 768), **options):
        page = new_tab(None, size, offline=True, **options)
        page.goto(path.as_uri() + link)
        page.wait_for_selector("[aria-pressed=true]")
        if "lesson=" in link:
            page.wait_for_selector(".scatterlayer .trace", state="attached")
        return page

    return open_page


def drawn(page):
    page.wait_for_selector(".sdlab-chart[aria-busy=false]")
    return page.locator(".scatterlayer").first.inner_html()


@pytest.mark.parametrize(("link", "size"), [("#presenter=1", (1280, 720)), ("", (390, 800))])
def test_walk_every_lesson(exported, open_file, dashboard, link, size):
    assert exported.stat().st_size < 12e6
    page = open_file(exported, link, size)
    assert page.get_by_role("heading").inner_text() == "Self-distillation in ridge regression"
    assert page.get_by_role("img", name="The labels train the teacher").is_visible()
    assert page.get_by_role("link").get_attribute("href") == "https://arxiv.org/abs/2602.17565"
    page.get_by_role("button", name="First lesson").click()
    for place, lesson in enumerate(LESSONS.values(), 1):
        assert page.get_by_role("heading").inner_text() == lesson.title
        page.get_by_role("radio").nth(lesson.answer - 2).check()  # a wrong one
        page.get_by_role("button", name="Reveal").click()
        assert (
            f"You chose: {lesson.choices[lesson.answer - 2]}"
            in page.locator("#reveal").inner_text()
        )
        assert page.locator("#question").is_visible()
        before = drawn(page)
        x, y, _ = dashboard.thumb(page, "at")
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x - 120, y, steps=3)
        assert drawn(page) != before
        page.mouse.up()
        assert page.evaluate("document.documentElement.scrollWidth") <= size[0]
        assert not link or page.evaluate("document.documentElement.scrollHeight") <= size[1]
        if place < len(LESSONS):
            page.get_by_role("button", name="Next lesson").click()


def test_the_chart_and_the_text_hold_the_theorem_s_numbers(exported, open_file):
    page = open_file(exported, "#lesson=parabola")
    page.get_by_role("button", name="Reveal").click()
    page.get_by_role("slider", name="Penalty λ").press("Home")
    drawn(page)
    xi = asymptotic_path([0.05], gamma=0.5, eigenvalues=AR1, signal_energy=TOP).xi[0]
    star = page.evaluate("document.querySelector('.js-plotly-plot')._fullData[3].x[0]")
    assert_allclose(star, xi, rtol=1e-6)
    assert f"ξ = {xi:.2f}" in page.locator("#takeaway").inner_text().replace("\u00a0", " ")


def test_the_buttons_change_the_data_and_open_the_formulas(exported, open_file):
    page = open_file(exported)
    page.get_by_role("button", name="Reveal").click()
    pictures = {drawn(page)}
    for name in ("Small λ", "Draw new data"):
        page.get_by_role("button", name=name).click()
        pictures.add(drawn(page))
    assert len(pictures) == 3
    page.get_by_role("button", name="Formulas").click()
    assert page.locator("#formulas mfrac").first.is_visible()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing(violations, exported, open_file, scheme):
    page = open_file(exported, color_scheme=scheme)
    assert violations(page) == []
    page.get_by_role("button", name="Reveal").click()
    assert violations(page) == []
    page.get_by_role("button", name="Start").click()
    assert violations(page) == []


def test_a_clicker_steps_from_the_title_through_questions_and_answers(exported, open_file):
    page = open_file(exported, "#presenter=1")
    for key in ("PageDown", "ArrowRight"):
        page.keyboard.press(key)
    slider = page.get_by_role("slider", name="Mixing weight")
    assert f"ξ = {slider.get_attribute('aria-valuetext')}," in page.locator(
        "#takeaway"
    ).inner_text().replace("\u00a0", " ")
    slider.press("ArrowRight")
    assert page.locator("#takeaway").is_visible()
    slider.press("PageDown")
    assert page.get_by_role("heading").inner_text() == LESSONS["parabola"].title
    for _ in range(4):
        page.keyboard.press("PageUp")
    assert page.locator("#opening").is_visible()


def test_the_presenter_s_text_and_labels_grow_with_the_screen(exported, open_file):
    sizes = []
    for screen in ((1366, 768), (1920, 1080)):
        page = open_file(exported, "#lesson=parabola&presenter=1", screen)
        drawn(page)
        sizes.append([font_size(page, each) for each in ("#setting p", ".xtitle", ".xtick text")])
        assert page.evaluate("document.documentElement.scrollHeight") <= screen[1]
    assert_allclose(sizes[1], np.multiply(sizes[0], 1.4), rtol=0.01)


def test_a_long_axis_title_fits_on_a_phone(exported, open_file):
    page = open_file(exported, "#lesson=the-floor", (360, 800))
    drawn(page)
    title, chart = (page.locator(each).bounding_box() for each in (".xtitle", ".sdlab-canvas"))
    assert chart["x"] <= title["x"] <= chart["x"] + chart["width"] - title["width"]
    assert title["y"] + title["height"] <= chart["y"] + chart["height"]


def test_a_lecturer_s_text_stays_text_and_formulas_are_set(open_file, tmp_path):
    markup = "</script><img src=x onerror=alert(1)>"
    text = lesson_files()["parabola"].read_text(encoding="utf-8")
    text = text.replace("Risk is a parabola in ξ", markup).replace(
        '"Always at 0 or at 1"', f"'$\\frac{{{{{{lam}}}}}}{{2}} \\text{{{markup}}}$'"
    )
    (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    page_text = lessons_page({"mine": read_lesson(tmp_path / "mine.toml")})
    (tmp_path / "mine.html").write_text(page_text, encoding="utf-8")
    page = open_file(tmp_path / "mine.html", "#lesson=mine")
    assert page.get_by_role("heading").inner_text() == markup
    assert page.locator("#choice-2 mfrac").text_content() == "22"
    assert page.locator("img").count() == 0


def test_the_classroom_s_button_saves_the_same_file(exported, visit):
    page = visit("classroom").page
    page.get_by_role("button", name="Save as one file").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download (").click()
    assert download.value.path().read_bytes() == exported.read_bytes()
