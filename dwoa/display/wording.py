"""Numbers and verdicts as people read them: the same on pages, in reports and in the terminal."""

import math
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from dwoa.model.instance import Instance
from dwoa.model.moments import seconds_per
from dwoa.model.names import listing as listing
from dwoa.model.result import Result


def number(value: float) -> str:
    """46,121 or 12.25: every digit that a time can have, and none of a float's noise."""
    return f"{Decimal(str(round(value, 9) + 0)).normalize():,f}"


def amount(value: float, unit: str) -> str:
    return f"{number(value)} {unit}".rstrip()


def duration(value: float, unit: str) -> str:
    """An `amount` of time, but "20 min" where that would be 0.333333333 h."""
    in_minutes = round(value * seconds_per(unit, unknown=0) / 60, 5)
    if round(value, 3) != round(value, 9) and in_minutes and in_minutes % 1 == 0:
        hours, minutes = divmod(int(in_minutes), 60)
        return f"{hours:,} h {minutes} min" if hours else f"{minutes} min"
    return amount(value, unit)


def when(instance: Instance, time: float) -> str:
    """Such as "Tue 20:08", with the date after the first week, or "848 min" without a start."""
    return _on_the_clock(instance, time) or duration(time, instance.unit)


def at(instance: Instance, time: float) -> str:
    """`when`, as it follows a verb: "ends Tue 20:08", but "ends after 848 min"."""
    return _on_the_clock(instance, time) or f"after {duration(time, instance.unit)}"


def clock(moment: datetime, start: datetime) -> str:
    """Such as "Tue 20:08", with the date only outside the week from `start`."""
    days = (moment.date() - start.date()).days
    day = f"{moment:%a}" if 0 <= days < 7 else f"{moment:%a} {moment.day} {moment:%b}"
    year = f" {moment.year}" * (abs(days) > 300)
    return f"{day}{year} {moment:%H:%M:%S}".removesuffix(":00")


def _on_the_clock(instance: Instance, time: float) -> str | None:
    if instance.start is None:
        return None
    try:
        elapsed = timedelta(seconds=round(time * seconds_per(instance.unit)))
        return clock(instance.start + elapsed, instance.start)
    except OverflowError:
        return None


def is_weighted(instance: Instance) -> bool:
    """Whether some jobs count more than others in the goal's value."""
    weights = instance.weights
    return "weights" in instance.goal.reads and weights is not None and bool((weights != 1).any())


def goal_label(instance: Instance) -> str:
    """What the goal's value is called, such as "Total lateness"."""
    return instance.goal.label + ", weighted" * is_weighted(instance)


def goal_unit(instance: Instance) -> str:
    return instance.goal.unit(instance.unit)


def goal_amount(instance: Instance, value: float) -> str:
    return duration(value, goal_unit(instance))


def all_of(items: list[str]) -> str:
    """As in "A, B and C"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def with_unit(label: str, unit: str) -> str:
    """A heading such as "Start (min)"."""
    return f"{label} ({unit})" if unit else label


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def size(instance: Instance) -> str:
    return f"{count(instance.num_jobs, 'job')} × {count(instance.num_machines, 'machine')}"


def seconds(value: float) -> str:
    """How long a run took."""
    if value < 0.01:
        return "under 0.01 s"
    return f"{value:,.{2 if value < 1 else 1 if value < 100 else 0}f} s"


def difference(value: float, other: float) -> float:
    """`value - other` without the noise of float subtraction."""
    return float(Fraction(str(value)) - Fraction(str(other)))


def percent_above(value: float, reference: float) -> str:
    """How far `value` exceeds a positive `reference`, rounded up so that "at most" stays true."""
    percent = 100 * (Fraction(str(value)) / Fraction(str(reference)) - 1)
    decimals = 2
    while 0 < percent * 10**decimals < 1:
        decimals += 1
    return f"{Decimal(math.ceil(percent * 10**decimals)).scaleb(-decimals).normalize():,f} %"


def verdict(value: float, lower_bound: float | None) -> str:
    """What is proven about a goal's value."""
    if lower_bound == value:
        return "Proven optimal"
    if not lower_bound:
        return "Not known how close to the best possible"
    return f"At most {percent_above(value, lower_bound)} above the best possible"


def status_sentence(result: Result) -> str:
    return verdict(result.value, result.lower_bound)


def how_solved(result: Result) -> str:
    """Such as "dwoa, seed 3, d 6: 0.25 s"."""
    parameters = "".join(f", {name} {value}" for name, value in result.parameters.items())
    return f"{result.algorithm}, seed {result.seed}{parameters}: {seconds(result.runtime)}"
