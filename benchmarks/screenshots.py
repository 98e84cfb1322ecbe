"""Retakes the pictures in the README and the manual."""

from benchmarks.dashboard import chromium, server, settle
from sdlab.resources import ASSETS

_PICTURES = {
    "theory": ("theory?simulation=1", False),
    "heatmaps": ("heatmaps", True),
    "data": ("data?example=sensors", False),
    "classroom": ("classroom?lesson=sign-rule&revealed=1&presenter=1", False),
}

if __name__ == "__main__":
    with chromium() as browser, server() as running:
        for name, (link, dark) in _PICTURES.items():
            page = browser.new_page(
                viewport={"width": 1366, "height": 768}, color_scheme="dark" if dark else "light"
            )
            page.goto(f"{running.url}/{link}")
            page.wait_for_selector(".js-plotly-plot .main-svg")
            settle(page)
            page.screenshot(path=ASSETS / "screenshots" / f"{name}.png")
