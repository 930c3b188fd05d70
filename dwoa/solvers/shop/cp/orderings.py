"""Which step ends before which begins. CP-SAT proves much sooner when it can reason about that.

By Dilworth's theorem, steps fit into c places unless some c + 1 of them have no two in order. So
where no changeover can be shortened by a job in between, these orderings are the whole rule.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations, permutations
from typing import Any

import numpy as np

from dwoa.model.ticks import NEVER
from dwoa.solvers.shop.cp.steps import Step, Variables

_MOST_GROUPS = 1000
_MOST_STEPS = 30


def are_few(steps: list[Step], places: int) -> bool:
    return len(steps) <= _MOST_STEPS and math.comb(len(steps), places + 1) <= _MOST_GROUPS


class Orderings:
    """Those of one machine."""

    def __init__(self, variables: Variables, steps: list[Step], places: int) -> None:
        self._steps, model = steps, variables.model
        direct, least = _changeovers(variables, steps)
        self.suffice = bool((direct == least).all() and direct.max() < NEVER)
        self.before: dict[tuple[int, int], Any] = {}
        for one, other in permutations(range(len(steps)), 2):
            if least[one, other] < NEVER:
                variables.count(2)
                flag = self.before[one, other] = variables.flag()
                first, second, gap = steps[one], steps[other], int(least[one, other])
                together = [first.used, second.used, variables.same_line(first.job, second.job)]
                model.add_bool_and(together).only_enforce_if(flag)
                if not variables.keep_apart(first, second, gap, flag):
                    model.add(second.start < first.end + gap).only_enforce_if([~flag, *together])
        if not variables.floats:  # each step queues behind all that are before it
            soonest = min(step.soonest for step in steps)
            for node, step in enumerate(steps):
                ahead = (
                    steps[one].time * flag
                    for (one, other), flag in self.before.items()
                    if other == node
                )
                model.add(places * (step.start - soonest) >= sum(ahead))
        for line in sorted({line for step in steps for line in step.on_line}):
            there = [node for node, step in enumerate(steps) if line in step.on_line]
            for group in combinations(there, places + 1):
                variables.count(1)
                ordered = [
                    self.before[pair] for pair in permutations(group, 2) if pair in self.before
                ]
                model.add_bool_or(ordered + [~steps[node].on_line[line] for node in group])

    def places(self, value: Callable[[Any], int]) -> Iterator[tuple[int, int]]:
        """Each job in a solution, with its place. The most successions make the fewest paths."""
        from scipy.sparse import csgraph, csr_array  # slow to import, and seldom needed

        lines = {
            node: line
            for node, step in enumerate(self._steps)
            for line, there in step.on_line.items()
            if value(there)
        }
        may_follow = np.zeros((len(self._steps),) * 2, bool)
        for (one, other), flag in self.before.items():
            may_follow[one, other] = value(flag)
        following = csgraph.maximum_bipartite_matching(csr_array(may_follow), "column").tolist()
        opened: dict[int, int] = defaultdict(int)
        for first in sorted(lines.keys() - following):
            node = first
            while node >= 0:
                yield self._steps[node].job, opened[lines[first]]
                node = following[node]
            opened[lines[first]] += 1


def _changeovers(variables: Variables, steps: list[Step]) -> tuple[np.ndarray, np.ndarray]:
    """From step to step, or NEVER: directly, and at the least with other steps in between."""
    ticks, jobs = variables.ticks, np.array([step.job for step in steps])
    cells = ticks.changeovers.cells(steps[0].machine, jobs[:, None], jobs)
    direct = np.where(ticks.changeovers.forbidden[cells], NEVER, ticks.changeovers.tables[cells])
    direct[np.outer(ticks.is_fixed[jobs], ticks.is_fixed[jobs]) | np.eye(len(jobs), dtype=bool)] = 0
    least = direct
    for node, step in enumerate(steps):
        # A fixed step may run while its machine is closed, and so take no working time.
        time = 0 if ticks.is_fixed[step.job] else step.time
        least = np.minimum(least, least[:, node, None] + time + least[node])
    return direct, least
