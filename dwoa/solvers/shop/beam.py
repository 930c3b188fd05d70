"""Beam search: many lists grow a job at a time, and the most promising ones go on.

Where jobs cannot wait, a change early in a list upsets all that follows, so on long lists this
finds far tighter plans than annealing does. The promise of a list's beginning is what it would
cost if the other jobs then flowed evenly through the plant, in their order in a base list.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from dwoa.jit import borrowing, part
from dwoa.model.placing.jobs import place_jobs
from dwoa.model.placing.tables import (
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    OVERDUE,
    TARDINESS,
    Layout,
    Shop,
    Wishes,
)
from dwoa.model.ticks import NEVER, UNLIMITED, Ticks

CANDIDATES = 50  # the most jobs that are tried as a list's next
_LEVEL_COST = 200  # what a call from Python costs, in lists
_MOST_CELLS = 4_000_000  # of all lists in the beam


class Guide(NamedTuple):
    """How to judge the beginning of a list."""

    blend: np.ndarray  # of the totals
    is_ordered: bool  # whether the base list says which jobs are urgent
    prices: np.ndarray  # by machine: what a tick in one place is worth, in ticks of the plant
    heads: np.ndarray  # by machine: how long after its start a quick job arrives
    caution: float  # the share of the gaps ahead that will stay empty
    loads: np.ndarray  # by job: for how long it takes up the plant
    lengths: np.ndarray  # by job: from when it takes up the plant to its end
    foresight: float  # how much it counts that short jobs are left for the end


def random_guide(ticks: Ticks, blend: np.ndarray, makespan: int, rng: np.random.Generator) -> Guide:
    """No one guide suits all plants, so each search draws its own. `makespan` is a good plan's."""
    times, visits = ticks.least_times, ticks.visits
    places = np.bincount(ticks.stages, np.minimum(ticks.capacities, ticks.num_jobs))
    places *= min(ticks.lines, ticks.num_jobs)
    places[ticks.stages[ticks.capacities == UNLIMITED]] = np.inf
    busy = times.sum(axis=0) / places
    shares = (busy / max(busy.max(), 1e-9)) ** rng.uniform(1, 5)
    shares /= max(shares.sum(), 1e-9)
    prices = shares / places
    arrivals, quick = times.cumsum(axis=1) - times, rng.uniform(0.2, 0.55)
    heads = [
        np.quantile(column[visited], quick) if visited.any() else 0
        for column, visited in zip(arrivals.T, visits.T, strict=True)
    ]
    loads, lengths = times @ prices, times.sum(axis=1)
    stretch = np.clip((makespan - lengths.mean()) / max(loads.sum(), 1e-9), 1, 2)
    lengths = lengths - shares @ heads
    arrive = np.array(heads, np.int64)[ticks.stages]
    loads = loads * (1 if ticks.objective == "makespan" else stretch)
    is_ordered = ticks.objective not in ("makespan", "cost")
    caution, foresight = rng.uniform(0.15, 0.5), rng.uniform(0.1, 0.45)
    return Guide(
        blend, is_ordered, prices[ticks.stages], arrive, caution, loads, lengths, foresight
    )


