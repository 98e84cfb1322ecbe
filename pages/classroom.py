"""Short lessons: predict, look, reveal."""

import streamlit as st

from sdlab.classroom.demos import DEMOS, PAGE_SIZE, PRESENTER_SIZE
from sdlab.classroom.lessons import lesson_files, read_lesson
from sdlab.classroom.scene import Setting
from sdlab.ui import chart, classroom, panel, progress, shell
from sdlab.ui.state import State

with shell.page("classroom"):
    files = lesson_files()
    state = State("classroom", classroom.params(list(files)))
    presenting = state["presenter"]
    shell.styles("lesson.css", *["presenter.css"] * presenting)
    classroom.lesson_bar(state, files)

    lesson = read_lesson(files[state["lesson"]])
    demo = DEMOS[lesson.chart]
    setting = Setting(
        lesson.model, state["revealed"], **{name: state[name] for name in demo.controls}
    )
    # The progress bar takes the place of the columns, and so clears away the last lesson.
    if any(job.result() is None for job in demo.jobs(setting)):
        progress.finish(demo.jobs(setting), st.empty())
    words, picture = st.columns([2, 3] if presenting else [1, 2], gap="medium")
    words.header(lesson.title, anchor=False)

    scene = demo.scene(setting, classroom.position(state, demo, setting))
    with words:
        if setting.revealed:
            classroom.answer(state, lesson, scene)
        else:
            classroom.question(state, lesson, scene)
    with picture:
        size = PRESENTER_SIZE if presenting else PAGE_SIZE
        figure = classroom.live_demo(state, "lesson", lesson.chart, setting, size)
        with st.container(horizontal=True, vertical_alignment="center"):
            classroom.chart_controls(state, demo)
            chart.tools(figure, "lesson")
            if not presenting:
                panel.formulas("theory", scene.numbers.get("curvature_test", ""))
            if setting.revealed:
                classroom.ways_on(state, demo, scene)
