"""Thirty visitors on loopback for two minutes, beside the largest simulation allowed.

Visitors speak Streamlit's protocol directly: thirty browsers on this machine would measure
themselves. A response lasts from a message to the end of the run that answers it. A drag is what
the browser sends: questions until it has all of a slider's frames, then the release.
"""

import asyncio
import json
import random
import time
from typing import Any
from urllib.parse import parse_qsl

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from benchmarks.browser.dashboard import server
from benchmarks.measure import report, within

VISITORS, SECONDS = 30, 120
_FINISHED = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)


class Visitor:
    def __init__(self, socket: ClientConnection) -> None:
        self.socket, self.faults = socket, 0
        self.page, self.page_hash, self.query = "", "", ""
        self.buttons: list[Any] = []
        self.sliders: dict[str, Any] = {}
        self.relay: Any = None

    async def send(self, change: WidgetState | None = None, fragment: str = "") -> float:
        """Run the page, or that fragment of it."""
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        message.rerun_script.page_script_hash = self.page_hash
        message.rerun_script.fragment_id = fragment
        if change is not None:
            message.rerun_script.widget_states.widgets.append(change)
        self.buttons, start = [], time.perf_counter()
        await self.socket.send(message.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(await self.socket.recv(decode=False))
            kind, element = reply.WhichOneof("type"), reply.delta.new_element
            if kind == "page_info_changed":
                self.query = reply.page_info_changed.query_string
            elif kind == "navigation":
                self.page_hash = reply.navigation.page_script_hash
            elif kind == "script_finished" and reply.script_finished in _FINISHED:
                return time.perf_counter() - start
            self.faults += element.WhichOneof("type") in ("alert", "exception")
            if element.HasField("button"):
                self.buttons.append(element.button)
            elif (component := element.bidi_component).component_name == "slider":
                self.sliders[json.loads(component.json)["name"]] = component
            elif component.component_name == "relay":
                self.relay = reply.delta

    async def open(self, page: str, query: str) -> float:
        self.page, self.page_hash, self.query = page, "", query
        return await self.send()

    async def press(self, *labels: str) -> float:
        button = next(b for label in labels for b in self.buttons if b.label.startswith(label))
        return await self.send(WidgetState(id=button.id, trigger_value=True))

    async def drag(self, name: str, rng: random.Random) -> tuple[list[float], str]:
        """The times of its responses, and the value at which it ends."""
        slider = self.sliders[name]
        times: list[float] = []
        stops = [stop["value"] for stop in json.loads(slider.json)["stops"]]
        missing = stops
        while missing:
            relay = self.relay.new_element.bidi_component
            token = json.loads(relay.bytes)["sweeps"][name]
            ask = {"name": name, "token": token, "values": missing, "urgent": not times}
            times.append(await self.send(_event(relay, "ask", ask), self.relay.fragment_id))
            answer = json.loads(self.relay.new_element.bidi_component.bytes)["answer"]
            frames = {
                key: frame for batch in answer["batches"] for key, frame in batch["content"].items()
            }
            self.faults += not all(frames.values())
            missing = [value for value in missing if value not in frames]
        value = rng.choice(stops)
        release = {"value": value, "number": 1, "owner": json.loads(slider.json)["owner"]}
        times.append(await self.send(_event(slider, "release", release)))
        return times, value


def _event(component: Any, name: str, value: object) -> WidgetState:
    payload = json.dumps([{"event": name, "value": value}])
    key = f"$$STREAMLIT_INTERNAL_KEY_{component.id}__events"
    return WidgetState(id=key, json_trigger_value=payload)


def _connect(url: str) -> connect:
    address = url.replace("http", "ws") + "/_stcore/stream"
    return connect(address, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None)


async def _student(url: str, number: int, duration: float, pause: float) -> tuple[list[float], int]:
    """Lessons and theory in turns. Each student's own γ must come back, and no one else's."""
    rng, times = random.Random(number), []
    gamma = f"{0.301 + number / 100:.3f}"
    end = time.monotonic() + duration
    await asyncio.sleep(rng.uniform(0, pause))
    async with _connect(url) as socket:
        visitor = Visitor(socket)
        moves = rng.choice((0, 12))
        while time.monotonic() < end:
            if moves % 24 == 0:
                times.append(await visitor.open("classroom", "presenter=0"))
            elif moves % 24 < 12:
                times.append(await visitor.press("Reveal", "Next"))
                if moves % 2:  # the answer has just been revealed
                    times += (await visitor.drag("at", rng))[0]
            elif moves % 24 == 12:
                times.append(await visitor.open("theory", f"gamma={gamma}"))
            else:
                # In turns, so that the frames of the last drag never serve again.
                name, default = (("snr", "1"), ("rho", "0.25"))[moves % 2]
                taken, value = await visitor.drag(name, rng)
                times += taken
                seen = {name: default} | dict(parse_qsl(visitor.query))
                visitor.faults += (seen[name], seen.get("gamma")) != (value, gamma)
            moves += 1
            await asyncio.sleep(pause * rng.uniform(2 / 3, 4 / 3))
    return times, visitor.faults


async def _researcher(url: str) -> None:
    async with _connect(url) as socket:
        visitor = Visitor(socket)
        for seed in range(1, 100):
            await visitor.open("theory", f"simulation=1&n=2000&gamma=1&draws=100&seed={seed}")


async def _measure(url: str) -> None:
    await _student(url, 40, 20, 0.05)  # the lecturer has been through the lessons once
    alone, faults = await _student(url, 41, 40, 0.4)
    heavy = asyncio.create_task(_researcher(url))
    room = await asyncio.gather(*(_student(url, n, SECONDS, 3.0) for n in range(VISITORS)))
    faults += heavy.done() + sum(count for _, count in room)
    heavy.cancel()
    times = [each for student, _ in room for each in student]
    ours, baseline = (float(np.quantile(sample, 0.95)) for sample in (times, alone))
    within("95th percentile, against a lone visitor's", ours, baseline, 2)
    report(
        "errors, or another visitor's state",
        f"{faults} in {len(times):,} responses",
        "0",
        not faults,
    )


def run() -> None:
    with server() as running:
        asyncio.run(_measure(running.url))
        print(
            f"The server then holds {psutil.Process(running.pid).memory_info().rss / 1e6:.0f} MB."
        )
