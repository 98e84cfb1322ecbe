"""Charts on a page: drawing them, following a slider, and the panel beside them."""