def beam_search(
    shop: Shop,
    layout: Layout,
    wishes: Wishes,
    guide: Guide,
    base: np.ndarray,
    width: int,
    stretch: int,
    rng: np.random.Generator,
) -> Generator[None, None, np.ndarray]:
    """Yields after about every `stretch` lists that it tries, and returns the best list."""
    jobs, lists, sets = len(base), base[None].copy(), np.zeros(1, np.int64)
    if not guide.is_ordered and shop.deadline.min() == NEVER:  # the long jobs are the urgent ones
        lists[0, shop.locked :] = sorted(base[shop.locked :], key=lambda job: -guide.lengths[job])
    width = max(min(width, _MOST_CELLS // jobs), 1)
    in_set, as_last = rng.integers(2**62, size=(2, jobs))
    work = 0
    place_jobs(shop, layout, wishes, base, 0, 0)  # what is there was placed under other wishes
    for depth in range(shop.locked, jobs):
        picks = _candidates(depth, jobs, guide, rng)
        scores, step = np.empty((len(lists), len(picks))), max(stretch // 4 // len(picks), 1)
        starts = np.empty(scores.shape, np.int64)
        for row in range(0, len(lists), step):
            rows = slice(row, row + step)
            children = picks, scores[rows], starts[rows]
            _score_children(shop, layout, wishes, guide, lists[rows], depth, *children)
            work += scores[rows].size + _LEVEL_COST
            if work >= stretch:
                work = 0
                yield
        best = np.argpartition(scores.ravel(), min(3 * width, scores.size - 1))[: 3 * width]
        best = best[np.argsort(scores.ravel()[best], kind="stable")]
        # Of lists with the same jobs we keep one for each last job, or if wide for each timing.
        added = lists[best // len(picks), picks[best % len(picks)]]
        marks = in_set[added] * (2 * starts.ravel()[best] + 1 if width > jobs else 1)
        keys = sets[best // len(picks)] ^ marks ^ as_last[added] * (width <= jobs)
        kept = np.sort(np.unique(keys, return_index=True)[1])[: width if depth + 1 < jobs else 1]
        kept = kept[np.argsort(best[kept])]  # neighbours then share long beginnings
        parents, taken = best[kept] // len(picks), picks[best[kept] % len(picks)]
        lists, sets = lists[parents], sets[parents] ^ marks[kept]
        moves_back = np.arange(depth + 1, jobs) <= taken[:, None]
        lists[:, depth + 1 :] = np.where(moves_back, lists[:, depth:-1], lists[:, depth + 1 :])
        lists[:, depth] = added[kept]
    return lists[0]


def _candidates(depth: int, jobs: int, guide: Guide, rng: np.random.Generator) -> np.ndarray:
    """Positions in the rest of a list: the next ones and some at random, as its order matters."""
    rest = np.arange(depth, jobs)
    near = CANDIDATES * 4 // 5 if guide.is_ordered else CANDIDATES // 10
    rng.shuffle(rest[near:])
    return rest[:CANDIDATES]


@borrowing
def _score_children(
    shop: Shop,
    layout: Layout,
    wishes: Wishes,
    guide: Guide,
    lists: np.ndarray,
    depth: int,
    picks: np.ndarray,
    scores: np.ndarray,
    starts: np.ndarray,
) -> None:
    for row in range(len(lists)):
        order, keep = lists[row], 0
        while keep < min(depth, layout.placed[0]) and layout.order[keep] == order[keep]:
            keep += 1
        own = order[depth]
        for pick in range(len(picks)):
            order[depth] = order[picks[pick]]
            fits = place_jobs(shop, layout, wishes, order, keep, depth + 1)
            starts[row, pick] = layout.starts[order[depth], -1]
            order[depth], keep = own, depth
            scores[row, pick] = (
                _promise(shop, layout, guide, order, picks[pick]) if fits else np.inf
            )


@part
def _promise(shop: Shop, layout: Layout, guide: Guide, order: np.ndarray, taken: int) -> float:
    placed, blend = layout.placed[0], guide.blend
    clock = _plant_clock(shop, layout, guide) if placed < len(order) else 0.0
    score, last_end = 0.0, float(layout.totals[placed, MAKESPAN])
    for column in range(MAKESPAN + 1, len(blend)):
        score += blend[column] * layout.totals[placed, column]
    for position in range(placed - 1, len(order)):
        if position != taken:
            job = order[position]
            clock = max(clock, shop.earliest[job] * guide.is_ordered)
            end = clock + guide.lengths[job]
            clock += guide.loads[job]
            last_end = max(last_end, end)
            late = max(end - shop.due[job], 0.0)
            score += blend[OVERDUE] * max(end - shop.deadline[job], 0.0) + shop.weights[job] * (
                blend[FLOW_TIME] * end + blend[TARDINESS] * late + blend[LATE_JOBS] * (late > 0)
            )
    foresight = guide.foresight if placed < len(order) else 1.0
    return score + blend[MAKESPAN] * (foresight * last_end + (1 - foresight) * clock)


@part
def _plant_clock(shop: Shop, layout: Layout, guide: Guide) -> float:
    """Up to when the plant is spoken for: an average over all places, by their prices."""
    placed, clock = layout.placed[0], 0.0
    now = max(layout.floors[placed], layout.starts[layout.order[placed - 1], -1])
    for machine in range(len(guide.prices)):
        soon, room, taken = now + guide.heads[machine], shop.room[machine], 0.0
        for line in range(shop.lines if guide.prices[machine] else 0):
            for own in range(shop.first_lanes[machine], shop.first_lanes[machine + 1]):
                lane = line * shop.first_lanes[-1] + own
                size = layout.lane_sizes[lane]
                slot, taken = size - 1, taken + room * soon
                while slot >= 0 and layout.lane_ends[lane, slot] > soon:
                    end = layout.lane_ends[lane, slot]
                    taken += (1 - guide.caution) * (end - max(soon, layout.lane_starts[lane, slot]))
                    taken += guide.caution * (end - soon) * (slot >= size - room)
                    slot -= 1
        clock += guide.prices[machine] * taken
    return clock
