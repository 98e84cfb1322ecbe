"""The parts of the classroom page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import streamlit as st

from sdlab.charts.style import Chart, Size
from sdlab.classroom.curve_fit import TEACHERS
from sdlab.classroom.demos import DEMOS, demo_charts
from sdlab.classroom.export import lessons_page
from sdlab.classroom.lessons import Lesson, read_lesson
from sdlab.classroom.scene import Demo, Scene, Setting
from sdlab.errors import InputError
from sdlab.ui import chart, components, live, scenario, shell
from sdlab.ui.params import Choice, Flag, Number, Param
from sdlab.ui.state import State
from sdlab.wording import unbroken

PRESENTER = Flag(
    "presenter",
    False,
    "Presenter view",
    "Large type, for a projector. A clicker, PageDown or → steps on.",
)
REVEALED = Flag("revealed", False)
GUESS = Number("guess", 0, steps=(0, 99))
POSITION = Number("at", -100.0, steps=(-100.0, 1e4))
"""The slider of whichever lesson is open. The default means its start."""
TEACHER = Choice("teacher", "stiff", "Teacher's penalty", "", TEACHERS)


def params(names: Sequence[str]) -> list[Param]:
    numbers = {name: str(place) for place, name in enumerate(names, 1)}
    lesson = Choice("lesson", names[0], "Lesson", "", numbers)
    return [lesson, PRESENTER, REVEALED, GUESS, POSITION, TEACHER, scenario.SEED]


def position(state: State, demo: Demo, setting: Setting) -> float:
    if demo.steps[0] <= state["at"] <= demo.steps[-1]:
        return float(state["at"])
    if state["at"] != POSITION.default:
        state.ignore("at")
    return demo.first_position(setting)


def live_demo(state: State, name: str, demo_name: str, setting: Setting, size: Size) -> Chart:
    """Draw a lesson's chart under `name`, with its slider below it."""
    demo = DEMOS[demo_name]
    stops = demo.stops(setting)

    def chart_at(at: float) -> Chart:
        return demo_charts(demo_name, setting, size, None if at in stops else at)[at]

    at = position(state, demo, setting)
    chart.draw(chart_at(at), name)
    state.slider(replace(POSITION, label=demo.label, steps=stops), at, best=demo.optimum(setting))
    live.follow(state, lambda values: {name: chart_at(values["at"])}, (demo_name, setting))
    return chart_at(at)


def _reveal(state: State) -> None:
    """The slider goes to where the answer shows, wherever it was left."""
    state.set(revealed=True, at=POSITION.default)


def _ask_again(state: State) -> None:
    state.set(revealed=False, at=POSITION.default, teacher=TEACHER.default)


def clicker(state: State, names: Sequence[str]) -> None:
    """Keys that step through each question and its answer. See assets/js/clicker.js."""

    def pressed() -> None:
        if not (press := st.session_state["clicker"].get("press")):
            return
        # The browser sends a running total, so that quick presses are not lost.
        last = st.session_state.get("last press", {})
        steps = press["total"] - (last["total"] if last.get("id") == press["id"] else 0)
        st.session_state["last press"] = press
        slide = 2 * names.index(state["lesson"]) + state["revealed"] + steps
        place, revealed = divmod(min(max(slide, 0), 2 * len(names) - 1), 2)
        if names[place] != state["lesson"]:
            state.reset(lesson=names[place], presenter=True, revealed=bool(revealed))
        elif revealed != state["revealed"]:
            (_reveal if revealed else _ask_again)(state)
        else:
            state.set()  # or an outdated address, sent along with this press, would decide

    components.mount("clicker", key="clicker", on_press_change=pressed)


