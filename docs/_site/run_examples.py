"""Runs each page in examples/ as a notebook, and shows what every block of Python gave.

The pages are plain Markdown. Each `python` block is a cell, and the text between is kept as it is.
"""

import os
import re
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger
from traitlets.config import Config

FOLDER = "examples/"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
CHART = "application/vnd.plotly.v1+json"
PYTHON_BLOCK = re.compile(r"^```python\n(.*?)\n```$", re.S | re.M)
LINK_TO_A_PAGE = re.compile(r"\[([^\]]+)\]\([^):]+\)")

logger = getLogger(__name__)


def setup(app: Sphinx) -> None:
    app.connect("source-read", run_page)
    app.connect("html-page-context", add_scripts)
    app.connect("builder-inited", write_plotly)


def run_page(app: Sphinx, page: str, source: list[str]) -> None:
    if not page.startswith(FOLDER):
        return
    notebook = as_notebook(source[0])
    try:
        run(notebook)
    except CellExecutionError as error:
        logger.warning("The example failed. %s", error, location=page)
        return
    title, rest = "\n\n".join(shown_cell(cell, page) for cell in notebook.cells).split("\n", 1)
    link = download_link(source[0], f"{Path(page).name}.ipynb")
    source[0] = "\n\n".join([title, raw_html(f"<p>{link}</p>"), rest])


def as_notebook(markdown: str) -> NotebookNode:
    """Splitting leaves the text at the even places, and the code at the odd ones."""
    cells = [
        new_code_cell(part) if place % 2 else new_markdown_cell(part.strip())
        for place, part in enumerate(PYTHON_BLOCK.split(markdown))
        if part.strip()
    ]
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})


def run(notebook: NotebookNode) -> None:
    """In a folder of its own. Except on Windows, the kernel is reached there, and opens no port."""
    with TemporaryDirectory() as folder:
        sockets = {} if os.name == "nt" else {"transport": "ipc", "ip": f"{folder}/kernel"}
        settings = Config(KernelManager=sockets)
        client = NotebookClient(notebook, config=settings, timeout=300, coalesce_streams=True)
        client.log.setLevel("WARNING")
        client.execute(cwd=folder)


def download_link(markdown: str, name: str) -> str:
    """The link holds the notebook itself: a browser would show a file from disk, not save it."""
    notebook = as_notebook(markdown)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":  # the notebook will have no manual beside it
            cell.source = LINK_TO_A_PAGE.sub(r"\1", cell.source)
    address = f"data:application/x-ipynb+json,{quote(nbformat.writes(notebook))}"
    return f'<a class="button" href="{address}" download="{name}">Download as a notebook</a>'


def shown_cell(cell: NotebookNode, page: str) -> str:
    if cell.cell_type == "markdown":
        return cell.source
    outputs = [shown_output(output, page) for output in cell.outputs]
    return "\n\n".join([f"```python\n{cell.source}\n```", *outputs])


def shown_output(output: NotebookNode, page: str) -> str:
    if output.output_type == "stream" and not output.text.strip():  # a progress bar that has gone
        return ""
    if output.get("name") == "stderr":
        logger.warning("The example wrote to standard error: %s", output.text, location=page)
    data = output.get("data") or {"text/plain": output.text}
    if CHART in data:
        figure = escape(to_json_plotly(data[CHART]))
        return raw_html(f'<div class="chart" data-figure="{figure}"></div>')
    html = data.get("text/html") or f"<pre>{escape(data['text/plain'].rstrip())}</pre>"
    return raw_html(f'<div class="output">{html}</div>')


def raw_html(html: str) -> str:
    return f"````{{raw}} html\n{html}\n````"


def add_scripts(app: Sphinx, page: str, *_: Any) -> None:
    if page.startswith(FOLDER):
        app.add_js_file("plotly.min.js", loading_method="defer")
        app.add_js_file("charts.js", loading_method="defer")


def write_plotly(app: Sphinx) -> None:
    """The site has its own copy, so that charts draw with no network."""
    script = Path(app.outdir, "_static", "plotly.min.js")
    script.parent.mkdir(parents=True, exist_ok=True)
    script.write_text(get_plotlyjs(), encoding="utf-8")
