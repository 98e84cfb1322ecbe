"""Short lessons: predict, look, reveal."""

import streamlit as st

from sdlab.charts.style import Size
from sdlab.classroom.demos import DEMOS, demo_chart
from sdlab.classroom.lessons import lesson_files, read_lesson
from sdlab.classroom.scene import Setting
from sdlab.ui import chart, classroom, progress, shell
from sdlab.ui.state import State

with shell.page("classroom"):
    files = lesson_files()
    state = State("classroom", classroom.params(list(files)))
    presenting = state["presenter"]
    shell.styles("lesson.css", *["presenter.css"] * presenting)
    classroom.lesson_bar(state, list(files))

    lesson = read_lesson(files[state["lesson"]])
    demo = DEMOS[lesson.chart]
    setting = Setting(
        lesson.model, state["revealed"], **{name: state[name] for name in demo.controls}
    )
    words, picture = st.columns([1, 2], gap="medium")
    words.header(lesson.title, anchor=False)
    progress.finish(demo.jobs(setting), picture.empty())

    position = classroom.position(state, demo)
    scene = demo.scene(setting, position)
    with words:
        if setting.revealed:
            classroom.answer(state, lesson, demo, scene)
        else:
            classroom.question(state, lesson, scene)
    with picture:
        size = Size(590, 1.55) if presenting else Size(530, 1.05)
        figure = chart.live(
            "lesson",
            state,
            "at",
            (lesson.chart, setting, size),
            lambda: demo_chart(lesson.chart, setting, position, size),
            position,
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            classroom.chart_controls(state, demo)
            chart.tools(figure, "lesson")
            if not presenting:
                shell.formulas("theory")
