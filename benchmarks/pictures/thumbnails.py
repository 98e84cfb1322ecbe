"""Redraws the gallery's thumbnails: `python -m benchmarks.pictures.thumbnails [FIGURE ...]`.

Each figure is opened in the dashboard, in Chromium, and its chart is drawn again small and without
text. The figures on public data need their files, in the folder that docs/contributing.md names.
"""

import base64
import io
import sys
from urllib.parse import urlencode

from PIL import Image
from playwright.sync_api import Browser

from benchmarks.browser.dashboard import chromium, server, settle
from benchmarks.measure import PUBLIC_DATA
from sdlab.research.paper_figures import ON_DATA, SYNTHETIC, Figure, panels_of
from sdlab.resources import ASSETS

_FILES = {
    "air-quality": "AirQualityUCI.csv",
    "communities": "communities.data",
    "blog-feedback": "BlogFeedback.zip",
    "cifar": "cifar10_resnet18.npz",
}
_PIXELS = (400, 220)
# The background is left clear, so that one picture serves the light and the dark theme.
_BARE_PICTURE = """(plot, [width, height]) => {
    const clear = "rgba(0,0,0,0)";
    const layout = { ...structuredClone(plot.layout), annotations: [], showlegend: false };
    Object.assign(layout, { paper_bgcolor: clear, plot_bgcolor: clear });
    layout.margin = { l: 4, r: 4, t: 4, b: 4 };
    layout.coloraxis = { ...layout.coloraxis, showscale: false };
    for (const name in layout) if (/^[xy]axis/.test(name)) layout[name].visible = false;
    const data = plot.data.filter((trace) => trace.mode !== "text" && trace.name !== "Chosen cell");
    return Plotly.toImage({ data, layout }, { format: "png", width, height, scale: 2 });
}"""


def thumbnail(browser: Browser, url: str, figure: Figure) -> Image.Image:
    panel = panels_of(figure)[0]
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(600_000)
    page.goto(f"{url}/{panel.view.page}?{urlencode(panel.query)}")
    if data := panel.query.get("data"):
        page.locator("input[type=file]").set_input_files(PUBLIC_DATA / "paper" / _FILES[data])
    plot = page.locator("[data-testid=stMain] .js-plotly-plot").first
    plot.wait_for()
    settle(page)
    address = plot.evaluate(_BARE_PICTURE, list(_PIXELS))
    page.close()
    picture = Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))
    return picture.resize(_PIXELS, Image.Resampling.LANCZOS)


def main(numbers: list[str]) -> None:
    folder = ASSETS / "thumbnails"
    folder.mkdir(exist_ok=True)
    with chromium() as browser, server() as running:
        for figure in (*SYNTHETIC, *ON_DATA):
            if not numbers or str(figure.number) in numbers:
                file = folder / f"{figure.number}.webp"
                thumbnail(browser, running.url, figure).save(file, quality=60, alpha_quality=50)
                print(f"{file.name}: {file.stat().st_size:,} bytes", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
