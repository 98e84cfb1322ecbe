"""The research views from Python: the three calls, what they return, and how they are printed."""
