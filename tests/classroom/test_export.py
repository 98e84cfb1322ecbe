from argparse import Namespace

import pytest

from sdlab.classroom import export
from sdlab.classroom.lessons import lesson_files
from sdlab.cli.export import run
from sdlab.errors import InputError

PARABOLA = lesson_files()["parabola"].read_text(encoding="utf-8")


def export_lesson(folder, text, name="out.html"):
    (folder / "1-mine.toml").write_text(text, encoding="utf-8")
    run(Namespace(file=folder / name, lessons=folder))
    return (folder / name).read_text(encoding="utf-8")


def test_a_lecturer_s_folder_takes_the_place_of_the_built_in_lessons(tmp_path, capsys):
    page = export_lesson(tmp_path, PARABOLA.replace("Risk is a parabola", "My bowl"))
    assert ("My bowl" in page, "The sign rule" in page) == (True, False)
    assert "Wrote 1 lesson to" in capsys.readouterr().out


def test_a_formula_that_cannot_be_set_is_shown_as_written(tmp_path):
    assert "code>x_1_2" in export_lesson(tmp_path, PARABOLA.replace("Nothing keeps", "$x_1_2$"))


@pytest.mark.parametrize(
    ("text", "name", "advice"),
    [
        (PARABOLA, "out.csv", "ends in .html"),
        (PARABOLA, "nowhere/out.html", "folder that exists"),
        (PARABOLA.replace("{{xi}}", "{{zeta}}"), "out.html", "Use one of"),
    ],
    ids=["suffix", "folder", "name"],
)
def test_a_mistake_is_explained_and_writes_nothing(tmp_path, text, name, advice):
    with pytest.raises(InputError, match=advice):
        export_lesson(tmp_path, text, name)
    assert [path.name for path in tmp_path.iterdir()] == ["1-mine.toml"]


def test_a_file_over_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(export, "MOST_BYTES", 1_000_000)
    with pytest.raises(InputError, match="Split them"):
        export_lesson(tmp_path, PARABOLA.replace("Nothing keeps", "Too large"))
