"""A shop in which jobs overtake: shared machines, alternatives, skipping and waits."""
