"""Studies: plans, running them, and what their results say."""
