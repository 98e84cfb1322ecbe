"""Thirty visitors on loopback for two minutes, beside the largest simulation allowed.

Visitors speak Streamlit's protocol directly: thirty browsers on this machine would measure
themselves. A response lasts from the control's message to the end of the page's run.
"""

import asyncio
import random
import time
from typing import Any
from urllib.parse import parse_qsl

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from benchmarks.dashboard import server
from benchmarks.measure import report, within

VISITORS, SECONDS = 30, 120


class Visitor:
    def __init__(self, socket: ClientConnection) -> None:
        self.socket, self.faults = socket, 0
        self.page, self.query = "", ""
        self.widgets: list[Any] = []

    async def send(self, widget: Any = None, value: str = "") -> float:
        """Run the page, after moving `widget` if one is given."""
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        if widget is not None:
            state = message.rerun_script.widget_states.widgets.add(id=widget.id)
            if value:
                state.string_array_value.data.append(value)
            else:
                state.trigger_value = True
        self.widgets, start = [], time.perf_counter()
        await self.socket.send(message.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(await self.socket.recv(decode=False))
            kind = reply.WhichOneof("type")
            if kind == "page_info_changed":
                self.query = reply.page_info_changed.query_string
            elif (
                kind == "script_finished"
                and reply.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            ):
                return time.perf_counter() - start
            element = reply.delta.new_element.WhichOneof("type")
            self.faults += element in ("alert", "exception")
            if element in ("slider", "button"):
                self.widgets.append(getattr(reply.delta.new_element, element))

    async def open(self, page: str, query: str) -> float:
        self.page, self.query = page, query
        return await self.send()

    def control(self, label: str) -> Any:
        return next((w for w in self.widgets if w.label.startswith(label) and not w.disabled), None)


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
                times.append(
                    await visitor.send(visitor.control("Reveal") or visitor.control("Next"))
                )
            elif moves % 24 == 12:
                times.append(await visitor.open("theory", f"gamma={gamma}"))
            else:
                slider = visitor.control("Signal-to-noise")
                snr = rng.choice(slider.options)
                times.append(await visitor.send(slider, snr))
                seen = {"snr": "1"} | dict(parse_qsl(visitor.query))
                visitor.faults += seen != {"snr": snr, "gamma": gamma}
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
    within("95th percentile, against a lone visitor's", ours, baseline, 4)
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
