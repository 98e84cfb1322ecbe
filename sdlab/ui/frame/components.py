"""Our own elements in a Streamlit page. Their code is in assets/js, and is sent once."""

import json
from functools import cache
from pathlib import Path
from typing import Any, Literal

import plotly
import streamlit as st

from sdlab.charts.scripts import bundle
from sdlab.ui.frame.internals import folder_url

_STUB = """export default async (component) =>
  (await (window.sdlab ??= Promise.withResolvers()).promise)("%s", component);
"""
_PLOTLY_FOLDER = Path(plotly.__file__).with_name("package_data")
_EMPTY_SCRIPT = "data:,"


def plotly_address() -> str:
    """Where charts fetch the plotly package's own plotly.js.

    If the server cannot offer that file, `load_scripts` sends it, and there is nothing to fetch.
    """
    folder = folder_url("plotly", _PLOTLY_FOLDER)
    return f"{folder}/plotly.min.js?v={plotly.__version__}" if folder else _EMPTY_SCRIPT


def load_scripts() -> None:
    code = bundle("dashboard")
    if plotly_address() == _EMPTY_SCRIPT:
        code += _plotly_inline()
    st.components.v2.component("scripts", js=code, isolate_styles=False)(key="scripts")


@cache
def _plotly_inline() -> str:
    source = json.dumps((_PLOTLY_FOLDER / "plotly.min.js").read_text(encoding="utf-8"))
    return f'element("script", document.head, {{ textContent: {source} }}).remove();'


Kind = Literal["chart", "tools", "slider", "relay", "clicker", "gallery"]


def mount(kind: Kind, **arguments: Any) -> Any:
    return st.components.v2.component(kind, js=_STUB % kind, isolate_styles=False)(**arguments)
