"""The planning board: a plan whose jobs can be dragged and pinned."""
