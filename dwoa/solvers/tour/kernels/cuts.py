"""Finding the sets of jobs that a fractional tour does not leave often enough."""

import numpy as np

from dwoa.jit import kernel

_LEAST_BORDER = 2 - 1e-3  # a tour crosses the border of any set at least twice


@kernel
def find_subtours(tails: np.ndarray, heads: np.ndarray, flow: np.ndarray, found: np.ndarray) -> int:
    """Mark violated sets in the rows of `found`, and return how many. If it is 0, none exists.

    Groups of jobs are merged for as long as no violated set is lost by it: first by Padberg and
    Rinaldi's test, and when that fails, by a phase of Nagamochi and Ibaraki's minimum cut.
    """
    size = found.shape[1]
    group, parent = np.arange(size), np.arange(size)
    start, neighbours = np.empty(size + 2, np.int64), np.empty(2 * len(flow), np.int64)
    weights, attachment = np.empty(2 * len(flow)), np.zeros(size)
    border, order = np.empty(size), np.empty(size, np.int64)
    changed = np.ones(size, np.bool_)
    count, groups = 0, size
    while groups > 1 and count < len(found):
        _link_groups(tails, heads, flow, group, start[: groups + 2], neighbours, weights, border)
        for one in range(groups):
            if changed[one] and border[one] < _LEAST_BORDER and count < len(found):
                for job in range(size):
                    found[count, job] = group[job] == one
                count += 1
            parent[one], changed[one] = one, False

        merged = False
        for one in range(groups):
            links = range(start[one], start[one + 1])
            for link in links:
                attachment[neighbours[link]] += weights[link]
            for link in links:
                other = neighbours[link]
                held = 2 * attachment[other] >= border[one] - 1e-9
                # A violated set is merged last, so that the violated sets near it are found too.
                satisfied = min(border[one], border[other]) >= _LEAST_BORDER
                if held and satisfied and not (changed[one] or changed[other]):
                    parent[one] = other
                    changed[one] = changed[other] = merged = True
                attachment[other] = 0
        if not merged:
            if start[groups] == 0:
                break
            _order_by_attachment(start, neighbours, weights, parent, order[:groups])
        groups = _merge(group, parent[:groups], changed, order)
    return count


@kernel
def _link_groups(
    tails: np.ndarray,
    heads: np.ndarray,
    flow: np.ndarray,
    group: np.ndarray,
    start: np.ndarray,
    neighbours: np.ndarray,
    weights: np.ndarray,
    border: np.ndarray,
) -> None:
    """The undirected links between groups, those of group g at `start[g]:start[g + 1]`."""
    start[:] = 0
    border[:] = 0
    for arc in range(len(flow)):
        one, other = group[tails[arc]], group[heads[arc]]
        if one != other:
            start[one + 2] += 1
            start[other + 2] += 1
    for one in range(2, len(start)):
        start[one] += start[one - 1]
    for arc in range(len(flow)):
        one, other = group[tails[arc]], group[heads[arc]]
        for _ in range(2 if one != other else 0):
            neighbours[start[one + 1]], weights[start[one + 1]] = other, flow[arc]
            start[one + 1] += 1
            border[one] += flow[arc]
            one, other = other, one


@kernel
def _order_by_attachment(
    start: np.ndarray,
    neighbours: np.ndarray,
    weights: np.ndarray,
    parent: np.ndarray,
    frontier: np.ndarray,
) -> None:
    """Always visit the group most attached to those visited, and pair up what may be merged.

    No cut between the last two of a component is smaller than the border of the last one.
    """
    attachment = np.zeros(len(frontier))
    for first in range(len(frontier)):
        if attachment[first] < 0:
            continue
        frontier[0], waiting, last, before_last = first, 1, first, first
        while waiting:
            best = 0
            for slot in range(waiting):
                if attachment[frontier[slot]] > attachment[frontier[best]]:
                    best = slot
            before_last, last = last, frontier[best]
            waiting -= 1
            frontier[best], attachment[last] = frontier[waiting], -1
            for link in range(start[last], start[last + 1]):
                other = neighbours[link]
                if attachment[other] == 0:
                    frontier[waiting] = other
                    waiting += 1
                if attachment[other] >= 0:
                    attachment[other] += weights[link]
                    if attachment[other] >= _LEAST_BORDER:
                        parent[_root(parent, other)] = _root(parent, last)
        parent[_root(parent, last)] = _root(parent, before_last)


@kernel
def _root(parent: np.ndarray, one: int) -> int:
    while parent[one] != one:
        parent[one] = parent[parent[one]]
        one = parent[one]
    return one


@kernel
def _merge(group: np.ndarray, parent: np.ndarray, changed: np.ndarray, number: np.ndarray) -> int:
    """Number the merged groups afresh, mark those that grew, and return how many there are."""
    groups = 0
    for one in range(len(parent)):
        changed[one] = False
        if parent[one] == one:
            number[one] = groups
            groups += 1
    for one in range(len(parent)):
        if parent[one] != one:
            number[one] = number[_root(parent, one)]
            changed[number[one]] = True
    for job in range(len(group)):
        group[job] = number[group[job]]
    return groups


@kernel
def arcs_inside(
    sets: np.ndarray, tails: np.ndarray, heads: np.ndarray, by_arc: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Which arcs lie inside which sets, as a compressed sparse matrix by set or by arc."""
    lines, across = (len(tails), len(sets)) if by_arc else (len(sets), len(tails))
    starts, entries = np.empty(lines + 1, np.int32), np.empty(lines * across + 1, np.int32)
    count = 0
    for line in range(lines):
        starts[line] = count
        for other in range(across):
            arc, members = (line, other) if by_arc else (other, line)
            entries[count] = other
            count += sets[members, tails[arc]] & sets[members, heads[arc]]
    starts[lines] = count
    return starts, entries[:count]
