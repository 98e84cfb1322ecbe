"""Feeding damaged tables and model files to sdlab."""
