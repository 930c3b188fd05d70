"""Kernels that see a job order as a tour: `successor[job]` is the next job, dummy included."""
