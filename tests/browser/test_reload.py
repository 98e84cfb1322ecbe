"""A visitor's file across a reload, and on a full server."""

import time

from tests.browser.tabs import PATIENCE

CLOSED = "Your file was closed"


def test_a_reload_asks_for_the_file_and_shows_no_other_verdict(visit, houses):
    visitor = visit("data?lam=0.25")
    visitor.open_table(houses, "price")
    verdict = visitor.text()
    visitor.page.reload()
    visitor.page.get_by_text(CLOSED).wait_for()
    visitor.settle()
    assert not visitor.page.locator(".js-plotly-plot").count()
    visitor.open_table(houses, "price")
    visitor.page.get_by_text("120 training rows").first.wait_for()
    assert visitor.text() == verdict


def test_a_refused_table_fits_once_another_visitor_has_left(visit, dashboard, houses, monkeypatch):
    monkeypatch.setenv("SDLAB_UPLOADS_MB", "1")
    monkeypatch.setenv("STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL", "1")
    names, *rows = houses.read_text().splitlines(keepends=True)
    houses.write_text(
        names.replace("price", "y") + "".join(rows) * 60
    )  # with its table, over half of the limit
    with dashboard.server() as server:
        first, second = visit("data", at=server), visit("data", at=server)
        first.upload(houses)
        first.page.get_by_text("7,200 training rows").first.wait_for()
        second.upload(houses)
        second.page.get_by_text("The server has no room").wait_for()
        first.page.close()
        deadline = time.monotonic() + PATIENCE
        while "7,200 training rows" not in second.text():
            assert time.monotonic() < deadline
            second.click("Columns", "tab")
            second.click("Curve and verdict", "tab")
