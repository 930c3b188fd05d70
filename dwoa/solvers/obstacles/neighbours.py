"""Forbidden changeovers that leave some jobs too few neighbours."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from dwoa.display.wording import count
from dwoa.model.errors import NoSchedule
from dwoa.model.instance import Instance
from dwoa.model.ticks import UNLIMITED, UNUSED
from dwoa.solvers.obstacles.wording import impossible, named

_RULE = "forbidden_changeovers"


def neighbour_obstacles(instance: Instance, stopped: Callable[[], bool]) -> Iterator[NoSchedule]:
    ticks, pairs = instance.ticks, instance.ticks.changeovers
    if not ticks.overtaking:
        everywhere = _Queues(instance, np.arange(ticks.num_jobs), pairs.forbidden.max(axis=0))
        if ticks.lines == 1 and ticks.pinned and not ticks.is_fixed.any():
            yield from everywhere.pin_obstacles()
        yield from everywhere.obstacles(ticks.lines, "")
        return
    # In a shop each machine has queues of its own. We know who is in them if there is no choice.
    has_alternative = np.bincount(ticks.stages)[ticks.stages] > 1
    seen = set()
    for machine in np.flatnonzero(~has_alternative & (ticks.capacities != UNLIMITED)):
        visits = np.where(
            ticks.is_fixed, ticks.fixed.places[:, machine] != UNUSED, ticks.usable[:, machine]
        )
        layer, room = machine * pairs.per_machine, ticks.lines * int(ticks.capacities[machine])
        if visits.any() and (key := (layer, room, visits.tobytes())) not in seen and not stopped():
            seen.add(key)
            queues = _Queues(instance, np.flatnonzero(visits), pairs.forbidden[layer])
            yield from queues.obstacles(room, f" on {instance.machine_names[machine]}")


class _Queues:
    """Jobs that must form a few queues, in which each may directly follow the one before."""

    def __init__(self, instance: Instance, jobs: np.ndarray, forbidden: np.ndarray) -> None:
        self._instance, self._jobs = instance, jobs
        rows, is_fixed = instance.ticks.changeovers.rows[jobs], instance.ticks.is_fixed[jobs]
        self._allowed = ~forbidden[rows][:, rows] | (is_fixed[:, None] & is_fixed)
        np.fill_diagonal(self._allowed, False)

    def pin_obstacles(self) -> Iterator[NoSchedule]:
        """For one queue of all jobs, which begins with the pinned ones."""
        instance, names, pins = self._instance, self._instance.job_names, self._instance.first
        for before, job in pairwise(pins):
            if not self._allowed[before, job]:
                reason = (
                    f"{names[job]} is pinned right after {names[before]}, but may not follow it."
                )
                yield impossible(instance, reason, [before, job], ["first", _RULE])
        followers = np.delete(self._allowed[pins[-1]], pins)
        if len(followers) and not followers.any():
            reason = (
                f"{names[pins[-1]]} is pinned to the front, but no job that is left may follow it."
            )
            yield impossible(instance, reason, pins[-1:], ["first", _RULE])
        for job in np.setdiff1d(np.flatnonzero(~self._allowed.any(axis=0)), pins[:1]):
            reason = f"{names[job]} may follow no job, but {names[pins[0]]} is pinned to the front."
            yield impossible(instance, reason, [pins[0], job], ["first", _RULE])

    def obstacles(self, queues: int, where: str) -> Iterator[NoSchedule]:
        instance = self._instance
        if len(groups := self._unconnected_groups()) > queues:
            apart = self._jobs[np.concatenate(sorted(groups, key=len)[:queues])]
            reason = f"No other job may directly follow or precede {named(instance, apart)}{where}."
            if queues > 1:
                reason += f" They need {queues} lines or places to themselves, which leaves none."
            yield impossible(instance, reason, apart, [_RULE])

        # Each job but a queue's last needs a successor of its own (Hall's condition), and likewise
        # a predecessor. We try the groups of jobs that have the same choice of them.
        sides = (self._allowed, "follow", "last"), (self._allowed.T, "precede", "first")
        for allowed, verb, end in sides:
            alike = defaultdict(list)
            for job, row in enumerate(np.packbits(allowed, axis=1)):
                alike[row.tobytes()].append(job)
            for group in alike.values():
                if len(group) > (choice := int(allowed[group[0]].sum())) + queues:
                    jobs = self._jobs[group]
                    few = f"Only {count(choice, 'job')}" if choice else "No job"
                    reason = (
                        f"{few} may directly {verb} {named(instance, jobs)}{where}, and only "
                        f"{queues} of those {len(jobs):,} can be {end}."
                    )
                    yield impossible(instance, reason, jobs, [_RULE])

    def _unconnected_groups(self) -> list[np.ndarray]:
        linked, groups = self._allowed | self._allowed.T, []
        unseen = np.ones(len(linked), bool)
        while unseen.any():
            before, frontier = unseen.copy(), np.flatnonzero(unseen)[:1]
            while len(frontier):
                unseen[frontier] = False
                frontier = np.flatnonzero(linked[frontier].any(axis=0) & unseen)
            groups.append(np.flatnonzero(before & ~unseen))
        return groups
