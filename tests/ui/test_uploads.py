"""What becomes of a visitor's file: the bound on them all, closing, and a reload."""

import gc
import gzip

import pytest

import sdlab
from sdlab.errors import InputError
from sdlab.ui.frame import memory
from tests.ui.app import assert_sound, figures, on_tab, open_page, upload, words

MB = 2**20


@pytest.fixture(autouse=True)
def one_megabyte(monkeypatch):
    monkeypatch.setenv("SDLAB_UPLOADS_MB", "1")
    monkeypatch.setattr(memory, "_sizes", {})


class Holder:
    pass


def errors(app):
    return " ".join(error.value for error in app.error).replace("\\", "").replace("\u200b", "")


def test_room_is_shared_and_comes_back_even_from_a_reference_cycle():
    first, second = Holder(), Holder()
    first.cycle = first
    memory.reserve(first, MB - 1, "a.csv")
    memory.reserve(second, 1, "b.csv")
    with pytest.raises(InputError, match=r"no room for c\.csv.*at most 1 MB.*others have left"):
        memory.reserve(Holder(), 1, "c.csv")
    gc.disable()
    try:
        del first
        memory.reserve(Holder(), MB - 1, "c.csv")
    finally:
        gc.enable()


def test_waiting_is_not_advised_for_a_file_that_can_never_fit():
    with pytest.raises(InputError, match=r"needs 2\.0 MB.*Use a smaller file\. "):
        memory.reserve(Holder(), 2 * MB, "a.csv")


def test_a_limit_that_is_no_number_is_named(monkeypatch):
    monkeypatch.setenv("SDLAB_UPLOADS_MB", "2 GB")
    with pytest.raises(InputError, match="SDLAB_UPLOADS_MB to a whole number"):
        memory.upload_limit()


def test_a_full_server_refuses_a_file_and_takes_it_later(houses):
    others = Holder()
    memory.reserve(others, MB - 100, "other visitors' files")
    app = upload(open_page("data"), houses.read_bytes())
    assert "no room for table.csv" in errors(app)
    assert "price" not in words(app)
    del others
    assert_sound(upload(app, houses.read_bytes()))
    assert "price" in words(app)


def test_a_small_archive_counts_as_the_table_in_it():
    rows = "".join(f"{i % 7},{i % 5},{i % 3}\n" for i in range(50_000))
    app = upload(open_page("data"), gzip.compress(f"a,b,c\n{rows}".encode()), "t.csv.gz")
    assert "no room for the table in t.csv" in errors(app)


def test_a_reload_asks_for_the_file_and_keeps_the_settings(houses):
    before = upload(open_page("data", lam=0.25), houses.read_bytes())
    link = {name: "".join(value) for name, value in before.query_params.items()}
    assert link == {"lam": "0.25", "upload": "1"}
    app = open_page("data", **link)
    for _ in range(2):
        assert "Your file was closed" in words(app)
        assert not (figures(app) or app.error or app.exception)
        app.run()
    assert_sound(upload(app, houses.read_bytes()))
    assert words(app) == words(before)


def test_a_saved_model_predicts_after_a_reload(houses):
    model = sdlab.tune(houses, "price").model
    app = open_page("data", upload=1)
    assert "Add a saved model here" in words(on_tab(app, "Predict"))
    app.file_uploader(key="new").upload("new.csv", houses.read_bytes())
    assert not on_tab(app, "Predict").error
    app.file_uploader(key="model").upload("model.json", model.to_json().encode())
    shown = on_tab(app, "Predict").dataframe[0].value
    assert list(shown.prediction) == pytest.approx(model.predict(houses))
    assert "example" not in words(app)
    assert f"from {len(sdlab.tune(houses, 'price').to_dict()['features'])} columns" in words(app)


def test_the_example_offered_after_a_reload_has_its_own_settings():
    app = open_page("data", lam=0.25, upload=1)
    next(button for button in app.button if "example" in button.label).click().run()
    assert (words(app), dict(app.query_params)) == (words(open_page("data")), {})


def test_closing_a_file_is_no_reload(houses):
    app = upload(open_page("data"), houses.read_bytes())
    app.sidebar.file_uploader[0].clear().run()
    assert_sound(app)
    assert dict(app.query_params) == {}
