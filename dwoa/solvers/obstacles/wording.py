"""The pieces that all explanations share."""

from collections.abc import Iterable

from dwoa.display.wording import all_of, duration, listing
from dwoa.model.errors import NoSchedule
from dwoa.model.instance import Instance
from dwoa.model.rules import RULES

_MOST_NAMED = 6


def impossible(
    instance: Instance, reason: str, jobs: Iterable[int], rules: Iterable[str]
) -> NoSchedule:
    """Of `rules`, only those in force are kept."""
    names, rules = [instance.job_names[job] for job in jobs], set(rules)
    in_force = [rule for rule in instance.rules if rule in rules]
    return NoSchedule(f"No plan exists. {reason}", True, names, in_force)


def named(instance: Instance, jobs: Iterable[int]) -> str:
    """Such as "Rye and Bun", or "the 12 jobs of the family Nut" where those are meant."""
    jobs, families = list(jobs), instance.families
    if families and len(jobs) > 2:
        family = families[jobs[0]]
        if sorted(jobs) == [job for job, own in enumerate(families) if own == family]:
            return f"the {len(jobs):,} jobs of the family {family}"
    names = [instance.job_names[job] for job in jobs]
    return all_of(names) if len(names) <= _MOST_NAMED else listing(names, _MOST_NAMED - 1)


def span(instance: Instance, ticks: int) -> str:
    return duration(instance.ticks.in_units(int(ticks)), instance.unit)


def rule_words(rules: Iterable[str]) -> str:
    words = [RULES[rule].words.removeprefix("a ") for rule in rules]
    return all_of([f"the {each}" for each in words or ["rules"]])
