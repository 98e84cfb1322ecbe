"""The dashboard's entry point: `streamlit run app.py`."""

from sdlab.ui.frame import shell

shell.route()
