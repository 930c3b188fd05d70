"""Why there is no plan, in a planner's words."""

from dwoa.model.errors import NoSchedule
from dwoa.model.rules import RULES
from dwoa.solvers.run import SolverRun

_CAN_CLASH = ("forbidden_changeovers", "deadlines", "shifts", "fixed")


def no_schedule(run: SolverRun, proven: bool) -> NoSchedule:
    rules = [rule for rule in run.instance.rules if rule in _CAN_CLASH]
    words = " and the ".join(RULES[rule].words for rule in rules)
    if proven:
        return NoSchedule(f"No plan exists: none obeys the {words}.", True, rules=rules)
    return NoSchedule(f"No plan that obeys the {words} was found in time.", False, rules=rules)
