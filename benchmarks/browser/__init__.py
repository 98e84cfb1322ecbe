"""A dashboard and a browser to look at it, and the pages that it is raced against."""
