import re

import pytest

from sdlab.ui.frame.shell import PAGES

# Streamlit's own markup, which a page cannot change.
NOT_OURS = ("stFileUploaderDropzone",)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_in_our_markup(violations, visit, scheme):
    visitor = visit("", color_scheme=scheme)
    page = visitor.page
    for title in PAGES.values():
        page.get_by_test_id("stHeader").get_by_role("link", name=title, exact=True).click()
        visitor.settle()
        for zoom in page.get_by_role("button", name="Zoom", exact=True).all():
            zoom.click()
        found = violations(page)
        assert [each for each in found if not any(part in each[1] for part in NOT_OURS)] == []


def test_axe_does_find_a_slider_without_a_name(violations, visit):
    page = visit("theory").page
    page.locator(".st-key-slider_snr label").evaluate("label => label.remove()")
    assert any(rule == "label" for rule, _ in violations(page))


def test_sliders_have_a_name_and_a_value_and_charts_a_description(visit):
    page = visit("heatmaps?lam=inf&snr=2.5").page
    for name, words in (("Penalty λ", "∞"), ("Signal-to-noise ratio", "2.5")):
        assert page.get_by_role("slider", name=name).get_attribute("aria-valuetext") == words
    for start in (
        "Map over γ and SNR at λ → ∞",
        "Risk (mean squared error) against",
        "Along the 200 directions",
    ):
        assert page.get_by_role("img", name=re.compile(f"^{re.escape(start)}")).count() == 1
