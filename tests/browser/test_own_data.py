from html import escape

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sdlab
from tests.conftest import AWKWARD
from tests.public_data import public_file


def read(visitor):
    """The page's text, without the invisible characters that keep Markdown from acting on it."""
    return visitor.text().replace("\u200b", "").replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("name", "target"), [("winequality-red.csv", "quality"), ("gasoline.csv", "octane")]
)
def test_an_upload_ends_on_the_command_s_curve(visit, tune, name, target):
    path, visitor = public_file(f"everyday/{name}"), visit("data")
    visitor.open_table(path, target)
    expected = tune(path, "--target", target)
    assert_allclose(visitor.trace("curve", "Estimated ξ*", "customdata"), expected["xi"], rtol=1e-8)
    assert expected["verdict"][0] in read(visitor)


def test_air_quality_from_upload_to_verdict_to_download(visit, tune):
    path, visitor = public_file("paper/AirQualityUCI.csv"), visit("data")
    visitor.upload(path)
    visitor.choose("Target", "NO2(GT)")
    visitor.click("Treat -200 as missing")
    expected = tune(path, "--target", "NO2(GT)", "--missing", -200)
    assert expected["verdict"][0] in read(visitor)

    visitor.click("Take it away", "tab")
    assert_allclose(pd.read_csv(visitor.download("Curves")).xi, expected["xi"], rtol=1e-8)
    assert escape(expected["verdict"][0]) in visitor.download("Report").read_text(encoding="utf-8")
    model = sdlab.load_model(visitor.download("Model (JSON)"))
    assert model.lam == pytest.approx(expected["recommended"]["lambda"])

    visitor.click("The paper's experiments", "tab")
    visitor.click("Apply Air Quality")
    assert "Best ridge: 0.80859" in read(visitor)
    visitor.click("Formulas")
    visitor.page.get_by_text("The curvature test holds").wait_for()


def test_names_stay_text_and_a_saved_model_predicts(visit, houses):
    visitor = visit("data")
    visitor.open_table(houses, "price")
    visitor.click("Fit", "tab")
    assert AWKWARD[:31] in visitor.page.locator(".st-key-chart_importances").text_content()
    visitor.choose("Target", AWKWARD)
    visitor.click("Curve and verdict", "tab")
    assert AWKWARD[:57] in read(visitor)
    assert not visitor.page.get_by_test_id("stMain").locator("img, .katex").count()

    visitor.click("Take it away", "tab")
    saved = visitor.download("Model (JSON)")
    other = visit("data")
    assert "houses" not in other.page.locator("body").inner_text()
    other.click("Predict", "tab")
    other.upload(saved, "model")
    other.upload(houses, "new")
    predicted = pd.read_csv(other.download("All 120 predictions")).prediction
    assert_allclose(predicted, sdlab.load_model(saved).predict(houses))


def test_the_first_action_on_a_fresh_server_counts(dashboard, visit):
    with dashboard.server() as fresh:
        visitor = visit("data", at=fresh)
        visitor.choose("Target", "bmi")
        assert 'predicts "bmi"' in read(visitor)


def test_editing_a_column_s_role(visit, houses):
    visitor = visit("data")
    visitor.open_table(houses, "price")
    visitor.click("Columns", "tab")

    def edit(row, role):
        grid = visitor.page.get_by_test_id("stDataFrame").first
        grid.locator("canvas").first.focus()
        box = grid.bounding_box()
        visitor.page.mouse.click(box["x"] + 20, box["y"] + 33 * (row + 1.5))
        for key in ("ArrowRight", "Enter"):
            visitor.settle()
            visitor.page.keyboard.press(key)
        visitor.click(role, "option")

    edit(4, "number")
    assert "That change was not made" in read(visitor)
    edit(1, "skip")
    visitor.click("Curve and verdict", "tab")
    assert "from 3 columns" in read(visitor)


def test_an_upload_outlasts_a_visit_to_the_extensions(visit, houses):
    visitor = visit("data")
    visitor.open_table(houses, "area")
    visitor.click("Extensions", "link")
    visitor.choose("Risks from", "Leave-one-out")
    assert "houses.csv" in read(visitor)
    visitor.click("Your data", "link")
    assert 'predicts "area"' in read(visitor)
    visitor.click("Close houses.csv")
    assert 'predicts "progression"' in read(visitor)


def test_the_download_follows_the_sidebar_and_undo_goes_one_step_back(visit, houses):
    def downloaded():
        return set(sdlab.load_model(visitor.download("Model (JSON)")).encoder.sources)

    visitor = visit("data")
    visitor.open_table(houses, "price")
    visitor.click("Take it away", "tab")
    every_column = downloaded()
    visitor.page.get_by_text("Features", exact=True).click()
    visitor.settle()
    for name in ("area", "town"):
        visitor.choose("Leave out", name)
        visitor.page.keyboard.press("Escape")
    assert downloaded() == every_column - {"area", "town"}
    visitor.click("Undo")
    assert downloaded() == every_column - {"area"}
    chosen = visitor.page.get_by_test_id("stMultiSelect").filter(has_text="Leave out").inner_text()
    assert "area" in chosen and "town" not in chosen


def test_a_new_table_starts_afresh_and_is_offered_the_last_settings(visit, houses, tmp_path):
    visitor = visit("data?lam=7")
    visitor.open_table(houses, "price")
    visitor.click("Predict", "tab")
    visitor.page.get_by_text("Distilled at the λ on the slider").click()
    visitor.settle()
    visitor.upload(houses, "new")
    assert "You chose" in read(visitor) and "All 120 predictions" in read(visitor)

    (tmp_path / "more.csv").write_bytes(houses.read_bytes())
    visitor.upload(tmp_path / "more.csv")
    assert "Which column do you want to predict?" in read(visitor)
    assert visitor.query() == {"upload": "1"}
    visitor.click("Use the last settings")
    assert "You chose" in read(visitor) and "predictions" not in read(visitor)
