"""The parts of the classroom page."""

from collections.abc import Sequence

import streamlit as st

from sdlab.classroom.lessons import Lesson
from sdlab.classroom.scene import Demo, Scene
from sdlab.ui import scenario
from sdlab.ui.params import Choice, Flag, Number, Param
from sdlab.ui.state import State
from sdlab.wording import unbroken

PRESENTER = Flag(
    "presenter", False, "Presenter view", "Large type and thick lines, for a projector."
)
REVEALED = Flag("revealed", False)
GUESS = Number("guess", 0, steps=(0, 99))
POSITION = Number("at", -100.0, steps=(-100.0, 1e4))
"""The slider of whichever lesson is open. A value outside that slider means its start."""
TEACHER = Choice(
    "teacher", "stiff", "Teacher's penalty", "", {"stiff": "Large λ", "loose": "Small λ"}
)


def params(names: Sequence[str]) -> list[Param]:
    numbers = {name: str(place) for place, name in enumerate(names, 1)}
    lesson = Choice("lesson", names[0], "Lesson", "", numbers)
    return [lesson, PRESENTER, REVEALED, GUESS, POSITION, TEACHER, scenario.SEED]


def position(state: State, demo: Demo) -> float:
    if demo.steps[0] <= state["at"] <= demo.steps[-1]:
        return float(state["at"])
    return demo.start if state["revealed"] or demo.start_hidden is None else demo.start_hidden


def lesson_bar(state: State, names: Sequence[str]) -> None:
    def open_lesson(name: str) -> None:
        state.reset(lesson=name, presenter=state["presenter"])

    place = names.index(state["lesson"])
    with st.container(horizontal=True, vertical_alignment="center", key="lesson_bar"):
        choice = state.params["lesson"]
        assert isinstance(choice, Choice)
        state.segments(choice, on_change=lambda: open_lesson(st.session_state["classroom_lesson"]))
        st.button(
            "Next lesson",
            icon=":material/arrow_forward:",
            icon_position="right",
            disabled=place == len(names) - 1,
            on_click=lambda: open_lesson(names[min(place + 1, len(names) - 1)]),
        )
        state.toggle(PRESENTER)


def question(state: State, lesson: Lesson, scene: Scene) -> None:
    st.markdown(lesson.filled(lesson.setting, scene.numbers))
    st.markdown(f"**Predict:** {lesson.filled(lesson.question, scene.numbers)}")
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
    st.button("Reveal", type="primary", on_click=lambda: state.set(revealed=True))


def answer(state: State, lesson: Lesson, demo: Demo, scene: Scene) -> None:
    lead = "Right" if state["guess"] == lesson.answer else "Answer"
    st.markdown(
        lesson.filled(
            f"**{lead}: {lesson.choices[lesson.answer - 1]}.** {lesson.reveal}", scene.numbers
        )
    )
    with st.container(key="takeaway"):
        st.markdown(unbroken(lesson.filled(lesson.takeaway, scene.numbers)))
    with st.container(horizontal=True, vertical_alignment="center"):
        scenario.theory_link(scene.free_play, "Free play", **demo.link)
        st.button(
            "Question",
            type="tertiary",
            icon=":material/undo:",
            on_click=lambda: state.set(revealed=False, teacher=TEACHER.default),
        )


def chart_controls(state: State, demo: Demo) -> None:
    if "teacher" in demo.controls and state["revealed"]:
        state.segments(TEACHER)
    if "seed" in demo.controls:
        seed = (state["seed"] + 1) % int(scenario.SEED.steps[-1])
        st.button("Draw new data", icon=":material/casino:", on_click=lambda: state.set(seed=seed))
