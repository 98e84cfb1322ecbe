import pytest

from sdlab.classroom.demos import DEMOS
from sdlab.classroom.lessons import FOLDER_VARIABLE
from tests.ui.app import assert_sound, curve, open_page, words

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


@pytest.fixture
def own_lesson(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    return lambda text: (tmp_path / "10-mine.toml").write_text(text, encoding="utf-8-sig")


@pytest.mark.parametrize("chart", DEMOS)
@pytest.mark.slow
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
        ("gamma = 2", 'shift = "grow"', "takes a shift"),
        ("gamma = 2", 'shift = "up"', "shift must be one of"),
        ("reveal", "revael", "revael"),
        ("answer = 1", 'answer = 1\nwhy_not = ["Because."]', "a text for each choice"),
    ],
)
def test_a_mistake_in_a_lesson_file_is_explained(own_lesson, old, new, advice):
    own_lesson(LESSON.replace(old, new))
    assert advice in open_page("classroom", revealed=1).error[0].value


@pytest.mark.parametrize(
    ("guess", "said"),
    [
        (1, "You were right: A negative ξ"),
        (3, "You chose: ξ above 1.** That goes past"),
        (0, "Answer"),
    ],
)
def test_the_reveal_keeps_the_question_judges_the_choice_and_moves_to_the_optimum(guess, said):
    app = open_page("classroom", guess=guess, at=2)
    next(button for button in app.button if button.label == "Reveal").click().run()
    assert "which ξ helps?" in words(app)
    assert said in words(app)
    truth, teacher, pure = (curve(app, name) for name in ("True curve", "Teacher", "Pure student"))
    best = (truth - teacher) @ (pure - teacher) / ((pure - teacher) @ (pure - teacher))
    assert curve(app, "Student at ξ") == pytest.approx(teacher + best * (pure - teacher), abs=0.005)
