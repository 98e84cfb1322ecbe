"""Bytes -> rows of cells. A new format is a module here, and a line in `opening.FORMATS`."""
