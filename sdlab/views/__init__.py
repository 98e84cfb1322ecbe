"""A study or a scenario as charts, and the report."""
