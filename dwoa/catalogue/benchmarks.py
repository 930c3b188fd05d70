"""Benchmarks by name."""

import re

from dwoa.catalogue import orlib
from dwoa.catalogue.taillard import generate_times
from dwoa.known_benchmarks import CATALOGUE, Entry
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance

BENCHMARK_NAMES = "ta001 to ta120, car1 to car8, hel1, hel2, and rec01 to rec41 (odd numbers)"
_DIGITS = {"ta": 3, "rec": 2, "car": 1, "hel": 1}


def benchmark(name: str) -> Instance:
    """A standard benchmark. Those of Carlier, Heller and Reeves are downloaded on first use.

    Args:
        name: Such as "ta001" or "rec35". Case and leading zeros do not matter.
    """
    entry = find_entry(name)
    if entry is None:
        raise InputError(f"There is no benchmark named {name!r}. There are {BENCHMARK_NAMES}.")
    if entry.seed is None:
        return orlib.load(entry)
    return Instance(generate_times(entry.jobs, entry.machines, entry.seed), name=entry.name)


def find_entry(name: object) -> Entry | None:
    """The catalogue's entry, however the name's case and leading zeros are written."""
    match = re.fullmatch(r"(ta|rec|car|hel)i?[-_ ]?([0-9]{1,4})", str(name).strip().lower())
    return CATALOGUE.get(f"{match[1]}{int(match[2]):0{_DIGITS[match[1]]}}") if match else None
