"""Lessons: text from files that a lecturer can edit, around charts that are built here."""
