"""The published DWOA, its ablations, its rivals and the constructive rules."""
