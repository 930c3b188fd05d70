"""Of plans that are equally good, one that moves few jobs of the plan that was followed.

With up to seven free jobs on one line we try every order. Beyond that it is a local search with a
fixed amount of work, so that the same plan always gives the same answer.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from dwoa.model.check import check
from dwoa.model.errors import BrokenRule
from dwoa.model.goals import tie_break
from dwoa.model.schedule import Schedule, earliest_timetable, with_pins_first
from dwoa.model.ticks import Timetable
from dwoa.scenarios.comparison import out_of_order
from dwoa.scenarios.plan import Plan

_MOST_TO_ENUMERATE = 7  # jobs, and breaks between lines
_WORK = 25_000  # jobs timed in all
_LEAST_TRIALS = 12

Turn = tuple[int, int]  # a job and its line
Arrangement = list[Turn]  # in running order


def with_fewest_moves(schedule: Schedule, old: Plan, stopped: Callable[[], bool]) -> Schedule:
    return _Search(schedule, old, stopped).run()


class _Search:
    def __init__(self, schedule: Schedule, old: Plan, stopped: Callable[[], bool]) -> None:
        self._instance, self._ticks = schedule.instance, schedule.instance.ticks
        indices = self._instance.job_names.indices
        turns = zip(old.jobs, old.lines.tolist(), strict=True)
        self._old = [(indices[job], line) for job, line in turns if line < self._ticks.lines]
        self._given, self._stopped = schedule, stopped
        self._best = self._with_old_line_numbers(schedule.timetable)
        self._limit = self._merit(self._best)
        self._moves = len(self._moved(_arrangement(self._best)))
        self._trials = max(_WORK // self._ticks.num_jobs, _LEAST_TRIALS)

    def run(self) -> Schedule:
        free = self._ticks.num_jobs - len(self._instance.fixed)
        if self._moves and free + self._ticks.lines - 1 <= _MOST_TO_ENUMERATE:
            self._trials = 10_000
            self._improve(iter(sorted(self._all_orders(), key=lambda a: len(self._moved(a)))))
        else:
            while self._improve(itertools.chain(self._spliced(), self._put_back())):
                pass
            self._improve(self._one_move_from_old())
        if self._best is self._given.timetable:
            return self._given
        return Schedule.of(self._instance, self._best)

    def _improve(self, arrangements: Iterator[Arrangement]) -> bool:
        """Adopt each one that moves fewer jobs and is no worse. Says whether there was one."""
        before = self._moves
        for arrangement in arrangements:
            if not self._moves or self._trials <= 0 or self._stopped():
                return False
            self._trials -= 1
            if len(self._moved(arrangement)) < self._moves:
                with suppress(BrokenRule):
                    self._consider(arrangement)
        return self._moves < before

    def _consider(self, arrangement: Arrangement) -> None:
        order = with_pins_first(self._instance, [job for job, _ in arrangement])
        lines = [line for _, line in sorted(arrangement)] if self._ticks.lines > 1 else None
        timetable = earliest_timetable(self._instance, order, lines)
        if self._merit(timetable) <= self._limit:
            check(self._instance, timetable)
            if (moves := len(self._moved(_arrangement(timetable)))) < self._moves:
                self._best, self._moves, self._limit = timetable, moves, self._merit(timetable)

    def _merit(self, timetable: Timetable) -> tuple[int, int]:
        """A move that is saved is not worth a later job, even where the goal is the makespan."""
        lateness = tie_break(self._ticks, timetable) if self._ticks.objective == "makespan" else 0
        return self._instance.goal.points(self._ticks, timetable), lateness

    def _moved(self, arrangement: Arrangement) -> list[int]:
        return out_of_order(self._old, arrangement)

    def _with_old_line_numbers(self, timetable: Timetable) -> Timetable:
        """Lines are alike, so a solver numbers them as it pleases, unless a fixed job is on one."""
        if self._ticks.lines == 1:
            return timetable
        lines = timetable.lines.tolist()
        numbers = {lines[job]: lines[job] for job in self._instance.fixed}
        shared = Counter((lines[job], line) for job, line in self._old)
        anyhow = itertools.product(sorted(set(lines)), range(self._ticks.lines))
        for new, old in itertools.chain((pair for pair, _ in shared.most_common()), anyhow):
            if new not in numbers and old not in numbers.values():
                numbers[new] = old
        return timetable._replace(lines=np.array([numbers[line] for line in lines]))

    def _all_orders(self) -> Iterator[Arrangement]:
        """Of the free jobs, with −1 for a break between lines. Pinned jobs keep their position."""
        ticks, best = self._ticks, _arrangement(self._best)
        begun = [turn for turn in best if self._best.starts[turn[0], 0] < ticks.frozen_until]
        fixed = [turn for turn in best if ticks.is_fixed[turn[0]] and turn not in begun]
        items = [job for job, _ in best if not ticks.is_fixed[job]] + [-1] * (ticks.lines - 1)
        for order in dict.fromkeys(itertools.permutations(items)):
            lines = itertools.accumulate(job < 0 for job in order)
            turns = [(job, int(line)) for job, line in zip(order, lines, strict=True) if job >= 0]
            for turn in fixed:
                turns.insert(best.index(turn) - len(begun), turn)
            yield begun + turns

    def _spliced(self) -> Iterator[Arrangement]:
        """The beginning of one of the two plans, and then the other's order."""
        count = self._ticks.num_jobs
        for cut in sorted({count * eighth // 8 for eighth in range(8)}):
            yield _first_turns(_arrangement(self._best)[:cut], self._old, _arrangement(self._best))
            yield _first_turns(self._old[: count - cut], _arrangement(self._best))

    def _put_back(self) -> Iterator[Arrangement]:
        """One job back between the nearest of its old neighbours that have not moved."""
        old_place = {job: place for place, (job, _) in enumerate(self._old)}
        for job in self._moved(_arrangement(self._best)):
            best, (_, line) = _arrangement(self._best), self._old[old_place[job]]
            moved, rest = set(self._moved(best)), [turn for turn in best if turn[0] != job]
            stayed = [
                (place, old_place[other] < old_place[job])
                for place, (other, on) in enumerate(rest)
                if on == line and other in old_place and other not in moved
            ]
            first = max((place + 1 for place, is_ahead in stayed if is_ahead), default=0)
            last = min((place for place, is_ahead in stayed if not is_ahead), default=len(rest))
            for place in dict.fromkeys([first, last]):
                yield [*rest[:place], (job, line), *rest[place:]]

    def _one_move_from_old(self) -> Iterator[Arrangement]:
        """The old order, with a new job or else one that moved taken to any place."""
        best = _arrangement(self._best)
        old = _first_turns(self._old, best)
        for job in [job for job, _ in old[len(self._old) :]] or self._moved(best):
            rest = [turn for turn in old if turn[0] != job]
            for place in range(len(old)):
                yield [*rest[:place], (job, int(self._best.lines[job])), *rest[place:]]


def _arrangement(timetable: Timetable) -> Arrangement:
    jobs = timetable.sequence
    return list(zip(jobs.tolist(), timetable.lines[jobs].tolist(), strict=True))


def _first_turns(*arrangements: Arrangement) -> Arrangement:
    """Each job where it first comes."""
    lines: dict[int, int] = {}
    for job, line in itertools.chain(*arrangements):
        lines.setdefault(job, line)
    return list(lines.items())
