import os
import time
from importlib.util import find_spec
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.public_data import ROOT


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
    def __init__(self, page, dashboard):
        self.page, self.settle = page, lambda: dashboard.settle(page)
        self.thumb = lambda name: dashboard.thumb(page, name)

    def query(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def layout(self, chart, path):
        plot = self.page.locator(f".st-key-chart_{chart} .js-plotly-plot")
        return plot.evaluate(f"plot => plot._fullLayout.{path}")

    def slider(self, name):
        return self.page.locator(f".st-key-slider_{name}").get_by_role("slider")

    def trace(self, chart, name, field="y"):
        return self.page.evaluate(
            """([chart, name, field]) => Array.from(
                document.querySelector(`.st-key-chart_${chart} .js-plotly-plot`)
                    ._fullData.find(trace => trace.name === name)[field],
                value => value && typeof value === "object" ? Array.from(value) : value)""",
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

    def until(self, condition):
        """Frames come in their own time."""
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline, "it never came to hold"
            self.page.wait_for_timeout(50)

    def hold_thumb(self, name, pixels):
        """Drags that parameter's slider, and leaves the mouse button down."""
        x, y, _ = self.thumb(name)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + pixels, y, steps=6)
        self.settle()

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
        visitor = Visitor(page, dashboard)
        visitor.settle()
        return visitor

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="session")
def violations():
    """What axe-core finds on a page, within the elements that a selector names."""
    script = ROOT / "node_modules/axe-core/axe.min.js"
    if not script.exists():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("accessibility tests need axe-core: npm install --no-save --prefix . axe-core")

    def run(page, within="html"):
        page.evaluate(script.read_text(encoding="utf-8"))
        found = page.evaluate("within => axe.run(within)", within)["violations"]
        return [(rule["id"], node["html"][:200]) for rule in found for node in rule["nodes"]]

    return run
