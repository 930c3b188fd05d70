"""A run, and the files that it can be handed over as."""
