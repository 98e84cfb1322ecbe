import re
import shlex

import pytest

from sdlab.classroom.demos import DEMOS
from sdlab.classroom.lessons import read_lesson
from sdlab.classroom.scene import Setting
from tests.public_data import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(language != "sh" for language, _ in examples(page))],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, command, tmp_path, monkeypatch):
    (tmp_path / "assets").mkdir()
    (tmp_path / "assets/sensors.csv").write_bytes((ROOT / "assets/sensors.csv").read_bytes())
    monkeypatch.chdir(tmp_path)
    ran = 0
    for language, code in examples(page):
        if language == "python":
            exec(code, {})
        elif language == "toml":
            (tmp_path / "1-a.toml").write_text(code, encoding="utf-8")
            lesson = read_lesson(tmp_path / "1-a.toml")
            scene = DEMOS[lesson.chart].scene(
                Setting(lesson.model, True), DEMOS[lesson.chart].start
            )
            assert "{{" not in lesson.filled(lesson.takeaway, scene.numbers)
        for line in re.findall(r"^sdlab (.*)", code if language == "sh" else "", re.M):
            assert command(*shlex.split(line))[0] == 0
        ran += language != "sh"
    assert ran


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\(([^)#:]+)#?([\w-]*)\)", page.read_text(encoding="utf-8")
    ):
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
