"""Which machines a title, a cell or a table's row is about."""

import re
from collections.abc import Sequence

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.readers.findings import Caution, Finding
from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.grid import quote
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import fold, is_only, mentions

_LITERAL = re.compile(r'"(?:[^"\\]|\\.)*"')


def machines_in(title: str, machines: Sequence[str]) -> list[int]:
    """Those that the title names in whole words. "Oven" counts for nothing inside "Oven 2"."""
    if title and title in machines:
        return [machines.index(title)]
    words, found = f" {fold(title)} ", []
    for at in sorted(range(len(machines)), key=lambda at: -len(machines[at])):
        if (name := fold(machines[at])) and f" {name} " in words:
            words = words.replace(f" {name} ", " / ")
            found.append(at)
    return sorted(found)


def machines_named(text: str, machines: Sequence[str]) -> list[int] | None:
    """Those in a cell such as "Mixer, Oven". None stands for all of them."""
    if text and as_name(text) in machines:
        return [machines.index(as_name(text))]
    if not text or is_only(text, "lists", "every"):
        return None
    parts = _LITERAL.findall(text) or re.split(r"\s*[,;+&]\s*", text)
    found = []
    for part in map(as_name, parts):
        # "Oven" is about both "Oven 1" and "Oven 2".
        several = [
            at for at, name in enumerate(machines) if fold(name).startswith(f"{fold(part)} ")
        ]
        named = machines_in(part, machines) or several
        if not named:
            raise InputError(f"{quote(part)} is none of the machines ({listing(machines)})")
        found += named
    return list(dict.fromkeys(found))


def machines_of_rows(
    table: SideTable, machines: Sequence[str], notes: list[Finding]
) -> dict[int, list[int] | None]:
    """For each row that is about our machines, which. Of several columns, the best counts."""
    for at in table.columns("", "id") if "machine" not in table.fields else ():
        texts = table.body.texts(table.body.wordy[:, at], at)[:50]
        if 2 * sum(fold(text) in map(fold, machines) for text in texts) > len(texts):
            table.fields[at] = "machine"  # whatever its heading
    readings = []
    for at in table.columns("machine", "id") if "machine" in table.fields else ():
        texts = table.body.texts(column=at)
        found, faults = {}, list[str]()
        for text in dict.fromkeys(texts):
            try:
                found[text] = machines_named(text, machines)
            except InputError as error:
                faults.append(
                    f"{table.body.row_name(texts.index(text))}: {error}" if not faults else ""
                )
        names_line = len(set(texts)) == 1 and is_only(table.headings[at], "lists", "line")
        names_shifts = "break" in table.fields and "shift" not in table.fields and not at
        if faults and not found and (names_line or names_shifts):  # the French "Poste" is either
            found, faults = dict.fromkeys(texts), []
        readings.append(({row: found[t] for row, t in enumerate(texts) if t in found}, faults))
    if not readings:  # but a title such as "Oven maintenance" may name them
        titles = [t for t in table.titles if mentions(t, "down") or mentions(t, "shift")]
        named = next(filter(None, (machines_in(title, machines) for title in titles)), None)
        return dict.fromkeys(range(len(table.body)), named)
    rows, faults = max(readings, key=lambda reading: sum(map(bool, reading[0].values())))
    if faults:
        others = ", and others like it" * (len(faults) > 1)
        notes.append(Caution(f"{table.body.place(faults[0])}. That row is left out{others}."))
    return rows
