"""The parts of the classroom page."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import streamlit as st

from sdlab.charts.style import Chart, Size
from sdlab.classroom.curve_fit import TEACHERS
from sdlab.classroom.demos import DEMOS, PAGE_SIZE, PRESENTER_SIZE, demo_charts
from sdlab.classroom.export import lessons_page
from sdlab.classroom.lessons import Lesson, read_lesson
from sdlab.classroom.scene import HIGHEST_POSITION, LOWEST_POSITION, Demo, Scene, Setting
from sdlab.research.links import theory_query
from sdlab.research.params import Choice, Flag, Number, Param
from sdlab.research.shared_params import SEED
from sdlab.ui.drawing import chart, live, panel
from sdlab.ui.frame import components, progress, shell
from sdlab.ui.frame.state import State
from sdlab.wording import unbroken

PRESENTER = Flag(
    "presenter",
    False,
    "Presenter view",
    "Large type, for a projector. A clicker, PageDown or → steps on.",
)
REVEALED = Flag("revealed", False)
START = Flag("start", False)
"""The title page, which comes before the first lesson."""
GUESS = Number("guess", 0, "Your prediction", steps=(0, 99))
"""A link may hold one, but it is never read: whoever opens the link has not made that choice."""
POSITION = Number("at", LOWEST_POSITION, steps=(LOWEST_POSITION, HIGHEST_POSITION))
"""The slider of whichever lesson is open. The default means its start."""
TEACHER = Choice("teacher", "stiff", "Teacher's penalty", "", TEACHERS)
_TITLE_PAGE = "/"  # no lesson's file can have that name
_DIAGRAM = (
    "The teacher is fitted to the labels. Its predictions, weighted by ξ, are mixed with the "
    "labels, weighted by 1 − ξ, and the student is fitted to that mix."
)


def _lesson_param(names: Sequence[str]) -> Choice:
    numbers = {name: str(place) for place, name in enumerate(names, 1)}
    return Choice("lesson", names[0], "Lesson", "", numbers)


def params(names: Sequence[str]) -> list[Param]:
    return [_lesson_param(names), PRESENTER, START, REVEALED, GUESS, POSITION, TEACHER, SEED]


def position(state: State, demo: Demo, setting: Setting) -> float:
    stops = demo.stops(setting)
    if stops[0] <= state["at"] <= stops[-1]:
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
    state.slider(
        replace(POSITION, label=demo.label, steps=stops),
        at,
        best=demo.optimum(setting),
        belongs_to=("start", "lesson", "revealed", "teacher"),
    )
    live.follow(
        state, lambda values: {name: chart_at(values["at"])}, (demo_name, setting), is_public=True
    )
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
        now = -1 if state["start"] else 2 * names.index(state["lesson"]) + state["revealed"]
        slide = now + steps
        place, revealed = divmod(min(max(slide, -1), 2 * len(names) - 1), 2)
        if place < 0:
            state.reset(start=True, presenter=True)
        elif state["start"] or names[place] != state["lesson"]:
            state.reset(lesson=names[place], presenter=True, revealed=bool(revealed))
        elif revealed != state["revealed"]:
            (_reveal if revealed else _ask_again)(state)
        else:
            state.set()  # or an outdated address, sent along with this press, would decide

    components.mount("clicker", key="clicker", on_press_change=pressed)


def lesson_bar(state: State, files: Mapping[str, Path]) -> None:
    names = list(files)
    slides = [_TITLE_PAGE, *names]
    place = 0 if state["start"] else slides.index(state["lesson"])

    def open_slide(name: str) -> None:
        slide = {"start": True} if name == _TITLE_PAGE else {"lesson": name}
        state.reset(presenter=state["presenter"], **slide)

    with st.container(horizontal=True, vertical_alignment="center", key="lesson_bar"):
        numbers = _lesson_param(names)
        with_title = replace(numbers, options={_TITLE_PAGE: "Start", **numbers.options})
        state.segments(with_title, open_slide, slides[place])
        st.button(
            "Next lesson" if place else "First lesson",
            icon=":material/arrow_forward:",
            icon_position="right",
            disabled=place == len(names),
            on_click=lambda: open_slide(slides[min(place + 1, len(names))]),
        )
        state.toggle(PRESENTER)
        if state["presenter"]:
            clicker(state, names)
        elif st.button("Save as one file", icon=":material/download:", type="tertiary"):
            _export(files)


@st.dialog("All lessons in one file")
def _export(files: Mapping[str, Path]) -> None:
    st.markdown("The file opens in any browser, and needs no server and no network.")
    with shell.messages():
        lessons = {name: read_lesson(path) for name, path in files.items()}
        with progress.bar(st.empty()) as report:
            page = lessons_page(lessons, report)
        st.download_button(
            f"Download ({len(page.encode()) / 1e6:.0f} MB)",
            lambda: page,
            "lessons.html",
            "text/html",
            icon=":material/download:",
            type="primary",
            on_click="ignore",
        )


def diagram() -> None:
    st.image(shell.asset("diagram.svg"), width="stretch", alt=_DIAGRAM)


def title_page() -> None:
    words, picture = st.columns([2, 3], gap="medium", vertical_alignment="center")
    words.header("Self-distillation in ridge regression", anchor=False)
    words.markdown(shell.asset("introduction.md"))
    words.caption(shell.asset("credit.md"))
    with picture:
        diagram()


def lesson_page(state: State, lesson: Lesson, is_first: bool) -> None:
    demo, presenting = DEMOS[lesson.chart], state["presenter"]
    controlled = {name: state[name] for name in demo.controls}
    setting = Setting(lesson.model, state["revealed"], **controlled)
    # The progress bar takes the place of the columns, and so clears away the last lesson.
    if any(job.result() is None for job in demo.jobs(setting)):
        progress.finish(demo.jobs(setting), st.empty())
    words, picture = st.columns([2, 3] if presenting else [1, 2], gap="medium")
    words.header(lesson.title, anchor=False)

    scene = demo.scene(setting, position(state, demo, setting))
    with words:
        (_answer if setting.revealed else _question)(state, lesson, scene)
        if is_first and not (presenting or setting.revealed):  # a link opens here, and not at Start
            diagram()
    with picture:
        size = PRESENTER_SIZE if presenting else PAGE_SIZE
        figure = live_demo(state, "lesson", lesson.chart, setting, size)
        with st.container(horizontal=True, vertical_alignment="center"):
            _chart_controls(state, demo)
            chart.tools(figure, "lesson")
            if not presenting:
                panel.formulas("theory", scene.numbers.get("curvature_test", ""))
            if setting.revealed:
                _ways_on(state, demo, scene)


def _guesses() -> dict[str, int]:
    """By the lesson's file. They stay out of the link, which others may open."""
    guesses: dict[str, int] = st.session_state.setdefault("guesses", {})
    return guesses


