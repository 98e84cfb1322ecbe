"""Puts what `sdlab export` writes into the site, for lessons.md to show."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from sdlab.cli import main


def setup(app: Sphinx) -> None:
    app.connect("build-finished", export)


def export(app: Sphinx, failure: Exception | None) -> None:
    if failure is None and main(["export", str(Path(app.outdir, "classroom.html"))]):
        raise ExtensionError("The lessons could not be exported. The message above says why.")
