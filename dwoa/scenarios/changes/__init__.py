"""Each kind of change: what it does to a scenario, and how to say so.

Changes refer to jobs and machines by name, so that any one can be left out and the rest replayed.
A function's name and keywords are stored in run files: they must stay as they are, and its
arguments must be plain JSON.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dwoa.model.instance import Instance
from dwoa.model.settings import whole_number
from dwoa.scenarios.changes import by_hand, changeovers, events, jobs, plant
from dwoa.scenarios.changes.changeovers import changeover_labels as changeover_labels
from dwoa.scenarios.state import State, settled

_OF_THE_INSTANCE: dict[str, Callable[..., tuple[Instance, str]]] = {
    function.__name__: function
    for function in (
        *(jobs.set_times, jobs.add_job, jobs.copy_job, jobs.drop_jobs, jobs.pin),
        *(changeovers.set_changeover, changeovers.cut_changeovers),
        *(plant.speed_up, plant.add_place, plant.add_alternative, plant.add_line),
        *(plant.allow_wait, plant.set_goal, events.breakdown, events.late_delivery),
    )
}
_OF_THE_STATE: dict[str, Callable[..., tuple[State, str]]] = {
    function.__name__: function
    for function in (
        *(events.freeze, events.overrun, events.set_start),
        *(by_hand.use_order, by_hand.move, by_hand.keep, by_hand.let_go, by_hand.improve),
    )
}
KINDS = (*_OF_THE_INSTANCE, *_OF_THE_STATE)

# A stored change must replay to the plan that it gave. So a move or an event records the revision
# of the timing, which then holds for the rest of the scenario. In revision 1, which is not
# recorded, a move timed a shop's order afresh, and jobs that were held never overtook.
REVISION = 2


class Change(NamedTuple):
    kind: str
    details: dict[str, Any]


def apply(state: State, change: Change) -> tuple[State, str]:
    """The state after a change, and the change in words."""
    details = dict(change.details)
    revision = whole_number("The revision", details.pop("revision", state.revision), 1, REVISION)
    state = replace(state, revision=revision)
    if change.kind in _OF_THE_STATE:
        changed, words = _OF_THE_STATE[change.kind](state, **details)
    else:
        instance, words = _OF_THE_INSTANCE[change.kind](state.plant, **details)
        changed = replace(state, plant=instance, by_hand=False)
        if _retimes_begun_jobs(state, instance):
            words += ". Jobs that have begun keep their times"
    changed, remarks = settled(changed)
    # An instance notes it when it has to round, and the user must hear of that.
    rounding = [note for note in changed.instance.notes if note not in state.instance.notes]
    return changed, ". ".join([words, *remarks, *rounding])


def _retimes_begun_jobs(state: State, changed: Instance) -> bool:
    plant = state.plant
    jobs = list(plant.job_names.find_all(state.begun.jobs, "The plan"))
    same_table = plant.times.shape == changed.times.shape
    return same_table and not np.array_equal(plant.times[jobs], changed.times[jobs])
