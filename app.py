"""The dashboard's entry point: `streamlit run app.py`."""

from sdlab.ui import shell

shell.route()
