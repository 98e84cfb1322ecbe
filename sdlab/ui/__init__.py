"""The dashboard's shared parts. Apart from the pages, only this package imports Streamlit."""
