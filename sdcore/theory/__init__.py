"""From a covariance and a signal to limiting risks and simulations."""
