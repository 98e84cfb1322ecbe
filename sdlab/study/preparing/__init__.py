"""The first steps of a study: from a file and settings to one decomposition."""
