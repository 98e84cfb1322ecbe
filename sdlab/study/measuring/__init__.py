"""What is measured for a fit: its curves along λ, and the scores of single models."""
