"""Of plans that are equally good, one that moves few jobs of the plan that was followed."""
