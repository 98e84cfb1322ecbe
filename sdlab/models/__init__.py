"""The kinds of model, listed in `registry`, and a finished model with its file."""
