"""Placing jobs in list order, each at its earliest fit, where jobs can overtake each other."""
