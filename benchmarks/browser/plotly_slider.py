"""The baseline for frame rates: Plotly's own slider, with every frame already in the browser.

It moves one chart on an otherwise empty page. Its heatmap has no smoothing and no contours.
"""

import plotly.io
from playwright.sync_api import Browser, Page

from sdlab.charts.style import Spec
from sdlab.research.heatmap import HeatmapView
from sdlab.research.heatmap_params import PENALTY_SLIDER
from sdlab.research.shared_params import SNR
from sdlab.research.theory.along_lambda import AlongLambda
from sdlab.research.view import Given

_AT_ONCE = {"mode": "immediate", "frame": {"duration": 0}, "transition": {"duration": 0}}


def _figures(link: str) -> list[Spec]:
    if link == "theory":
        views = [AlongLambda({"snr": snr}, Given()) for snr in SNR.steps]
        return [view.frames(view)["theory"].spec for view in views]
    maps = [HeatmapView({"lam": lam}, Given()) for lam in PENALTY_SLIDER.steps]
    specs = [view.frames(view)["heatmap"].spec for view in maps]
    return [spec | {"data": [spec["data"][0] | {"zsmooth": False}]} for spec in specs]


def open_plotly_slider(browser: Browser, link: str) -> Page:
    figures = _figures(link)
    frames = [{"name": str(index), "data": each["data"]} for index, each in enumerate(figures)]
    steps = [{"method": "animate", "args": [[frame["name"]], _AT_ONCE]} for frame in frames]
    slider = {"steps": steps, "transition": {"duration": 0}, "pad": {"t": 40}}
    start = figures[len(figures) // 2]
    layout = start["layout"] | {"sliders": [slider], "width": 1000 if link == "theory" else 600}
    figure = {"data": start["data"], "layout": layout, "frames": frames}
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_content(plotly.io.to_html(figure, validate=False, auto_play=False))
    page.wait_for_selector(".slider-rail-rect")
    return page
