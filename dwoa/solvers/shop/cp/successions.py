"""Which step directly follows which, where that matters: a path through each place."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

from dwoa.model.ticks import UNUSED
from dwoa.solvers.shop.cp.steps import Step, Variables


class Successions:
    """The paths of one machine on all lines, or those of the lines' entries."""

    def __init__(self, variables: Variables, steps: list[Step], places: int, paid: bool) -> None:
        self._variables, self._steps, self._places = variables, steps, places
        self._ticks, self._model = variables.ticks, variables.model
        self._labels = self._label_places()
        self._heads = [variables.flag() for _ in steps]
        self.arcs: dict[tuple[int, int], Any] = {}
        self.costs: list[Any] = []
        for one, other in self._neighbours():
            variables.count(4)
            self._link(one, other, paid)
        graph = [(one + 1, other + 1, arc) for (one, other), arc in self.arcs.items()]
        for node, (step, head) in enumerate(zip(steps, self._heads, strict=True), 1):
            graph += [(0, node, head), (node, 0, variables.flag())]
            if step.used is not variables.true:
                graph.append((node, node, ~step.used))
        if all(step.used is not variables.true for step in steps):
            # CP-SAT's presolve calls a graph with no path left infeasible, but an alternative may
            # well stand unused. So a spare node has a path of its own.
            graph += [(0, len(steps) + 1, variables.true), (len(steps) + 1, 0, variables.true)]
        self._model.add_multiple_circuit(graph)
        self._limit_paths()

    def places(self, value: Callable[[Any], int]) -> Iterator[tuple[int, int]]:
        """Each job in a solution, with its place."""
        following = {one: other for (one, other), arc in self.arcs.items() if value(arc)}
        opened: dict[int, int] = defaultdict(int)
        for first, head in enumerate(self._heads):
            if value(head):
                line = next(at for at, there in self._steps[first].on_line.items() if value(there))
                place = value(self._labels[first]) if self._labels else opened[line]
                opened[line] += 1
                node: int | None = first
                while node is not None:
                    yield self._steps[node].job, place
                    node = following.get(node)

    def _label_places(self) -> list[Any]:
        """Places are all alike, unless fixed jobs name theirs."""
        ticks, steps = self._ticks, self._steps
        if self._places == 1 or not any(ticks.is_fixed[step.job] for step in steps):
            return []
        named = ticks.fixed.places[:, steps[0].machine]
        self._places = min(self._places, max(len(steps), int(named.max()) + 1))
        labels = [self._model.new_int_var(0, self._places - 1, "") for _ in steps]
        for step, label in zip(steps, labels, strict=True):
            if ticks.is_fixed[step.job]:
                self._model.add(label == int(named[step.job]))
        return labels

    def _neighbours(self) -> Iterator[tuple[int, int]]:
        """Pairs that may follow one another. Held steps keep their order in their places."""
        steps, scope = self._steps, self._variables.scope
        turns = {job: turn for turn, job in enumerate(scope.plan.sequence.tolist())}
        queues, free = defaultdict(list), []
        for node, step in enumerate(steps):
            if scope.is_held[step.job]:
                place = 0 if step.machine == UNUSED else scope.plan.places[step.job, step.machine]
                queues[*step.on_line, place].append(node)
            else:
                free.append(node)
        for queue in queues.values():  # held steps of no length at one instant can swap
            instants = Counter(steps[node].latest for node in queue if not steps[node].time)
            tied = [n for n in queue if not steps[n].time and instants[steps[n].latest] > 1]
            queue[:] = [node for node in queue if node not in tied]
            free += tied
        yield from ((one, other) for one in free for other in free if one != other)
        for queue in queues.values():
            queue.sort(key=lambda n: (steps[n].latest, steps[n].time, turns[steps[n].job]))
            for one, other in pairwise([None, *queue, None]):
                if one is not None and other is not None:
                    yield one, other
                for node in free:
                    too_soon = other is not None and steps[other].latest < steps[node].soonest
                    too_late = one is not None and steps[one].soonest > steps[node].latest
                    if one is not None and not (too_soon or too_late):
                        yield one, node
                    if other is not None and not (too_soon or too_late):
                        yield node, other

    def _link(self, one: int, other: int, paid: bool) -> None:
        variables, ticks, model = self._variables, self._ticks, self._model
        before, after = self._steps[one], self._steps[other]
        lines = before.on_line.keys() & after.on_line.keys()
        visits = [] if before.machine == UNUSED else [(before, after)]
        if not ticks.overtaking:
            jobs = variables.jobs[before.job], variables.jobs[after.job]
            visits = list(zip(jobs[0].steps, jobs[1].steps, strict=True))
        changes_over = not (ticks.is_fixed[before.job] and ticks.is_fixed[after.job])
        cells = [ticks.changeovers.cells(step.machine, before.job, after.job) for step, _ in visits]
        forbidden = changes_over and any(ticks.changeovers.forbidden[cell] for cell in cells)
        if forbidden or not lines or before.soonest + before.time > after.latest:
            return
        arc = self.arcs[one, other] = variables.flag()
        for (first, second), cell in zip(visits, cells, strict=True):
            needed = int(ticks.changeovers.tables[cell]) * changes_over
            variables.keep_apart(first, second, needed, arc)
        if before.machine == UNUSED:
            if ticks.overtaking or not visits[0][0].time:
                model.add_implication(arc, variables.precedes(before.job, after.job))
        elif before.time == after.time == 0:
            out_of_turn = ~variables.precedes(before.job, after.job)
            model.add(after.start >= before.start + 1).only_enforce_if([arc, out_of_turn])
        if ticks.lines > 1:
            model.add_implication(arc, variables.same_line(before.job, after.job))
        if self._labels:
            model.add(self._labels[one] == self._labels[other]).only_enforce_if(arc)
        if paid:
            costs = ticks.changeover_costs
            layers = [step.machine for step, _ in visits] if costs.per_machine else [0]
            self.costs.append(
                arc * sum(int(costs.between(at, before.job, after.job)) for at in layers)
            )

    def _limit_paths(self) -> None:
        """Each path begins in a place of its own."""
        model, variables = self._model, self._variables
        openers = defaultdict(list)
        for node, (step, head) in enumerate(zip(self._steps, self._heads, strict=True)):
            seats = [
                (line, place)
                for line in step.on_line
                for place in range(self._places if self._labels else 1)
            ]
            flags = [variables.flag() for _ in seats] if len(seats) > 1 else [head]
            variables.count(len(seats))
            if len(seats) > 1:
                model.add_exactly_one([*flags, ~head])
            for (line, place), flag in zip(seats, flags, strict=True):
                openers[line, place].append(flag)
                model.add_implication(flag, step.on_line[line])
                if self._labels:
                    model.add(self._labels[node] == place).only_enforce_if(flag)
        for flags in openers.values():
            model.add(sum(flags) <= (1 if self._labels else self._places))
