"""The probes behind advice: trials of other settings, and signs that rows are dependent."""
