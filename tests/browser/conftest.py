import os
from importlib.util import find_spec

import pytest


@pytest.fixture(scope="session")
def dashboard():
    """The helpers for a real browser. Without one these tests skip, except in CI."""
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    if not find_spec("playwright"):
        give_up('browser tests need Playwright: pip install -e ".[browser]"')
    from benchmarks import dashboard

    if not dashboard.chromium_path():
        give_up("browser tests need chromium on the PATH, or its path in CHROMIUM")
    return dashboard


@pytest.fixture(scope="session")
def browser(dashboard):
    with dashboard.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(dashboard):
    with dashboard.server() as server:
        yield server


class Visitor:
    def __init__(self, page, settle):
        self.page, self.settle = page, lambda: settle(page)

    def trace(self, chart, name, field="y"):
        return self.page.evaluate(
            """([chart, name, field]) => Array.from(
                document.querySelector(`.st-key-chart_${chart} .js-plotly-plot`)
                    ._fullData.find(trace => trace.name === name)[field],
                value => typeof value === "object" ? Array.from(value) : value)""",
            [chart, name, field],
        )

    def text(self):
        return self.page.get_by_test_id("stMain").inner_text().replace("\u00a0", " ")

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label)
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def upload(self, path, key="table"):
        self.page.locator(f".st-key-{key} input[type=file]").set_input_files(path)
        self.page.wait_for_timeout(700)
        self.settle()

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name).first.click()
        return download.value.path()

    def hold_thumb(self, chart, pixels):
        """Drags the chart's own slider, and leaves the mouse button down."""
        thumb = self.page.locator(f".st-key-chart_{chart} .slider-grip-rect")
        thumb.scroll_into_view_if_needed()
        box = thumb.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + pixels, y, steps=6)
        self.page.wait_for_timeout(400)

    def release(self):
        self.page.mouse.up()
        self.settle()


@pytest.fixture
def visit(dashboard, browser, request):
    """Opens a page, and at the end checks for script errors and requests to other hosts."""
    contexts, faults = [], []

    def open_page(path, size=(1366, 768), at=None, **options):
        url = (at or request.getfixturevalue("server")).url
        contexts.append(
            browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        )

        def foreign(route):
            faults.append(route.request.url)
            route.abort()

        contexts[-1].route(lambda address: not address.startswith(url), foreign)
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.goto(f"{url}/{path}")
        page.wait_for_selector(".js-plotly-plot .main-svg", timeout=120_000)
        visitor = Visitor(page, dashboard.settle)
        visitor.settle()
        return visitor

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
