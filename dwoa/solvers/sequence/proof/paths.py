"""The shortest paths of a network in which no job comes again while it is still remembered.

These are the ng-routes of Baldacci, Mingozzi and Roberti (2011). Each job remembers a few others,
and a path forgets a job as soon as it passes one that does not remember it. A remembered job is
bit `job % 64`, so no job may remember two that share a bit.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from dwoa.jit import borrowing, part
from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.proof.labels import INFINITE, CompletionBounds
from dwoa.solvers.sequence.proof.network import Network

_VALUE, _REMEMBERED, _LINK = range(3)  # a link is the next path's row, and then 16 bits of job
_MOST_PER_NODE = 48
_MOST_PATHS = 6_000_000
_BATCH = 10_000_000


class Memory:
    """Which jobs each job remembers, itself included."""

    def __init__(self, jobs: int) -> None:
        self._holds = np.zeros((jobs, -(-jobs // 64), 64), bool)
        self._holds[np.arange(jobs), *np.divmod(np.arange(jobs), 64)] = True
        self._pack()

    def learn(self, line: list[int], longest: int, most: int) -> None:
        """Rule out the line's cycles of up to `longest` jobs, as long as none remembers `most`."""
        seen: dict[int, int] = {}
        learnt = False
        for place, job in enumerate(line):
            if job in seen and place - seen[job] <= longest:
                word, bit = divmod(job, 64)
                between = np.array(line[seen[job] + 1 : place])
                lacking = between[~self._holds[between, word, bit]]
                rows = self._holds[lacking]
                if not rows[:, :, bit].any() and (rows.sum(axis=(1, 2)) < most).all():
                    self._holds[lacking, word, bit] = learnt = True
            seen[job] = place
        if learnt:
            self._pack()

    def _pack(self) -> None:
        self.words = np.packbits(self._holds, axis=2, bitorder="little").view("<i8")[:, :, 0].copy()
        self.shared = np.zeros((len(self.words),) * 2, np.int64)
        for word in self.words.T:
            self.shared |= word[:, None] & word


class _Sweep(NamedTuple):
    timed: bool
    node: np.ndarray
    exit: np.ndarray
    factor: np.ndarray
    level: np.ndarray
    reversed: bool
    # [job, rank]: next job, step, fixed, length, and the least length less level from this rank on
    arcs: np.ndarray
    least: np.ndarray
    floor: np.ndarray  # by stage: the least of `least`, with the levels added
    spans: np.ndarray
    paths: np.ndarray


class Paths:
    """For each node the best paths from it on, by what they remember."""

    def __init__(self, network: Network, rows: np.ndarray | None = None) -> None:
        self.network = network
        stages, jobs = network.node.shape
        level = network.levels.entering
        floors = network.arcs.length - np.resize(level, network.arcs.length.shape[1])
        by_step = network.timed | (network.arcs.step == NEVER)
        order = np.argsort(np.where(by_step, network.arcs.step, floors), kind="stable")
        *tables, floors = (np.take_along_axis(t, order, 1) for t in (*network.arcs, floors))
        floors = np.minimum.accumulate(np.where(tables[0] < NEVER, floors, NEVER)[:, ::-1], axis=1)
        room = max(min(_MOST_PER_NODE * stages * jobs, _MOST_PATHS), 2 * stages * jobs)
        self.rows = np.empty((room + 1, 3), np.int64) if rows is None else rows
        self._sweep = _Sweep(
            timed=network.timed,
            node=network.node,
            exit=network.exit,
            factor=network.factor,
            level=level.copy(),
            reversed=network.reversed,
            arcs=np.ascontiguousarray(np.stack([order % jobs, *tables, floors[:, ::-1]], axis=2)),
            least=np.empty((stages, jobs), np.int64),
            floor=np.empty(stages, np.int64),
            spans=np.empty((stages, jobs, 2), np.int32),
            paths=self.rows,
        )
        self.least = self._sweep.least

    def shortest(
        self, prices: np.ndarray, memory: Memory, slack: int
    ) -> Generator[int, None, tuple[int, np.ndarray]]:
        """The value and the jobs of the best line, which may be empty, if each job earns its price.

        Paths more than `slack` above the best from their node are merged, which only relaxes.
        """
        state = np.array([len(self.least) - 1, 0])
        while state[0] >= 0:
            yield 30_000 + _sweep_stages(self._sweep, prices, memory.shared, slack, state, _BATCH)
        jobs = np.empty(len(self.least), np.int64)
        value, count = _best_line(self._sweep, self.network.entry, jobs)
        yield self.least.size
        return value, jobs[:count]

    def completion(self, prices: np.ndarray, memory: Memory, best: int) -> CompletionBounds:
        """Valid until the next call of `shortest`, which gave `best`."""
        network = self.network
        return CompletionBounds(
            unit=network.unit,
            prices=prices,
            spare_line=best,
            beyond=network.beyond,
            grain=network.grain,
            buckets=network.buckets,
            offset=network.offset,
            skips=network.skips,
            slope=network.slope,
            rounding=network.factor * network.timed,
            least=self.least,
            spans=self._sweep.spans,
            paths=self.rows,
            memory=memory.words,
        )


