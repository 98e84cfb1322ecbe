"""Retakes the pictures and the animation in the README and the manual."""

import io

from PIL import Image
from playwright.sync_api import Browser

import sdlab
from benchmarks.browser.dashboard import chromium, open_page, server, settle, thumb
from sdlab.resources import ASSETS

_PICTURES = {
    "theory": ("theory?simulation=1", False),
    "heatmaps": ("heatmaps", True),
    "data": ("data?example=sensors", False),
    "classroom": ("classroom?lesson=sign-rule&revealed=1&presenter=1", False),
}

# Each slider, and how far its thumb goes from where it starts, as shares of the track.
_DRAGS = {"snr": (0.1, -0.12, 0.0), "gamma": (0.13, -0.1, 0.0)}

_NOTEBOOK_STYLE = (
    "<style>body, table { font: 14px sans-serif } th, td { padding: 2px 10px }</style>"
)


def _picture(browser: Browser, url: str, dark: bool) -> bytes:
    page = browser.new_page(
        viewport={"width": 1366, "height": 768}, color_scheme="dark" if dark else "light"
    )
    page.goto(url)
    page.wait_for_selector(".js-plotly-plot .main-svg", timeout=120_000)
    settle(page)
    picture = page.screenshot()
    page.close()
    return picture


def _tune_picture(browser: Browser) -> bytes:
    """What a notebook shows for the README's call of `tune`, in a notebook's plain style."""
    result = sdlab.tune(ASSETS / "sensors.csv", target="ozone")
    page = browser.new_page(viewport={"width": 900, "height": 600})
    page.set_content(_NOTEBOOK_STYLE + result._repr_html_())
    page.wait_for_selector(".js-plotly-plot .main-svg")
    picture = page.screenshot(full_page=True)
    page.close()
    return picture


def _drag_frames(browser: Browser, url: str) -> list[Image.Image]:
    """The theory page while its sliders are held, one picture for each step of the mouse."""
    page, frames = open_page(browser, f"{url}/theory"), []
    for name, turns in _DRAGS.items():
        x, y, track = thumb(page, name)
        page.mouse.move(x, y)
        page.mouse.down()
        settle(page)
        at = 0.0
        for turn in turns:
            while abs(turn - at) > 0.01:
                at += 0.02 if turn > at else -0.02
                page.mouse.move(x + at * track, y)
                settle(page)
                shot = page.screenshot(clip={"x": 0, "y": 0, "width": 1366, "height": 628})
                frames.append(Image.open(io.BytesIO(shot)).convert("RGB").resize((1024, 471)))
        page.mouse.up()
        settle(page)
    return frames


if __name__ == "__main__":
    folder = ASSETS / "screenshots"
    with chromium() as browser, server() as running:
        for name, (link, dark) in _PICTURES.items():
            (folder / f"{name}.png").write_bytes(_picture(browser, f"{running.url}/{link}", dark))
        (folder / "tune.png").write_bytes(_tune_picture(browser))
        frames = _drag_frames(browser, running.url)
    palette = frames[0].quantize(96, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(folder / "drag.gif", save_all=True, append_images=rest, duration=110, loop=0)
