"""From a decomposition to risks on unseen rows, the guards on ξ, and the rule for a win."""
