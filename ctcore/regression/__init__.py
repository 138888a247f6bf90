"""Least squares, influence, tests and uncertainty. Knows nothing of towers."""
