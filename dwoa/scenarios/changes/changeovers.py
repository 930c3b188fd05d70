"""Changes to the changeovers."""

import numpy as np

from dwoa.display import wording
from dwoa.display.wording import amount, listing
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.settings import number
from dwoa.scenarios.changes.percentages import cut

_MOST_CHANGEOVERS = 10_000_000


def set_changeover(
    instance: Instance, time: float, from_: str | None, to: str | None, machine: str | None
) -> tuple[Instance, str]:
    """Only naming both of its sides allows a succession that was forbidden."""
    table, part = _table(instance, machine)
    chosen = np.outer(_matching(instance, from_), _matching(instance, to))
    if from_ is None or to is None:
        chosen = chosen & ~np.eye(len(chosen), dtype=bool) & np.isfinite(part)
    lifted = ", and is no longer forbidden" * bool((np.isinf(part) & chosen).any())
    part[np.broadcast_to(chosen, part.shape)] = number("A changeover", time)
    kind = "family" if has_families(instance) else "job"
    source = from_ if from_ is not None else f"any {kind if to is None else f'other {kind}'}"
    target = to if to is not None else f"any other {kind}"
    words = f"The changeover from {source} to {target} takes {amount(time, instance.unit)}"
    return _with(instance, table), f"{words} on {machine or 'every machine'}{lifted}"


def cut_changeovers(
    instance: Instance, percent: float, machine: str | None
) -> tuple[Instance, str]:
    if not instance.ticks.changeovers.given:
        raise InputError("These jobs have no changeovers yet. Set one first.")
    table, part = _table(instance, machine)
    allowed = np.isfinite(part)
    part[allowed], remark = cut(instance, part[allowed], percent)
    size = f"{wording.number(abs(percent))} % {'shorter' if percent >= 0 else 'longer'}"
    words = f"Changeovers on {machine or 'every machine'} are {size}{remark}"
    return _with(instance, table), words


def has_changeovers(instance: Instance) -> bool:
    """Whether it matters, in time or in cost, which job follows which."""
    return instance.ticks.changeovers.given or instance.ticks.changeover_costs.given


def has_families(instance: Instance) -> bool:
    """Whether changeovers go, or would go, by product family."""
    return instance.ticks.changeovers.by_family or (
        bool(instance.families) and not instance.ticks.changeovers.given
    )


def changeover_labels(instance: Instance) -> list[str]:
    """The families or jobs between which there are changeovers."""
    families = instance.families if has_families(instance) else None
    return list(dict.fromkeys(families or instance.job_names))


def require_room(instance: Instance, layers: int, size: int) -> None:
    """A table as large as the instance's own is known to fit in memory."""
    own = instance.num_machines * len(instance.ticks.changeovers.tables[0]) ** 2
    if layers * size**2 > max(_MOST_CHANGEOVERS, own):
        raise InputError(
            f"A changeover for each pair of {size:,} jobs is too large a table. "
            "Give the jobs a product family, and set changeovers between families."
        )


def _table(instance: Instance, machine: str | None) -> tuple[np.ndarray, np.ndarray]:
    """A copy to edit, as one table while all machines share it, and a view of `machine`'s part."""
    pairs, size = instance.ticks.changeovers, len(changeover_labels(instance))
    layers = 1 if machine is None and len(pairs.tables) == 1 else instance.num_machines
    require_room(instance, layers, size)
    given = np.where(pairs.forbidden, np.inf, instance.ticks.in_units(pairs.tables))
    table = np.array(np.broadcast_to(given, (layers, size, size)))
    if machine is None:
        return table, table
    layer = instance.machine_names.find(machine)
    return table, table[layer : layer + 1]


def _with(instance: Instance, table: np.ndarray) -> Instance:
    keyword = "family_changeovers" if has_families(instance) else "changeovers"
    return instance.replace(**{keyword: table[0] if len(table) == 1 else table})


def _matching(instance: Instance, label: str | None) -> list[bool]:
    labels = changeover_labels(instance)
    if label is not None and label not in labels:
        kind = "product family" if has_families(instance) else "job"
        raise InputError(f"There is no {kind} named {label!r}. Choose from {listing(labels)}.")
    return [label in (None, other) for other in labels]
