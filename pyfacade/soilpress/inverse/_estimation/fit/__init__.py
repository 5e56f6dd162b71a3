"""The Bayesian fit of any structure to its readings."""
