"""Charts with a slider of their own, which redraws in the browser while the thumb is held."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from sdlab.charts import style
from sdlab.charts.style import Chart, Size, Spec
from sdlab.wording import number


@dataclass(frozen=True)
class Frame:
    value: float
    data: list[Spec]
    """What changes in the first len(data) traces."""
    layout: Spec


@dataclass(frozen=True)
class Live:
    frames: Sequence[Frame]
    traces_at: Callable[[int], list[Spec]]
    layout: Spec
    size: Size
    table: Callable[[], pd.DataFrame]

    def starting_at(self, value: float) -> Chart:
        """The chart with its slider on `value`, which must be a frame's."""
        size, at = self.size, [frame.value for frame in self.frames].index(value)
        below = {"y": 0, "yanchor": "top", "x": 0, "xanchor": "left"}
        slider = below | {
            "active": at,
            "pad": {"t": size.px(56) + 36, "l": size.px(36) + 44},
            "currentvalue": {"visible": False},
            "font": size.font(12),
            "bgcolor": style.DISTILLED,
            "activebgcolor": style.DISTILLED,
            "bordercolor": style.DISTILLED,
            "tickcolor": style.NEUTRAL,
            "minorticklen": 0,
            "transition": {"duration": 0},
            "steps": [
                {
                    "label": number(frame.value),
                    "value": repr(frame.value),
                    "method": "animate",
                    "args": [[repr(frame.value)], _timing(0)],
                }
                for frame in self.frames
            ],
        }
        play = _timing(round(5000 / max(len(self.frames), 10))) | {"fromcurrent": True}
        buttons = below | {
            "type": "buttons",
            "direction": "right",
            "showactive": False,
            "pad": {"t": size.px(56) + 30},
            "font": size.font(12) | {"color": style.DISTILLED},
            "bordercolor": style.NEUTRAL,
            "buttons": [
                {"label": "▶", "method": "animate", "args": [None, play]},
                {"label": "■", "name": "stop", "method": "animate", "args": [[None], _timing(0)]},
            ],
        }
        layout = self.layout | self.frames[at].layout
        layout |= {"sliders": [slider], "updatemenus": [buttons]}
        layout["margin"] = layout["margin"] | {"b": size.px(72) + 80}
        frames = [
            {"name": repr(frame.value), "data": frame.data, "layout": frame.layout}
            for frame in self.frames
        ]
        return Chart({"data": self.traces_at(at), "layout": layout, "frames": frames}, self.table)


def caption_note(text: str, size: Size) -> Spec:
    """One or two short lines just above the slider."""
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xanchor": "left"}
    return style.note(
        text, size, yanchor="bottom", yshift=-size.px(56) - 26, font=size.font(13.5), **place
    )


def _timing(milliseconds: int) -> Spec:
    frame = {"duration": milliseconds, "redraw": True}
    return {"mode": "immediate", "frame": frame, "transition": {"duration": 0}}
