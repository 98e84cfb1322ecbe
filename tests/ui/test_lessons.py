import json
import re

import pytest

from sdlab.classroom.demos import DEMOS
from sdlab.classroom.lessons import FOLDER_VARIABLE, lesson_files, read_lesson
from sdlab.errors import InputError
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
        ("gamma = 2", 'covariance = "AR1"', "covariance must be one of isotropic, ar1"),
        ("gamma = 2", 'signal = "Top"', "signal must be one of"),
        ("gamma = 2", "gama = 2", "“gama” cannot be used"),
        ("{{xi}}", "{{xii}}", "takeaway has {{xii}}, which the chart “parabola” does not compute"),
        ('"No"', '"{{no}}"', "choices has {{no}}"),
        ("answer = 1", 'answer = 1\nwhy_not = ["", "{{no}}"]', "why_not has {{no}}"),
        ("{{xi}}", "{{lam}", "takeaway has {{lam}, which would be shown as it is typed"),
        ("{{xi}}", "{lam}}", "takeaway has {lam}}"),
        ("{{xi}}", "{lam}", "takeaway has {lam}"),
        ("{{xi}}", "{{lam", "takeaway has {{lam"),
        ("{{xi}}", "{{best-lam}}", "takeaway has {{best-lam}}"),
        ("x^{2}", "x = {{best-lam}}", "reveal has {{best-lam}}"),
        ("Mine", "At {{lam}}", "title has {{lam}}, but a title is fixed"),
        *(
            ("Look.", f"$\\{word}$", f"setting has \\{word} in double quotes")
            for word in ("beta", "frac", "rho", "tau", "nu")
        ),
        ("Look.", r"$\lambda$", "setting cannot be read"),
        ("Look.", r"$\xi$", "in single quotes"),
        ("answer = 1", 'answer = 1\nwhy_not = ["Because."]', "a text for each choice"),
    ],
)
def test_a_mistake_in_a_lesson_file_is_explained(own_lesson, old, new, advice):
    own_lesson(LESSON.replace(old, new))
    with pytest.raises(InputError, match=rf"10-mine\.toml.*{re.escape(advice)}"):
        read_lesson(lesson_files()["mine"])


@pytest.mark.parametrize(
    "text",
    [
        r"'$\frac{{a}+b}{c^{2}}$ and $\beta_{xi}$'",
        r"'$\frac{{{lam}}}{2}$ in {braces}, and `{{code}`'",
        r'"$\\beta$ and $\\nu$"',
        '"""$a\nb$"""',
    ],
)
def test_sound_latex_is_no_mistake(own_lesson, text):
    own_lesson(LESSON.replace('"Look."', text))
    assert "$" in read_lesson(lesson_files()["mine"]).setting


def test_a_mistake_in_the_answer_shows_before_the_reveal_and_in_place_of_the_export(own_lesson):
    own_lesson(LESSON.replace("{{xi}}", "{{xii}}"))
    app = open_page("classroom")
    assert "takeaway has" in app.error[0].value
    app = open_page("classroom", start=1)
    next(button for button in app.button if button.label == "Save as one file").click().run()
    assert "takeaway has" in app.error[0].value


def test_a_link_tells_no_one_that_they_made_another_s_choice():
    app = open_page("classroom", guess=3, revealed=1)
    assert "You chose" not in words(app) and not app.info
    assert open_page("classroom", guess=3).radio[0].value is None


def test_the_title_page_comes_before_the_first_lesson():
    app = open_page("classroom", start=1)
    assert "that is the **student**" in words(app) and app.get("image")
    next(button for button in app.button if button.label == "First lesson").click().run()
    assert "What distillation does" in words(app) and not app.query_params


def test_an_optimum_beyond_the_slider_s_end_is_marked_on_it():
    app = open_page("classroom", revealed=1, teacher="loose", seed=15)
    parts = [element.proto for element in app.get("bidi_component")]
    slider = next(json.loads(part.json) for part in parts if part.component_name == "slider")
    assert slider["best"] == slider["value"] == slider["stops"][-1]["value"] == "4.54"
    assert "ξ = 4.54" in words(app) and "switch" not in words(app).lower()


@pytest.mark.parametrize(
    ("guess", "said"),
    [
        (1, "You were right: A negative ξ"),
        (3, "You chose: ξ above 1.** That goes past"),
        (0, "Answer"),
    ],
)
def test_the_reveal_keeps_the_question_judges_the_choice_and_moves_to_the_optimum(guess, said):
    app = open_page("classroom", at=2)
    app.radio[0].set_value(guess or None).run()
    assert "guess" not in app.query_params
    next(button for button in app.button if button.label == "Reveal").click().run()
    assert "which ξ helps?" in words(app)
    assert said in words(app)
    truth, teacher, pure = (curve(app, name) for name in ("True curve", "Teacher", "Pure student"))
    best = (truth - teacher) @ (pure - teacher) / ((pure - teacher) @ (pure - teacher))
    assert curve(app, "Student at ξ") == pytest.approx(teacher + best * (pure - teacher), abs=0.005)
