"""Lessons as one HTML file that needs no server: every frame and every text is computed ahead.

assets/js/offline.js runs the file, with the dashboard's own code for charts and sliders.
"""

import re
from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache, partial
from html import escape
from itertools import product
from string import Template
from typing import Any
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from plotly.offline import get_plotlyjs

from sdlab.charts import frames
from sdlab.charts.description import describe
from sdlab.charts.scripts import bundle
from sdlab.charts.style import Spec
from sdlab.classroom.curve_fit import TEACHERS
from sdlab.classroom.demos import DEMOS, PAGE_SIZE, PRESENTER_SIZE, demo_charts
from sdlab.classroom.lessons import Lesson
from sdlab.classroom.scene import Setting
from sdlab.errors import InputError
from sdlab.progress import Progress, silent
from sdlab.resources import ASSETS
from sdlab.wording import number, unbroken

MOST_BYTES = 12_000_000
_OVERLINE = "&#x02015;"
_last_page: dict[Hashable, str] = {}


def lessons_page(lessons: Mapping[str, Lesson], progress: Progress = silent) -> str:
    """`lessons` are by their name in a link. The last page is kept, as a room asks for the same."""
    key = tuple(lessons.items())
    if (page := _last_page.get(key)) is None:
        drawn = []
        for place, (name, lesson) in enumerate(key):
            report = partial(
                progress, place / len(key), f"Drawing lesson {place + 1} of {len(key)}"
            )
            drawn.append(_lesson(name, lesson, report))
        page = _page(drawn)
        _last_page.clear()
        _last_page[key] = page
    return page


def _page(lessons: list[Spec]) -> str:
    def asset(name: str) -> str:
        return (ASSETS / name).read_text(encoding="utf-8")

    content = {"teachers": TEACHERS, "lessons": lessons}
    page = Template(asset("lessons.html")).substitute(
        styles=asset("widgets.css") + asset("offline.css"),
        introduction=_block(asset("introduction.md")),
        diagram=asset("diagram.svg"),
        credit=_block(asset("credit.md")),
        formulas=_markdown().render(asset("formulas/theory.md")),
        content=frames.packed(content).replace("<", "\\u003c"),  # no text can end the element
        plotly=get_plotlyjs(),
        scripts=bundle("offline"),
    )
    if (size := len(page.encode())) >= MOST_BYTES:
        raise InputError(
            f"These {len(lessons)} lessons would take {size / 1e6:.0f} MB, and the limit is "
            f"{MOST_BYTES / 1e6:.0f} MB. Split them among folders, and export each."
        )
    return page


def _lesson(name: str, lesson: Lesson, report: Callable[[], None]) -> Spec:
    demo = DEMOS[lesson.chart]
    seeds = range(demo.exported_seeds)
    teachers = list(TEACHERS) if "teacher" in demo.controls else [Setting.teacher]
    # Before the reveal there is no choice of teacher.
    settings = [Setting(lesson.model, False, seed) for seed in seeds]
    settings += [Setting(lesson.model, True, *each) for each in product(seeds, teachers)]
    views = {}
    for each in settings:
        report()
        for job in demo.jobs(each):
            job.run(lambda _: report())
        views[f"{int(each.revealed)},{each.seed},{each.teacher}"] = _view(lesson, each)
    return {
        "name": name,
        "title": _inline(lesson.title),
        "choices": len(lesson.choices),
        "label": demo.label,
        "seeds": len(seeds),
        "hasTeachers": len(teachers) > 1,
        "views": views,
    }


def _view(lesson: Lesson, setting: Setting) -> Spec:
    demo = DEMOS[lesson.chart]
    start = demo.first_position(setting)
    page, projected = (demo_charts(lesson.chart, setting, s) for s in (PAGE_SIZE, PRESENTER_SIZE))
    stops, first = [], _texts(lesson, setting, start)
    for position, chart in page.items():
        frame = frames.frame(chart) | {"description": describe(chart), "yaxis": None}
        if chart.settings != page[start].settings:
            frame["download"] = frames.figure(chart)["download"]
        texts = _texts(lesson, setting, position)
        changed = {key: text for key, text in texts.items() if text != first[key]}
        stops.append(
            {"value": position, "words": number(position), "frame": frame, "texts": changed}
        )
    figures = [frames.figure(charts[start]) for charts in (page, projected)]
    return {
        "start": start,
        "best": demo.optimum(setting),
        "figures": figures,
        "texts": first,
        "stops": stops,
    }


def _texts(lesson: Lesson, setting: Setting, position: float) -> dict[str, str]:
    """HTML, by the id of the element that it fills. There is a judgement for each guess."""
    numbers = DEMOS[lesson.chart].scene(setting, position).numbers
    blocks = {"setting": lesson.setting, "question": f"**Predict:** {lesson.question}"}
    if setting.revealed:
        blocks["takeaway"] = lesson.takeaway
        for guess in range(len(lesson.choices) + 1):
            blocks[f"judgement-{guess}"] = lesson.judgement(guess)
    texts = {key: _block(unbroken(lesson.filled(text, numbers))) for key, text in blocks.items()}
    for place, choice in enumerate(() if setting.revealed else lesson.choices, 1):
        texts[f"choice-{place}"] = _inline(lesson.filled(choice, numbers))
    return texts


@lru_cache(maxsize=256)
def _block(text: str) -> str:
    return str(_markdown().render(text))


@lru_cache(maxsize=256)
def _inline(text: str) -> str:
    return str(_markdown().renderInline(text))


@lru_cache(maxsize=1)
def _markdown() -> MarkdownIt:
    """As in the dashboard, HTML in a lesson stays text."""
    parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
    return parser.use(dollarmath_plugin, renderer=_mathml, double_inline=True, allow_labels=False)


def _mathml(latex: str, options: dict[str, Any]) -> str:
    """Browsers set MathML themselves, so a formula needs no script and no font of ours."""
    try:
        tree = convert_to_element(latex, display="block" if options["display_mode"] else "inline")
    except Exception:  # the converter's errors have no common base
        return f"<code>{escape(latex)}</code>"
    for node in tree.iter():
        node.attrib.pop("href", None)
        if node.tag == "mover" and node[-1].text == _OVERLINE:  # which Chromium does not stretch
            node.remove(node[-1])
            node.tag, node.attrib = "mrow", {"style": "border-top: 1px solid; padding-top: 0.1em"}
    # The converter writes symbols as character references, which serialising has escaped again.
    return re.sub(r"&amp;(#x[0-9A-Fa-f]+;)", r"&\1", tostring(tree, encoding="unicode"))
