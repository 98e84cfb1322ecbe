"""Sphinx's settings for the site that `python3 run.py docs` builds."""

import sys
from pathlib import Path

import sdlab

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "sdlab"
release = sdlab.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "numpydoc",
    # Ours, in _site/.
    "run_examples",
    "export_lessons",
    "reference",
    "readme_links",
]
exclude_patterns = ["_site"]
templates_path = ["_site/templates"]

myst_heading_anchors = 4  # the anchors that GitHub gives headings
smartquotes = False  # which would turn the two hyphens of a flag into a dash

default_role = "py:obj"  # `name` in a docstring is code, and a link if the reference has the name
autodoc_typehints = "none"  # the docstrings give the types, with their shapes
autodoc_member_order = "bysource"
numpydoc_show_class_members = False  # autodoc lists the methods

html_theme = "furo"
html_title = f"sdlab {release}"
html_favicon = "../assets/icon.svg"
html_static_path = ["_site/static"]
html_css_files = ["site.css"]
html_theme_options = {"light_css_variables": {"code-font-size": "75%"}}  # 100 columns then fit
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # a page that is opened from disk may not read another