@borrowing
def _sweep_stages(
    sweep: _Sweep,
    prices: np.ndarray,
    shared: np.ndarray,
    slack: int,
    state: np.ndarray,
    budget: int,
) -> int:
    """Go on from `state`: the next stage, counting down, and the rows in use."""
    stages, jobs = sweep.node.shape
    paths, spans, least = sweep.paths, sweep.spans, sweep.least
    stage, top, effort = state[0], state[1], 0
    while stage >= 0 and effort < budget:
        floor, arriving = INFINITE, sweep.factor[max(stage - sweep.reversed, 0)]
        room = (len(paths) - 1 - top) // jobs  # every later node must get at least one row
        most = min(_MOST_PER_NODE, room - stage, 4 * room // (stage + 1))
        for job in range(jobs):
            first, last = 0, 0
            if sweep.timed and stage + 1 < stages:  # the paths on which the job waits
                first, last = spans[stage + 1, job, 0], spans[stage + 1, job, 1]
            if sweep.node[stage, job] < INFINITE:
                own, bit = sweep.node[stage, job] - prices[job], 1 << (job & 63)
                size, ceiling = 0, INFINITE
                if sweep.exit[stage, job] < INFINITE:
                    value = own + sweep.exit[stage, job]
                    size, ceiling = _insert(
                        paths, top, 0, most, value, bit, bit, job - 65536, slack
                    )
                for rank in range(sweep.arcs.shape[1]):
                    after, there = sweep.arcs[job, rank, 0], stage + sweep.arcs[job, rank, 1]
                    if there >= stages:
                        break
                    factor = sweep.factor[stage if sweep.reversed else there]
                    if own + factor * sweep.arcs[job, rank, 4] + sweep.floor[there] >= ceiling:
                        break
                    effort += 2
                    so_far = own + sweep.arcs[job, rank, 2] + factor * sweep.arcs[job, rank, 3]
                    if so_far + least[there, after] >= ceiling:
                        continue
                    for row in range(spans[there, after, 0], spans[there, after, 1]):
                        value = so_far + paths[row, _VALUE]
                        if value >= ceiling:
                            break
                        remembered = paths[row, _REMEMBERED] & shared[job, after]
                        if not remembered & bit:
                            link, effort = row << 16 | job, effort + 20
                            size, ceiling = _insert(
                                paths, top, size, most, value, remembered | bit, bit, link, slack
                            )
                for row in range(first, last):
                    value, link = paths[row, _VALUE], paths[row, _LINK]
                    if value >= ceiling:
                        break
                    size, ceiling = _insert(
                        paths, top, size, most, value, paths[row, _REMEMBERED], bit, link, slack
                    )
                if size and (paths[top + size - 1, _REMEMBERED] != bit):
                    _put(paths, top + size, ceiling, bit, paths[top, _LINK])
                    size += 1
                first, last, top, effort = top, top + size, top + size, effort + 20
            spans[stage, job, 0], spans[stage, job, 1] = first, last
            least[stage, job] = paths[first, _VALUE] if first < last else INFINITE
            if first < last:
                floor = min(floor, least[stage, job] + arriving * sweep.level[job])
        sweep.floor[stage] = floor
        stage, effort = stage - 1, effort + 3 * jobs
    state[0], state[1] = stage, top
    return effort


@part
def _put(paths: np.ndarray, row: int, value: int, remembered: int, link: int) -> None:
    paths[row, _VALUE], paths[row, _REMEMBERED], paths[row, _LINK] = value, remembered, link


@part
def _insert(
    paths: np.ndarray,
    top: int,
    size: int,
    most: int,
    value: int,
    remembered: int,
    bit: int,
    link: int,
    slack: int,
) -> tuple[int, int]:
    """Enter a path among the `size` from `top` on, unless one is as good and remembers no more.

    Returns their number, and the value from which on no path is of use. The last one that there
    is room for forgets all but its own `bit`, and so stands in for those that are worse.
    """
    row, end = top, top + size
    while row < end and paths[row, _VALUE] <= value and paths[row, _REMEMBERED] & ~remembered:
        row += 1
    if row == end or paths[row, _VALUE] > value:
        limit = min(value, paths[top, _VALUE]) + slack if size else value + slack
        mine, place = remembered, row
        for later in range(row, end):
            held = paths[later, _VALUE], paths[later, _REMEMBERED], paths[later, _LINK]
            if mine & ~held[1] and held[0] < limit:
                _put(paths, place, value, remembered, link)
                value, remembered, link = held
                place += 1
        _put(paths, place, value, remembered, link)
        size = min(place + 1 - top, most)
        if size == most:
            paths[top + size - 1, _REMEMBERED] = bit
    last = top + size - 1
    closed = paths[last, _REMEMBERED] == bit
    return size, paths[last, _VALUE] if closed else paths[top, _VALUE] + slack


@borrowing
def _best_line(sweep: _Sweep, entry: np.ndarray, jobs: np.ndarray) -> tuple[int, int]:
    best, row, count = 0, -1, 0
    for stage in range(len(entry)):
        for job in range(entry.shape[1]):
            if entry[stage, job] + sweep.least[stage, job] < best:
                best, row = entry[stage, job] + sweep.least[stage, job], sweep.spans[stage, job, 0]
    while row >= 0:
        link = sweep.paths[row, _LINK]
        jobs[count], row, count = link & 65535, link >> 16, count + 1
    return best, count
