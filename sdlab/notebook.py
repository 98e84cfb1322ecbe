"""Showing some words and a chart in a notebook, or the words alone in IPython's terminal."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def show(text: str, html: str, plot: Callable[[], "Figure"]) -> None:
    """Leaves the chart to Plotly, which spares each output a copy of its large library."""
    from IPython import get_ipython
    from IPython.display import display

    display({"text/plain": text, "text/html": html}, raw=True)
    if not hasattr(get_ipython(), "kernel"):  # in a terminal, Plotly would open a browser
        return
    if find_spec("nbformat"):
        display(plot())
    else:  # Plotly refuses to show a figure without that package
        display({"text/html": plot().to_html(full_html=False)}, raw=True)
