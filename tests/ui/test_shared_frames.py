"""Slider frames are computed once for the room, unless they come from a visitor's own data."""

import json
from itertools import repeat

import pytest

from sdlab.ui.drawing import live
from sdlab.ui.drawing.room import Batch, SharedFrames
from tests.study.samples import linear
from tests.ui.app import open_page, upload


@pytest.fixture
def room(monkeypatch):
    monkeypatch.setattr(live, "shared_frames", SharedFrames(10**7))
    return live.shared_frames


def relay(app):
    parts = [element.proto for element in app.get("bidi_component")]
    return next(json.loads(part.bytes) for part in parts if part.component_name == "relay")


def ask(app, name, value):
    token = relay(app)["sweeps"][name]
    question = {"name": name, "token": token, "values": [value], "urgent": True}
    app.session_state["asked frames"] = question
    (batch,) = relay(app.run())["answer"]["batches"]
    assert batch["content"][value]
    return batch


@pytest.mark.parametrize(("page", "name"), [("theory", "snr"), ("classroom", "at")])
def test_a_second_visitor_gets_the_first_one_s_frames(room, monkeypatch, page, name):
    first = ask(open_page(page), name, "2")
    assert ask(open_page(page, gamma=2, seed=1), name, "2") != first
    monkeypatch.setattr(live, "_frames", None)
    assert ask(open_page(page), name, "2") == first


def test_frames_of_a_visitor_s_own_table_or_spectrum_are_not_kept(room, monkeypatch):
    monkeypatch.setattr(room, "add", None)
    monkeypatch.setattr(live, "_runs", repeat(0))  # here each question reruns the page
    ask(upload(open_page("data"), linear().to_csv(index=False).encode()), "lam", "2")
    ask(open_page("theory", covariance="typed"), "snr", "2")


def test_the_sweep_that_is_longest_unused_makes_way():
    room, batch = SharedFrames(25), Batch(frozenset("ab"), "x" * 10)
    for sweep in (1, 2):
        room.add(sweep, batch)
    assert room.find(1, ["b", "a", "c"]) == [batch] and room.find(1, ["c", "a"]) == []
    room.add(3, batch)
    assert [bool(room.find(sweep, ["a"])) for sweep in (1, 2, 3)] == [True, False, True]
