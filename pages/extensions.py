"""The paper's variants: more rounds, fresh rows, and other smoothers."""

from sdlab.ui import extensions, opened_figure, shell
from sdlab.ui.state import State

with shell.page("extensions"):
    state = State("extensions", extensions.PARAMS)
    opened_figure.heading(state)
    state.segments(extensions.TOPIC)
    if state["topic"] == "fresh":
        extensions.fresh_topic(state)
    elif state["topic"] == "smoothers":
        extensions.smoothers_topic(state)
    else:
        extensions.rounds_topic(state)