def _say(lesson: Lesson, name: str, text: str, scene: Scene) -> None:
    """A text that quotes numbers fades while the slider moves."""
    (live.faded(name) if "{{" in text else st).markdown(lesson.filled(text, scene.numbers))


def _question(state: State, lesson: Lesson, scene: Scene) -> None:
    _say(lesson, "setting", lesson.setting, scene)
    _say(lesson, "question", f"**Predict:** {lesson.question}", scene)

    def chosen(guess: int) -> None:
        _guesses()[lesson.file] = guess
        state.set()

    choices = [lesson.filled(choice, scene.numbers) for choice in lesson.choices]
    state.radio(GUESS, choices, _guesses().get(lesson.file, 0), chosen)
    st.button("Reveal", type="primary", on_click=_reveal, args=(state,))


def _answer(state: State, lesson: Lesson, scene: Scene) -> None:
    if not state["presenter"]:  # the large type leaves it no room
        _say(lesson, "setting", lesson.setting, scene)
    _say(lesson, "question", f"**Predict:** {lesson.question}", scene)
    _say(lesson, "reveal", lesson.judgement(_guesses().get(lesson.file, 0)), scene)
    live.faded("takeaway").markdown(unbroken(lesson.filled(lesson.takeaway, scene.numbers)))


def _ways_on(state: State, demo: Demo, scene: Scene) -> None:
    """These go under the chart, well away from where a second click on Reveal would land."""
    st.button(
        "Ask again", type="tertiary", icon=":material/undo:", on_click=_ask_again, args=(state,)
    )
    shell.link("theory", "Free play", theory_query(vars(scene.free_play)) | demo.link)


def _chart_controls(state: State, demo: Demo) -> None:
    if "teacher" in demo.controls and state["revealed"]:
        # Another teacher has another optimum, which the slider goes to.
        state.segments(TEACHER, lambda teacher: state.set(teacher=teacher, at=POSITION.default))
    if "seed" in demo.controls:
        seed = (state["seed"] + 1) % int(SEED.steps[-1])
        st.button("Draw new data", icon=":material/casino:", on_click=lambda: state.set(seed=seed))
