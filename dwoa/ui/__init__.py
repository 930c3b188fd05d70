"""What the pages share: their frame, background work, and the view of a result."""
