"""Lower bounds, and the proof of optimality."""
