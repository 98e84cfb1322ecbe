"""Our own elements in a Streamlit page. Their code is in assets/js, and is sent once."""

from typing import Any, Literal

import streamlit as st

from sdlab.charts.scripts import bundle

_STUB = """export default async (component) =>
  (await (window.sdlab ??= Promise.withResolvers()).promise)("%s", component);
"""


def load_scripts() -> None:
    st.components.v2.component("scripts", js=bundle("dashboard"), isolate_styles=False)(
        key="scripts"
    )


def mount(kind: Literal["chart", "tools", "slider", "relay"], **arguments: Any) -> Any:
    return st.components.v2.component(kind, js=_STUB % kind, isolate_styles=False)(**arguments)
