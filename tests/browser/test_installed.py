"""CI runs this file again on installed copies, by setting SDLAB_COMMAND."""

import os
from pathlib import Path

import pytest

from sdlab.ui.frame.shell import PAGES


@pytest.mark.parametrize(
    ("scheme", "background"), [("light", "255, 255, 255"), ("dark", "16, 21, 27")]
)
def test_every_page_opens_on_a_chart_with_the_theme_and_assets(visit, scheme, background):
    visitor = visit("", color_scheme=scheme)
    page = visitor.page
    for title in reversed(PAGES.values()):
        page.get_by_test_id("stHeader").get_by_role("link", name=title, exact=True).click()
        visitor.settle()
        assert page.title() == f"{title} · sdlab"
        assert not page.locator("[data-testid=stAlert], [data-testid=stException]").count()
        first = "[data-testid=stPageLink]" if title == PAGES["paper"] else ".js-plotly-plot"
        box = page.get_by_test_id("stMain").locator(first).first.bounding_box()
        assert box["y"] + box["height"] <= 768
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    colour = page.get_by_test_id("stApp").evaluate("app => getComputedStyle(app).backgroundColor")
    assert colour == f"rgb({background})"
    if command := os.environ.get("SDLAB_COMMAND"):
        packages = next(Path(command).parents[1].glob("lib/*/site-packages"))
        assert not {"app.py", "pages", "assets", "tests"} & {
            path.name for path in packages.iterdir()
        }
