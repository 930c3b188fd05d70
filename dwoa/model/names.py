"""The names of jobs or of machines, and finding one by name or by index."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from dwoa.model.errors import InputError


class Names(tuple[str, ...]):
    kind: str  # "job" or "machine"

    @classmethod
    def checked(cls, given: Iterable[object] | None, count: int, kind: str) -> "Names":
        numbered = (f"{kind[0].upper()}{number}" for number in range(1, count + 1))
        names = cls(map(str, numbered if given is None else given))
        names.kind = kind
        if len(names) != count:
            raise InputError(f"There are {len(names)} {kind} names for {count} {kind}s.")
        for name, uses in Counter(names).items():
            if uses > 1:
                raise InputError(f"{uses} {kind}s are named {name!r}. Give each its own name.")
        return names

    @cached_property
    def indices(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self)}

    def find(self, which: object) -> int:
        """The index of a name, or an index checked."""
        kind = self.kind
        if isinstance(which, str):
            if which not in self.indices:
                known = f" The machines are {listing(self)}." if kind == "machine" else ""
                raise InputError(f"There is no {kind} named {which!r}.{known}")
            return self.indices[which]
        if isinstance(which, bool) or not isinstance(which, int | np.integer):
            raise InputError(f"{which!r} is neither a {kind}'s name nor its index.")
        if not 0 <= which < len(self):
            raise InputError(f"There is no {kind} {which}: indices run from 0 to {len(self) - 1}.")
        return int(which)

    def find_all(self, which: Iterable[int | str], what: str) -> tuple[int, ...]:
        """The indices of a list, called `what` in errors, in which none comes twice."""
        if isinstance(which, str) or not isinstance(which, Iterable):
            raise InputError(f"{what} must be a list of {self.kind}s, not {which!r}.")
        indices = tuple(map(self.find, which))
        for index, count in Counter(indices).items():
            if count > 1:
                raise InputError(f"{what} has {self.kind} {self[index]} more than once.")
        return indices

    def include(self, labels: Sequence[object]) -> bool:
        """Whether these labels are some of the names, each once."""
        return 0 < len(labels) == len(self.indices.keys() & set(labels))

    def one_each(self, given: Any, what: str, default: Any = None) -> list[Any]:
        """A value for each, from a list of all or from a mapping of some."""
        if hasattr(given, "iloc") and given.ndim == 1 and self.include(given.index):
            given = dict(given.items())  # a Series by name, in whatever order
        if isinstance(given, Mapping):
            chosen = dict(zip(self.find_all(given, what), given.values(), strict=True))
            return [chosen.get(index, default) for index in range(len(self))]
        is_list = isinstance(given, Iterable) and not isinstance(given, str | bytes)
        values = list(given) if is_list and getattr(given, "ndim", None) != 0 else []
        if len(values) != len(self):
            raise InputError(f"Give {len(self)} {what}, one for each {self.kind}.")
        return values


def listing(names: Sequence[str], most: int = 8) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
