import os
from collections import defaultdict
from importlib.util import find_spec

import pytest

from tests.browser.tabs import Tab
from tests.browser.visitor import Visitor
from tests.public_data import ROOT

BROWSER_FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # no request leaves the machine
    "--js-flags=--no-opt --no-maglev",  # a page lives too briefly to repay its optimisation
]


@pytest.fixture(scope="session")
def dashboard():
    """The helpers for a real browser. Without one these tests skip, except in CI."""
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    if not find_spec("playwright"):
        give_up('browser tests need Playwright: pip install -e ".[browser]"')
    from benchmarks.browser import dashboard

    if not dashboard.chromium_path():
        give_up("browser tests need chromium on the PATH, or its path in CHROMIUM")
    return dashboard


@pytest.fixture(scope="session")
def browser(dashboard):
    with dashboard.chromium(BROWSER_FLAGS) as browser:
        yield browser


@pytest.fixture(scope="session")
def server(dashboard):
    with dashboard.server() as server:
        yield server


@pytest.fixture(scope="session")
def spare_tabs():
    return defaultdict(list)


@pytest.fixture
def new_tab(browser, spare_tabs):
    """Gives a page, and at the end checks for script errors and requests to other hosts."""
    taken = []

    def take(home, size, blank_page="about:blank", color_scheme="light", **options):
        spares = spare_tabs[blank_page, repr(options)]
        tab = spares.pop() if spares else Tab(browser, **options)
        taken.append((tab, spares, blank_page))
        tab.home, tab.faults = home, []
        tab.page.set_viewport_size({"width": size[0], "height": size[1]})
        tab.page.emulate_media(color_scheme=color_scheme)
        return tab.page

    yield take
    for tab, spares, blank_page in reversed(taken):
        if tab.page.is_closed():
            tab.context.close()
        else:
            tab.clear(blank_page)
            spares.append(tab)
    assert [fault for tab, _, _ in taken for fault in tab.faults] == []


@pytest.fixture
def visit(dashboard, new_tab, request):
    """Opens a page on the server that the tests share, or `at` another."""

    def open_page(path, size=(1366, 768), at=None, **options):
        url = (at or request.getfixturevalue("server")).url
        # A tab keeps its compiled scripts only for as long as it stays on one site.
        blank_page = "about:blank" if at else f"{url}/_stcore/health"
        page = new_tab(url, size, blank_page, **options)
        page.goto(f"{url}/{path}")
        page.wait_for_selector(".js-plotly-plot .main-svg")
        visitor = Visitor(page, dashboard)
        visitor.settle()
        return visitor

    return open_page


@pytest.fixture(scope="session")
def violations():
    """What axe-core finds on a page, within the elements that a selector names."""
    script = ROOT / "node_modules/axe-core/axe.min.js"
    if not script.exists():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("accessibility tests need axe-core: npm install")

    def run(page, within="html"):
        page.evaluate(script.read_text(encoding="utf-8"))
        found = page.evaluate("within => axe.run(within)", within)["violations"]
        return [(rule["id"], node["html"][:200]) for rule in found for node in rule["nodes"]]

    return run
