"""The gallery of the paper's figures, and the heading of one that has been opened."""
