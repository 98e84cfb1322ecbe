"""Typed columns -> a design matrix: roles, encoding and leaks."""
