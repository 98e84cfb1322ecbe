import pytest

from sdlab.classroom.demos import DEMOS
from sdlab.classroom.lessons import lesson_files, read_lesson
from sdlab.classroom.scene import Setting


def numbers(name, position):
    lesson = read_lesson(lesson_files()[name])
    return DEMOS[lesson.chart].scene(Setting(lesson.model, True), position).numbers


@pytest.mark.slow
@pytest.mark.parametrize("name", lesson_files())
def test_a_chart_computes_the_names_that_it_lists(name):
    demo = DEMOS[read_lesson(lesson_files()[name]).chart]
    assert sorted(numbers(name, demo.start)) == sorted(demo.names)


def value(text):
    return float(text.replace("−", "-"))


@pytest.mark.slow
def test_the_numbers_bear_out_each_lesson_s_answer():
    assert value(numbers("what-it-does", 0.0)["best_xi"]) < 0
    assert value(numbers("parabola", 2.0)["xi"]) < 0 < 1 < value(numbers("parabola", 0.05)["xi"])
    for lam in DEMOS["sign-rule"].steps:
        shown = numbers("sign-rule", lam)
        assert (shown["direction"] == "rising") == (value(shown["xi"]) < 0)
    parts = {key: value(text) for key, text in numbers("negative-weight", 0.0).items()}
    assert parts["best_xi"] < 0 and parts["best_bias"] < parts["teacher_bias"] == parts["bias"]
    assert parts["best_from_noise"] > parts["teacher_from_noise"]
    peak = numbers("double-descent", 0.01)
    assert value(peak["best_risk"]) < value(peak["distilled_risk"]) < value(peak["teacher_risk"])
    assert "fails" in numbers("beating-ridge", 0.1)["curvature_test"]
    assert "holds" in numbers("beating-ridge", 0.9)["curvature_test"]
    last = numbers("no-test-set", 700.0)
    assert value(last["gcv_xi"]) == pytest.approx(value(last["xi"]), rel=0.15)
    assert value(last["printed_xi"]) == pytest.approx(2 * value(last["xi"]), rel=0.15)
