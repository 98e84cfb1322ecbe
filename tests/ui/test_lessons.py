import pytest

from sdlab.classroom.demos import DEMOS
from sdlab.classroom.lessons import FOLDER_VARIABLE, lesson_files, read_lesson
from sdlab.classroom.scene import Setting
from tests.ui.app import assert_sound, open_page, words

LESSON = """title = "Mine"
chart = "parabola"
setting = "Look."
question = "Well?"
choices = ["Yes", "No"]
answer = 1
reveal = '$x^{2}$'
takeaway = "The weight is {{xi}}."
[model]
gamma = 2
"""


def numbers(name, position):
    lesson = read_lesson(lesson_files()[name])
    return DEMOS[lesson.chart].scene(Setting(lesson.model, True), position).numbers


def value(text):
    return float(text.replace("−", "-"))


def test_the_numbers_bear_out_each_lesson_s_answer():
    assert value(numbers("what-it-does", 0.0)["best_xi"]) < 0
    assert value(numbers("parabola", 2.0)["xi"]) < 0 < 1 < value(numbers("parabola", 0.05)["xi"])
    for lam in DEMOS["sign-rule"].steps:
        shown = numbers("sign-rule", lam)
        assert (shown["direction"] == "rising") == (value(shown["xi"]) < 0)
    peak = numbers("double-descent", 0.01)
    assert value(peak["best_risk"]) < value(peak["distilled_risk"]) < value(peak["teacher_risk"])
    assert "fails" in numbers("beating-ridge", 0.1)["curvature_test"]
    assert "holds" in numbers("beating-ridge", 0.9)["curvature_test"]
    last = numbers("no-test-set", 700.0)
    assert value(last["gcv_xi"]) == pytest.approx(value(last["xi"]), rel=0.15)
    assert value(last["printed_xi"]) == pytest.approx(2 * value(last["xi"]), rel=0.15)


@pytest.fixture
def own_lesson(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    return lambda text: (tmp_path / "10-mine.toml").write_text(text, encoding="utf-8-sig")


@pytest.mark.parametrize("chart", DEMOS)
def test_a_lecturer_s_own_lesson_can_use_any_chart(own_lesson, chart):
    own_lesson(LESSON.replace("parabola", chart).replace("{{xi}}", "clear"))
    app = open_page("classroom", lesson="mine", revealed=1)
    assert_sound(app)
    assert "The weight is clear" in words(app)


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ('"Mine"', "Mine", "line 1"),
        ("answer = 1", "answer = 3", "from 1 to 2"),
        ("parabola", "pie", "chart must be"),
        ("{{xi}}", "{{zeta}}", "Use one of"),
        ("gamma = 2", 'gamma = "2"', "gamma must be"),
        ("gamma = 2", "rho = 2", "rho must"),
        ("reveal", "revael", "revael"),
    ],
)
def test_a_mistake_in_a_lesson_file_is_explained(own_lesson, old, new, advice):
    own_lesson(LESSON.replace(old, new))
    assert advice in open_page("classroom", revealed=1).error[0].value
