"""The errors with which a run ends that has no plan."""

import numpy as np

from dwoa.model.check import check
from dwoa.model.errors import BrokenRule, NoSchedule
from dwoa.model.instance import Instance
from dwoa.model.schedule import earliest_timetable, with_pins_first
from dwoa.solvers.obstacles.clash import Clash, clash_around, smallest_clash
from dwoa.solvers.obstacles.plain import plain_obstacle
from dwoa.solvers.obstacles.wording import impossible, named, rule_words
from dwoa.solvers.run import SolverRun

_CAN_RULE_OUT = ("forbidden_changeovers", "deadlines", "shifts", "fixed")
_LEAST_SECONDS = 0.3  # for the plain obstacles, however short the time limit


def require_no_obstacle(run: SolverRun) -> None:
    """Raise `NoSchedule` if it is plain without a search that no plan exists."""
    budget = run.budget

    def stopped() -> bool:
        return budget.spent() and budget.clock() > _LEAST_SECONDS

    if run.best_value == np.inf and (obstacle := plain_obstacle(run.instance, stopped)):
        raise obstacle


def no_schedule(run: SolverRun, proven: bool) -> NoSchedule:
    if proven:
        return _proven(run.instance, smallest_clash(run))
    instance, ticks = run.instance, run.ticks
    rules = [rule for rule in instance.rules if rule in _CAN_RULE_OUT]
    message = f"No plan that obeys {rule_words(rules)} was found in time, though one may exist."
    # What goes wrong in the most natural order hints at where the rules are tight.
    by_deadline = np.argsort(ticks.deadline, kind="stable")
    try:
        order = with_pins_first(instance, by_deadline.tolist(), fixed_first=True)
        timetable = earliest_timetable(instance, order)
        late = by_deadline[
            ((timetable.ends[:, -1] > ticks.deadline) & ~ticks.is_fixed)[by_deadline]
        ]
        if len(late) and run.algorithm == "auto" and (clash := clash_around(run, late[0])):
            return _proven(instance, clash)
        check(instance, timetable)
    except BrokenRule as broken:
        which = "the order of the deadlines" if "deadlines" in rules else "the listed order"
        return NoSchedule(f"{message} In {which}, {broken}", False, broken.jobs, rules)
    return NoSchedule(message, False, rules=rules)


def _proven(instance: Instance, clash: Clash) -> NoSchedule:
    jobs, rules = named(instance, clash.jobs), rule_words(clash.rules)
    if len(clash.jobs) == instance.num_jobs:
        reason = f"There is no way for {jobs} to obey {rules}."
    elif clash.alone:
        reason = f"Even without the other jobs, there is no way for {jobs} to obey {rules}."
    else:
        reason = f"There is no way to obey {rules} for {jobs}, wherever the other jobs go."
    return impossible(instance, reason, clash.jobs, clash.rules)
