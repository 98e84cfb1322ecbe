"""What a test can do on a page of the dashboard, and read from it."""

import time
from urllib.parse import parse_qsl, urlsplit

from tests.browser.tabs import PATIENCE


def font_size(page, selector):
    return page.locator(selector).first.evaluate("e => parseFloat(getComputedStyle(e).fontSize)")


class Visitor:
    def __init__(self, page, dashboard):
        self.page, self.dashboard = page, dashboard

    def settle(self):
        """Waits until the page has done all that the last action set off."""
        self.page.evaluate(f"untilIdle({self.dashboard.SETTLED}, {1000 * PATIENCE})")

    def thumb(self, name):
        return self.dashboard.thumb(self.page, name)

    def query(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def layout(self, chart, path):
        plot = self.page.locator(f".st-key-chart_{chart} .js-plotly-plot")
        return plot.evaluate(f"plot => plot._fullLayout.{path}")

    def slider(self, name):
        return self.page.locator(f".st-key-slider_{name}").get_by_role("slider")

    def held_value(self, name):
        return float(self.slider(name).get_attribute("aria-valuetext"))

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
        with self.page.expect_response("**/upload_file/**"):
            self.page.locator(f".st-key-{key} input[type=file]").set_input_files(path)
        self.settle()

    def open_table(self, path, target):
        """Uploads it, and answers the page's question."""
        self.upload(path)
        self.choose("Which column do you want to predict?", target)

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name).first.click()
        return download.value.path()

    def until(self, condition):
        """Frames come in their own time."""
        deadline = time.monotonic() + PATIENCE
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
