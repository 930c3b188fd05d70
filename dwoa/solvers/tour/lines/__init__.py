"""The makespan of several identical lines, where no rule is about time.

`prove` and `quick_bound` run beside the search of `dwoa.solvers.sequence`, if `fits` says so.
"""

from dwoa.solvers.tour.lines.proof import fits, prove, quick_bound

__all__ = ["fits", "prove", "quick_bound"]
