"""Adapting a model to a shift, with a few labelled rows from where it will be used."""
