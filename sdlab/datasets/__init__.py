"""The built-in examples, and the recipes of the paper for public data."""
