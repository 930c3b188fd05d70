"""The default algorithm."""

from dwoa.algorithms.search import Search


def auto(search: Search) -> None:
    """Start with each job in turn, and always go on with the nearest one."""
    for first in range(min(search.num_jobs, 20)):
        order, left = [first], set(range(search.num_jobs)) - {first}
        while left and not search.stopped():
            order.append(min(left, key=search.delay[order[-1]].__getitem__))
            left.remove(order[-1])
        search.offer([*order, *left])
