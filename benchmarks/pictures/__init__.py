"""Retaking the pictures of the manual and the gallery."""
