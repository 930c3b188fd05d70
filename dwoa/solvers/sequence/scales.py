"""A problem's own units of time and of energy, so that no setting depends on the user's."""

import numpy as np

from dwoa.solvers.sequence.energy import Prices
from dwoa.solvers.sequence.problem import Problem

_SAMPLE = 200  # jobs


class Scales:
    def __init__(self, problem: Problem, slots: np.ndarray) -> None:
        self._problem, nodes = problem, slots["node"]
        self.pace = max(float(problem.delay[nodes[:-1], nodes[1:]].sum()) / problem.num_jobs, 1.0)
        jobs = np.arange(0, problem.num_jobs, problem.num_jobs // _SAMPLE + 1)
        cells = np.ix_(jobs, jobs)
        self._delay_spread = max(float(centred(problem.delay[cells]).std()), self.pace / 10)
        self._cost_spread = float(centred(problem.pair_cost[cells]).std())

    def melting_point(self, prices: Prices, slots: np.ndarray) -> float:
        """About the temperature at which this plan comes apart.

        It is a share of what an ordinary change costs: a worse succession, whose delay later jobs
        pay for, and a job that starts a little later. The shares come from trials.
        """
        problem, node, start = self._problem, slots["node"], slots["start"]
        is_job, price = node != problem.num_jobs, prices.nodes[node]
        wait = np.append(0, start[1:] - start[:-1] - problem.delay[node[:-1], node[1:]]) * is_job
        held = (wait > self.pace) & (start == problem.earliest[node])
        # A job that is only just on time resists a delay almost as a late one does.
        slack = (price["due"] - start).clip(0) * is_job
        slopes = price["per_tick"] + price["per_tick_late"] / (1 + (slack / self.pace / 4) ** 2)
        behind = np.append(np.cumsum(slopes[::-1])[::-1], 0)
        breaks = np.flatnonzero(np.append(True, ~is_job) | np.append(held, True))
        jobs = np.flatnonzero(is_job)
        slope = (behind[jobs] - behind[breaks[np.searchsorted(breaks, jobs, "right")]]).mean()

        own = 3 * self.pace * (price["per_tick"] + price["per_tick_late"])[jobs].mean()
        change = (slope + prices.per_busy_tick) * self._delay_spread + own
        # Closing times make every change dearer, since a job that just misses one waits long.
        change *= 1 + 2 * min(15 * ((wait > 0) & ~held)[jobs].mean(), 1) * problem.has_calendar
        change += prices.per_point * self._cost_spread + 1.5 * price["if_late"][jobs].mean()
        return 0.17 * float(change) or 1.0


def centred(table: np.ndarray) -> np.ndarray:
    """Without the share that each job pays whatever its neighbour is."""
    table = table - table.mean(axis=0)
    return table - table.mean(axis=1, keepdims=True)
