"""Rows of cells -> typed columns: the header, stray rows, numbers, dates and gaps."""
