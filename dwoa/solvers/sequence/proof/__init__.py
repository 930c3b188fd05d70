"""Bounds and proofs for an order in time. docs/order-in-time.md has the mathematics.

Long computations here are generators that yield their effort, in about nanoseconds, counted and
never timed. So they can be paused and shared out fairly, and still repeat exactly.
"""

from dwoa.solvers.sequence.proof.rounds import prove, quick_bound

__all__ = ["prove", "quick_bound"]
