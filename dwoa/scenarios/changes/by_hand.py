"""A plan arranged by hand: an own order, a move, and jobs pinned where they are."""

from dataclasses import replace
from typing import Any

from dwoa.display.wording import listing, when
from dwoa.model.errors import BrokenRule, InputError
from dwoa.model.settings import whole_number
from dwoa.scenarios.plan import Plan
from dwoa.scenarios.retiming import after_drag, carried_over, lines_in, timed
from dwoa.scenarios.state import State, clash_of_pins


def following(state: State, plan: dict[str, Any] | None) -> State:
    """A change that was made on a solved plan holds that plan, since a search may not repeat."""
    if plan is not None:
        return replace(state, followed=Plan.from_dict(plan).within(state.plant))
    if state.own_order is not None:
        return replace(
            state,
            followed=Plan.of(timed(state.instance, carried_over(state.instance, state.own_order))),
        )
    return state


def use_order(state: State, jobs: list[str]) -> tuple[State, str]:
    timed(state.instance, jobs)  # says what is missing, doubled or against a rule
    return replace(state, own_order=jobs, by_hand=False), f"Use your own order: {listing(jobs)}"


def move(
    state: State, job: str, before: str | None, line: int | None, plan: dict[str, Any] | None
) -> tuple[State, str]:
    state, instance = following(state, plan), state.instance
    instance.job_names.find_all([job] if before is None else [job, before], "The move")
    if job in state.begun.rows or job in state.pins.rows:
        reason = "is pinned" if job in state.pins.rows else "has begun"
        raise BrokenRule(f"{job} {reason}, and stays put.", False, [job], ["fixed"])
    if before is not None and before in state.begun.rows:
        words = f"{before} has begun, so no job can go before it."
        raise BrokenRule(words, False, [before], ["frozen_until"])
    order, lines = carried_over(instance, state.followed.jobs), lines_in(state.followed, instance)
    order.remove(job)
    order.insert(len(order) if before is None else order.index(before), job)
    was_on = lines[job]
    if line is not None:
        lines[job] = whole_number("The line", line, 0, instance.lines - 1)
    elif before is not None:
        lines[job] = lines[before]
    where = "to the end" if before is None else f"before {before}"
    words = f"Move {job} {where}" + f" on line {lines[job] + 1}" * (lines[job] != was_on)
    if state.revision == 1:
        moved = timed(instance, order, lines, dragged=job)
    else:
        moved = after_drag(instance, state.followed, order, lines, job)
    return replace(state, followed=Plan.of(moved), own_order=None, by_hand=True), words


def keep(state: State, jobs: list[str], plan: dict[str, Any] | None) -> tuple[State, str]:
    """Where a pin could not directly follow another, the jobs that part them are pinned too."""
    state, plant = following(state, plan), state.plant
    followed = state.followed
    if not jobs:
        raise InputError("Choose the jobs to pin.")
    for job in jobs:
        if job in state.begun.rows:
            raise InputError(f"{job} has begun, so it stays put without a pin.")
        if job not in followed.rows:
            raise InputError(f"{job} has no place in the plan yet. Solve first, and then pin it.")
    begun = followed.only(state.begun.rows)
    between: list[str] = []
    while True:
        pins = state.pins.joined(followed.only({*jobs, *between}))
        if not (clash := clash_of_pins(plant, begun, pins)):
            break
        rows = [followed.rows[job] for job in clash.jobs]
        parting = [
            followed.jobs[row]
            for row in range(min(rows, default=0) + 1, max(rows, default=0))
            if followed.lines[row] == followed.lines[rows[0]]
            and followed.jobs[row] not in (*pins.jobs, *begun.jobs)
        ]
        if not parting:
            break  # the pin is then timed again, or comes out with the reason
        between.append(parting[0])
    words = f"Pin {listing(jobs)}"
    if len(jobs) == 1:
        words += f" at {when(plant, followed.starts[followed.rows[jobs[0]], 0])}"
    if between:
        words += f", and also {listing(between)}, without which a changeover would not fit"
    by_hand = state.by_hand or state.own_order is not None
    return replace(state, pins=pins, own_order=None, by_hand=by_hand), words


def let_go(state: State, jobs: list[str]) -> tuple[State, str]:
    for job in jobs:
        if job not in state.pins.rows:
            raise InputError(f"{job} is not pinned.")
    return replace(state, pins=state.pins.without(jobs)), f"Unpin {listing(jobs)}"


def improve(state: State) -> tuple[State, str]:
    words = "Improve the rest" if state.instance.fixed else "Improve the plan"
    return replace(state, own_order=None, by_hand=False), words
