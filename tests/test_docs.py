"""The manual's examples run, and each text block is what the example before it prints.

To rewrite those blocks: REFRESH_DOCS=1 python3 run.py test tests/test_docs.py
"""

import os
import re
import shlex

import pytest

from sdlab.classroom.demos import DEMOS
from sdlab.classroom.lessons import read_lesson
from sdlab.classroom.scene import Setting
from tests.public_data import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.S | re.M)
CUT = "…\n"


def examples(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def as_shown(printed, block):
    """All that was printed; or, for a block that ends in "…", as many paragraphs as it has."""
    if not block.endswith(CUT):
        return printed
    paragraphs = printed.rstrip().split("\n\n")[: block.count("\n\n") + 1]
    return "\n\n".join(paragraphs) + "\n" + CUT


def write_outputs(page, outputs):
    remaining = iter(outputs)

    def refreshed(block):
        return f"```text\n{next(remaining)}```" if block[1] == "text" else block[0]

    page.write_text(BLOCK.sub(refreshed, page.read_text(encoding="utf-8")), encoding="utf-8")


def check_lesson(code, file):
    file.write_text(code, encoding="utf-8")
    lesson = read_lesson(file)
    scene = DEMOS[lesson.chart].scene(Setting(lesson.model, True), DEMOS[lesson.chart].start)
    assert "{{" not in lesson.filled(lesson.takeaway, scene.numbers)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(language != "sh" for language, _ in examples(page))],
    ids=lambda page: page.name,
)
def test_the_examples_run_and_print_what_is_shown(page, command, capsys, tmp_path, monkeypatch):
    (tmp_path / "assets").mkdir()
    (tmp_path / "assets/sensors.csv").write_bytes((ROOT / "assets/sensors.csv").read_bytes())
    monkeypatch.chdir(tmp_path)
    printed, outputs = "", []
    for language, code in examples(page):
        if language == "text":
            assert printed, "a text block must follow an example that prints something"
            outputs.append(as_shown(printed, code))
        printed = ""
        if language == "python":
            exec(code, {})
            printed = capsys.readouterr().out
        elif language == "toml":
            check_lesson(code, tmp_path / "1-a.toml")
        elif language == "sh":
            for line in re.findall(r"^sdlab (.*)", code, re.M):
                status, out, errors = command(*shlex.split(line))
                assert status == 0, errors
                printed += out
    if os.environ.get("REFRESH_DOCS"):
        write_outputs(page, outputs)
    shown = [code for language, code in examples(page) if language == "text"]
    assert shown == outputs, "if the new output is right, run this test with REFRESH_DOCS=1"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\(([^)#:]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
