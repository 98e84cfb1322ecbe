"""Charts that follow a slider while it is held. assets/js/dashboard.js is the other end.

A page gives `follow` a function from its parameters' values to its charts. The browser asks for a
slider's frames when a hand comes near it, and only this module's fragment runs to answer.
"""

import json
import logging
import time
from collections.abc import Callable, Collection, Hashable, Mapping
from itertools import count
from typing import TYPE_CHECKING, Any

import streamlit as st

from sdlab.charts import frames
from sdlab.charts.style import Chart, Spec
from sdlab.research.params import Values
from sdlab.ui.drawing.room import Batch, shared_frames
from sdlab.ui.frame import components
from sdlab.ui.frame.state import State

if TYPE_CHECKING:  # a private module, which an upgrade may move
    from streamlit.delta_generator import DeltaGenerator

Draw = Callable[[Values], Mapping[str, Chart]]

# Seconds of work for one answer. The first is short, since the hand may already be moving. The
# rest are few, since each costs the browser as much as two frames.
_URGENT, _AT_LEISURE = 0.012, 0.12
_runs = count()


def follow(
    state: State,
    draw: Draw,
    inputs: Hashable | None = None,
    *,
    pointer: tuple[str, Draw] | None = None,
    whole: Collection[str] = (),
    simulating: bool = False,
    is_public: bool = False,
) -> None:
    """Make the page's sliders live. Call it once, after they and the charts are on the page.

    `draw` gives the charts, by name, without their simulations. `inputs` is whatever they depend
    on besides the state; with None, the browser keeps no frame from one run to the next.
    `pointer` is a heatmap's two parameters, as "x,y", and what to draw for the cell under it.
    The sliders in `whole` change which curves there are, so their charts are drawn anew.
    If the charts hold nothing of the visitor's own, `is_public` shares their frames with the room.
    """
    run = next(_runs)
    drawers = dict.fromkeys(state.live_sliders, draw) | dict([pointer] if pointer else [])

    def sweep(name: str) -> Hashable:
        others = [item for item in state.values.items() if item[0] not in name.split(",")]
        return state.page, name, repr(others), run if inputs is None else inputs

    def token(name: str) -> str:
        return str(hash(sweep(name)))

    def answer(name: str, ask: dict[str, Any]) -> list[Batch]:
        is_pointer = "," in name  # its cells are too many, and too quick, to be worth keeping
        is_shared = is_public and not is_pointer
        if is_shared and (kept := shared_frames.find(sweep(name), ask["values"])):
            return kept
        encode = frames.figure if name in whole or is_pointer else frames.frame
        found = _frames(state, ask, drawers[name], encode)
        batch = Batch(frozenset(found), frames.packed(found))
        if is_shared and all(found.values()):
            shared_frames.add(sweep(name), batch)
        return [batch]

    calls = count()

    def relay() -> None:
        # Streamlit may send a control's change along with a question, and run only the fragment.
        if next(calls) and state.edited:
            st.rerun()
        message = {
            "run": run,
            "sweeps": {name: token(name) for name in drawers},
            "released": state.releases,
        }
        parts = [f'"{key}":{json.dumps(value)}' for key, value in message.items()]
        ask = st.session_state.pop("asked frames", None)
        # A question that was sent before the page changed may be about another chart's slider.
        if ask and (name := ask["name"]) in drawers and ask["token"] == token(name):
            batches = ",".join(batch.packed for batch in answer(name, ask))
            parts.append(f'"answer":{{"name":"{name}","batches":[{batches}]}}')
        data = f"{{{','.join(parts)}}}".encode()
        components.mount("relay", key="relay", data=data, on_ask_change=_note_question)

    # A fragment would wait for the simulation to end. A full run interrupts it, and takes it up.
    (relay if simulating else st.fragment(relay))()


def _note_question() -> None:
    st.session_state["asked frames"] = st.session_state["relay"].get("ask")


def _frames(
    state: State, ask: dict[str, Any], draw: Draw, encode: Callable[[Chart], Spec]
) -> dict[str, Spec]:
    """The first of the values asked for: as many as the time allows, and one at least."""
    deadline = time.perf_counter() + (_URGENT if ask["urgent"] else _AT_LEISURE)
    found: dict[str, Spec] = {}
    for value in ask["values"]:
        try:
            pairs = zip(ask["name"].split(","), value.split(","), strict=True)
            moved = {name: state.params[name].parse(text) for name, text in pairs}
            charts = draw({**state.values, **moved})
            found[value] = {name: encode(chart) for name, chart in charts.items()}
        except Exception:
            # The chart stays as it is. A release at this value meets the same fault, and shows it.
            logging.getLogger("sdlab").exception("A slider's frame failed")
            found[value] = {}
        if time.perf_counter() > deadline:
            break
    return found


def faded(name: str) -> "DeltaGenerator":
    """A container for text that waits for the slider's release, and is faint until then."""
    return st.container(key=f"faded_{name}")
