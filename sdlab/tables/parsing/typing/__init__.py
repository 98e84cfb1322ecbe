"""Deciding what cells and columns hold: numbers, dates, labels or gaps."""
