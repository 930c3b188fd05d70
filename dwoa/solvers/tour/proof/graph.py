"""The graph that the proof works on, in which identical jobs are one node, visited many times.

Kept apart, identical jobs could dodge every cut and every branch by trading places.
"""

from collections import defaultdict

import numpy as np

_TWINS_LISTED = 3  # more would crowd all other jobs off a list of candidates


class Graph:
    def __init__(self, distance: np.ndarray) -> None:
        self.jobs = identical_jobs(distance)
        self.size = len(self.jobs)
        self.counts = np.array([len(jobs) for jobs in self.jobs], np.int64)
        self.node_of = np.empty(len(distance), np.int32)
        self.node_of[np.concatenate(self.jobs)] = np.repeat(np.arange(self.size), self.counts)
        self.distance = distance
        if self.size < len(distance):  # some jobs are twins
            # From a node's first job to its last, so that a loop costs the arc between two twins.
            firsts, lasts = ([jobs[end] for jobs in self.jobs] for end in (0, -1))
            self.distance = distance[np.ix_(firsts, lasts)]
        self.longest = int(distance.max())
        self.step = _common_divisor(distance)  # every tour's length is a multiple of it

    def round_up(self, scaled_bound: int, scale: int) -> int:
        return -(-scaled_bound // (scale * self.step)) * self.step

    def max_arcs_inside(self, sets: np.ndarray) -> np.ndarray:
        """How many arcs a tour can have inside each set of nodes."""
        return sets @ self.counts - 1

    def other_arcs(
        self, tails: np.ndarray, heads: np.ndarray, known_tails: np.ndarray, known_heads: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The given arcs, without repeats and without the known ones."""
        keys = np.sort(tails.astype(np.int64) * self.size + heads)
        keys = keys[np.diff(keys, prepend=-1) > 0]
        known = known_tails.astype(np.int64) * self.size + known_heads
        tails, heads = np.divmod(keys[~np.isin(keys, known, assume_unique=True)], self.size)
        return tails.astype(np.int32), heads.astype(np.int32)

    def job_candidates(self, heads: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
        """Spread each node's ranked successors over jobs: the jobs, and their rank in `heads`."""
        flat, starts = np.concatenate(self.jobs), self.counts.cumsum() - self.counts
        place = np.argsort(flat)[:, None]
        heads = np.repeat(heads[self.node_of], _TWINS_LISTED, axis=1)
        twin = np.arange(heads.shape[1]) % _TWINS_LISTED
        own = heads == self.node_of[:, None]
        slots = np.argsort(twin + own >= self.counts[heads], axis=1, kind="stable")[:, :width]
        jobs = flat[starts[heads] + (place - starts[heads] + 1 + twin) % self.counts[heads]]
        return np.take_along_axis(jobs, slots, axis=1).astype(np.int32), slots // _TWINS_LISTED

    def order(self, tails: np.ndarray, heads: np.ndarray, flow: np.ndarray) -> list[int] | None:
        """The job order that this flow rounds to (Hierholzer's walk), if there is one."""
        uses = np.rint(flow).astype(np.int64).clip(0)
        tails, heads = np.repeat(tails, uses), np.repeat(heads, uses)
        for ends in (tails, heads):
            if not np.array_equal(np.bincount(ends, minlength=self.size), self.counts):
                return None
        exits = defaultdict(list)
        for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
            exits[tail].append(head)
        path, walk = [self.size - 1], []
        while path:
            if exits[path[-1]]:
                path.append(exits[path[-1]].pop())
            else:
                walk.append(path.pop())
        if len(walk) <= len(tails):
            return None
        unused = [iter(jobs) for jobs in self.jobs]
        return [next(unused[node]) for node in walk[-2:0:-1]]


def identical_jobs(distance: np.ndarray) -> list[list[int]]:
    """The groups of jobs that can trade places in any order at no cost, and then the dummy."""
    dummy = len(distance) - 1
    own = distance.diagonal()
    sums = zip(*((distance.sum(axis) - own)[:dummy].tolist() for axis in (0, 1)), strict=True)
    groups: list[list[int]] = []
    similar: dict[tuple[int, ...], list[list[int]]] = defaultdict(list)
    for job, key in enumerate(sums):
        # Comparing with a few groups keeps this fast. A missed twin only slows the proof.
        group = next((g for g in similar[key][-8:] if _are_twins(distance, g[0], job)), None)
        if group is None:
            groups.append([job])
            similar[key].append(groups[-1])
        else:
            group.append(job)
    return [*groups, [dummy]]


def _are_twins(distance: np.ndarray, one: int, other: int) -> bool:
    same = (distance[one] == distance[other]) & (distance[:, one] == distance[:, other])
    same[[one, other]] = distance[one, other] == distance[other, one]
    return bool(same.all())


def _common_divisor(distance: np.ndarray) -> int:
    divisor = 0
    for row in distance:
        divisor = int(np.gcd.reduce(row, initial=divisor))
        if divisor == 1:
            break
    return divisor or 1
