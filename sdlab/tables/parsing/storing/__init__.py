"""Keeping typed columns, and giving access to them."""