def lesson_bar(state: State, files: Mapping[str, Path]) -> None:
    names = list(files)

    def open_lesson(name: str) -> None:
        state.reset(lesson=name, presenter=state["presenter"])

    place = names.index(state["lesson"])
    with st.container(horizontal=True, vertical_alignment="center", key="lesson_bar"):
        _lesson_numbers(state, open_lesson)
        st.button(
            "Next lesson",
            icon=":material/arrow_forward:",
            icon_position="right",
            disabled=place == len(names) - 1,
            on_click=lambda: open_lesson(names[min(place + 1, len(names) - 1)]),
        )
        state.toggle(PRESENTER)
        if state["presenter"]:
            clicker(state, names)
        else:
            _export_button(files)


def _lesson_numbers(state: State, open_lesson: Callable[[str], None]) -> None:
    """A new widget takes this one's place whenever something else has changed the lesson.

    Every message from the browser holds all its widgets' values. One that was sent before the
    browser saw the change would otherwise count as a click on the previous lesson's number.
    """
    choice = state.params["lesson"]
    assert isinstance(choice, Choice)
    count = st.session_state.setdefault("lesson bars", 0)
    shown = st.session_state.get(state.widget_key(choice, f"_{count}"), state["lesson"])
    if shown != state["lesson"]:
        count = st.session_state["lesson bars"] = count + 1

    def clicked(name: str) -> None:
        if count == st.session_state["lesson bars"]:  # a replaced widget is still heard
            open_lesson(name)

    state.segments(choice, clicked, suffix=f"_{count}")


def _export_button(files: Mapping[str, Path]) -> None:
    problem = None
    try:
        lessons = {name: read_lesson(path) for name, path in files.items()}
    except InputError as error:
        lessons, problem = {}, shell.text(str(error))
    st.download_button(
        "Save as one file",
        lambda: lessons_page(lessons),
        "lessons.html",
        "text/html",
        help=problem or "All lessons in one HTML file, which needs no server and no network.",
        icon=":material/download:",
        type="tertiary",
        disabled=bool(problem),
        on_click="ignore",
    )


def _say(lesson: Lesson, name: str, text: str, scene: Scene) -> None:
    """A text that quotes numbers fades while the slider moves."""
    (live.faded(name) if "{{" in text else st).markdown(lesson.filled(text, scene.numbers))


def question(state: State, lesson: Lesson, scene: Scene) -> None:
    _say(lesson, "setting", lesson.setting, scene)
    _say(lesson, "question", f"**Predict:** {lesson.question}", scene)
    key = f"guess_{state['lesson']}"
    options = range(1, len(lesson.choices) + 1)
    st.session_state[key] = state["guess"] if state["guess"] in options else None
    st.radio(
        "Your prediction",
        options,
        format_func=lambda choice: lesson.filled(lesson.choices[choice - 1], scene.numbers),
        key=key,
        label_visibility="collapsed",
        on_change=lambda: state.set(guess=st.session_state[key] or 0),
    )
    st.button("Reveal", type="primary", on_click=_reveal, args=(state,))


def answer(state: State, lesson: Lesson, scene: Scene) -> None:
    if not state["presenter"]:  # the large type leaves it no room
        _say(lesson, "setting", lesson.setting, scene)
    _say(lesson, "question", f"**Predict:** {lesson.question}", scene)
    _say(lesson, "reveal", lesson.judgement(state["guess"]), scene)
    live.faded("takeaway").markdown(unbroken(lesson.filled(lesson.takeaway, scene.numbers)))


def ways_on(state: State, demo: Demo, scene: Scene) -> None:
    """These go under the chart, well away from where a second click on Reveal would land."""
    st.button(
        "Ask again", type="tertiary", icon=":material/undo:", on_click=_ask_again, args=(state,)
    )
    scenario.theory_link(vars(scene.free_play), "Free play", **demo.link)


def chart_controls(state: State, demo: Demo) -> None:
    if "teacher" in demo.controls and state["revealed"]:
        # Another teacher has another optimum, which the slider goes to.
        state.segments(TEACHER, lambda teacher: state.set(teacher=teacher, at=POSITION.default))
    if "seed" in demo.controls:
        seed = (state["seed"] + 1) % int(scenario.SEED.steps[-1])
        st.button("Draw new data", icon=":material/casino:", on_click=lambda: state.set(seed=seed))
