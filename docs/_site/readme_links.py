"""The README is the site's front page, so a page's links to ../README.md lead to index.md."""

from sphinx.application import Sphinx


def setup(app: Sphinx) -> None:
    app.connect("source-read", redirect)


def redirect(app: Sphinx, page: str, source: list[str]) -> None:
    source[0] = source[0].replace("../README.md", "index.md")
