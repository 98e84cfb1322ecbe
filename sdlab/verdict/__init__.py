"""From a study to sentences, a table and advice. `verdict.py` puts them together."""
