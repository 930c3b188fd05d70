"""The obstacles that show without a search. Each one proves that no plan exists."""

from collections.abc import Callable, Iterator

from dwoa.model.errors import NoSchedule
from dwoa.model.instance import Instance
from dwoa.solvers.obstacles.alone import lone_job_obstacles
from dwoa.solvers.obstacles.crowding import collisions, overloads
from dwoa.solvers.obstacles.neighbours import neighbour_obstacles


def plain_obstacle(instance: Instance, stopped: Callable[[], bool]) -> NoSchedule | None:
    return next(_obstacles(instance, stopped), None)


def _obstacles(instance: Instance, stopped: Callable[[], bool]) -> Iterator[NoSchedule]:
    rules = instance.rules
    if "fixed" in rules:
        yield from collisions(instance)
    if "forbidden_changeovers" in rules:
        yield from neighbour_obstacles(instance, stopped)
    if "deadlines" in rules or "shifts" in rules:
        yield from lone_job_obstacles(instance, stopped)
    if "deadlines" in rules:
        yield from overloads(instance)
