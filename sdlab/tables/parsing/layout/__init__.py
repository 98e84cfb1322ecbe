"""Finding the table in a sheet: its names, its first and last rows, and its totals."""
