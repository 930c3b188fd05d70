"""A machine's calendar, for kernels. The shifts repeat without end."""

from dwoa.jit import part
from dwoa.model.placing.tables import Shop
from dwoa.model.ticks import NEVER


@part
def ever_closes(shop: Shop, machine: int) -> bool:
    return shop.first_closures[machine] < shop.first_closures[machine + 1]


@part
def first_open(shop: Shop, machine: int, moment: int, length: int) -> int:
    """The first moment from which the machine stays open for `length`, or NEVER."""
    last_chance = max(moment, shop.settled) + shop.week
    while length and moment <= last_chance:
        closes, opens = _next_closure(shop, machine, moment)
        if moment + length <= closes or closes == NEVER:
            break
        moment = opens
    return moment if moment <= last_chance else NEVER


@part
def after_work(shop: Shop, machine: int, moment: int, work: int) -> int:
    """When work that may pause, such as a changeover, is done if it begins at `moment`."""
    while work and ever_closes(shop, machine):
        closes, opens = _next_closure(shop, machine, moment)
        if moment + work <= closes or closes == NEVER:
            break
        moment, work = opens, work - max(closes - moment, 0)
    return moment + work


@part
def _next_closure(shop: Shop, machine: int, moment: int) -> tuple[int, int]:
    """The first closed interval that ends after `moment`."""
    weeks = 0
    if shop.week and moment > shop.settled:
        weeks = (moment - shop.settled) // shop.week * shop.week
    low, high = shop.first_closures[machine], shop.first_closures[machine + 1]
    while low < high:
        middle = (low + high) >> 1
        if shop.closures[middle, 1] > moment - weeks:
            high = middle
        else:
            low = middle + 1
    if low == shop.first_closures[machine + 1]:
        return NEVER, NEVER
    return shop.closures[low, 0] + weeks, shop.closures[low, 1] + weeks
