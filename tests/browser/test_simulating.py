"""What a page shows and does while a simulation runs."""

import pytest

from tests.browser.curves import shows, teacher_risk
from tests.browser.endless import COMMAND


@pytest.fixture(scope="module")
def endless(dashboard):
    with dashboard.server(COMMAND) as server:
        yield server


def test_the_theory_stays_on_screen_and_live_until_a_control_abandons_the_draws(visit, endless):
    visitor = visit("theory", at=endless)
    switch = visitor.page.get_by_text("Simulation", exact=True)
    progress = visitor.page.get_by_text("Simulating")
    switch.click()
    progress.wait_for()
    shows(visitor, "theory", teacher_risk())

    x, y, _ = visitor.thumb("snr")
    visitor.page.mouse.move(x + 20, y)
    visitor.page.mouse.down()
    assert visitor.held_value("snr") > 1
    shows(visitor, "theory", teacher_risk(snr=visitor.held_value("snr")))
    progress.wait_for()  # the question for frames has not ended the simulation
    visitor.page.mouse.up()
    visitor.until(lambda: "snr" in visitor.query())

    switch.click()
    visitor.settle()
    assert "Simulat" not in visitor.text().replace("Simulation\n", "")


def test_the_last_answer_does_not_linger_while_a_lesson_loads(visit, endless):
    visitor = visit("classroom?lesson=beating-ridge&revealed=1", at=endless)
    assert "Answer" in visitor.text()
    visitor.page.evaluate("history.pushState(null, '', '?lesson=no-test-set')")
    visitor.page.evaluate("dispatchEvent(new PopStateEvent('popstate'))")
    visitor.page.get_by_text("Simulating").wait_for()
    assert "Answer" not in visitor.text()
