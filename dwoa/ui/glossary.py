"""What the short names of goals, algorithms and parameters mean, for any page that shows them."""

from collections.abc import Iterable

from dwoa.solvers.registry import ALGORITHMS
from dwoa.ui.text import plain

GOAL_MEANINGS = {
    "makespan": "The time from the start until the last job ends.",
    "tardiness": "How long after its due date each job ends, added up over the jobs.",
    "late-jobs": "How many jobs end after their due date, however long after.",
    "flow-time": "The time from each job's release, or from the start, to its end, added up.",
    "cost": "The changeovers' costs, and each machine's from its first start to its last end.",
}
PARAMETERS = {
    "population": "How many orders are improved side by side. A fraction is a share of the jobs.",
    "tmax": "The number of iterations, where no other budget is set.",
    "limit": "Iterations without progress before the search around the best order begins.",
    "u_max": "Rounds of the search around the best order. A fraction is a share of the jobs.",
    "d": "How many jobs are taken out and put back at a time.",
    "shakes": "How many jobs are moved at random to get out of a dead end.",
    "temperature": "How readily a worse order is accepted.",
    "tenure": "For how many removals a job may not return behind the job that it followed.",
    "height": "Failures before an order is crossed with the best one.",
    "w": "The chance that a random job is moved.",
    "c1": "The chance that an order is crossed with its own best so far.",
    "c2": "The chance that an order is crossed with the best of all.",
}


def explain_parameters(names: Iterable[str], between: str = " ") -> str:
    """Markdown on those that we know."""
    return between.join(f"**{plain(n)}**: {PARAMETERS[n]}" for n in names if n in PARAMETERS)


def explain_algorithms(names: Iterable[str]) -> str:
    """Markdown on those that we know."""
    known = [ALGORITHMS[name] for name in dict.fromkeys(names) if name in ALGORITHMS]
    return " ".join(f"**{plain(a.name)}**: {plain(a.summary.rstrip('.'))}." for a in known)
