"""Plans that are a shortest tour of the jobs, and their proof."""
