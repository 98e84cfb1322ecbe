"""The theory's Σ and signal, and the simulations, maps and verdicts computed from them."""
