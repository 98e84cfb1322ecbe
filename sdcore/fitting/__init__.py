"""From rows of data to the one decomposition that serves every λ."""
