from tests.ui.upgraded import COMMAND


def test_charts_sliders_and_uploads_work_without_any_private_name(dashboard, visit, houses):
    with dashboard.server(COMMAND, "--server.port") as upgraded:
        visitor = visit("theory?without=anything", at=upgraded)
        resting = visitor.trace("theory", "Teacher")
        visitor.hold_thumb("snr", 20)
        visitor.until(lambda: visitor.trace("theory", "Teacher") != resting)
        visitor.release()
        visitor.click("Your data", "link")
        visitor.open_table(houses, "price")
        assert "120 training rows" in visitor.text()
        assert not visitor.page.get_by_test_id("stAlertContentError").count()
