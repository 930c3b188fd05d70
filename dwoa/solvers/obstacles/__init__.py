"""Why there is no plan, in a planner's words."""

from dwoa.solvers.obstacles.explain import no_schedule, require_no_obstacle

__all__ = ["no_schedule", "require_no_obstacle"]
