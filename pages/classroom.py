"""Short lessons: predict, look, reveal."""

from sdlab.classroom.lessons import lesson_files, read_lesson
from sdlab.ui import classroom
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State

with shell.page("classroom"):
    files = lesson_files()
    state = State("classroom", classroom.params(list(files)))
    sheets = ["lesson.css"]
    if state["presenter"]:
        sheets.append("presenter.css")
    shell.styles(*sheets)
    classroom.lesson_bar(state, files)
    if state["start"]:
        classroom.title_page()
    else:
        is_first = state["lesson"] == next(iter(files))
        classroom.lesson_page(state, read_lesson(files[state["lesson"]]), is_first)
