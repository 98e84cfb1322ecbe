"""One open table with its settings, their history and its other files. It needs no Streamlit."""

from sdlab.workspace.history import History
from sdlab.workspace.workspace import Workspace

__all__ = ["History", "Workspace"]
