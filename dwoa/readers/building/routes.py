"""How jobs pass the machines: which are alternatives, whether zeros skip, and where jobs wait."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.names import Names
from dwoa.readers.building.job_times import JobTimes
from dwoa.readers.building.jobs import Jobs
from dwoa.readers.building.machine_names import machines_in
from dwoa.readers.building.machines import MachineColumn, read_waits
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Caution, Fact, Finding, Guess, Question, ask
from dwoa.readers.grids.grid import quote
from dwoa.readers.hints import Hints
from dwoa.readers.roles.layout import Layout, is_benchmark
from dwoa.readers.vocabulary import fold, is_only, meaning, mentions

Groups = list[list[int]]
_MOST_SEPARATE_CHOICES = 4


def choose_alternatives(
    names: list[str],
    times: np.ndarray,
    stated: Groups,
    likely: Sequence[list[int]],
    hints: Hints,
    notes: list[Finding],
) -> Groups:
    """The groups that the file states, and those that it suggests if the user agrees."""
    for group in [group for group in stated if max(group) - min(group) >= len(group)]:
        stated.remove(group)
        apart = listing([names[machine] for machine in group])
        notes.append(Caution(f"{apart} are not planned as alternatives: they are no neighbours."))
    settled = {machine for group in stated for machine in group}
    suspects = [group for group in likely or _suspects(names, times) if not settled & set(group)]
    named = [tuple(names[machine] for machine in group) for group in suspects]
    choices: dict[object, str] = {True: "Yes, a job uses one of them"}
    if 1 < len(named) <= _MOST_SEPARATE_CHOICES:
        sure = [tuple(names[machine] for machine in group) for group in stated]
        choices |= {(*sure, group): f"Only {_joined(group)}" for group in named}
    choices[False] = "No, a job visits each in turn"
    if named and hints.alternatives in (None, *choices):
        asks = f"Are {', and '.join(map(_joined, named[:8]))} alternatives?"
        ask(Question(asks, "alternatives", choices, False), hints, notes)
    if isinstance(hints.alternatives, tuple):
        machines = Names.checked(names, len(names), "machine")
        what = "A group of alternatives"
        return [sorted(machines.find_all(group, what)) for group in hints.alternatives if group]
    return [*stated, *suspects] if hints.alternatives else list(stated)


def shared_stages(columns: list[MachineColumn], notes: list[Finding]) -> Groups:
    """The neighbours that a list of machines puts at one stage."""
    groups = []
    for column in (column for column in columns if column.rule == "stage"):
        rows = {machines[0]: row for row, machines in enumerate(column.machines)}
        codes, numbers = column.cells.codes[:, 0], column.cells.values[:, 0]
        if (np.diff([numbers[rows[machine]] for machine in sorted(rows)]) < 0).any():
            note = "is not obeyed: jobs visit the machines in the order of the table of times."
            notes.append(Caution(f"{column.place} {note}"))
        stage_of = {machine: codes[row] for machine, row in rows.items()}
        for code, run in groupby(sorted(rows), stage_of.get):
            if code and 1 < len(group := list(run)) == group[-1] - group[0] + 1:
                groups.append(group)
    return groups


def _suspects(names: list[str], times: np.ndarray) -> Groups:
    """Neighbours of one kind, and pairs of which each job uses just one."""
    runs = groupby(range(len(names)), lambda machine: _kind_of(names[machine]))
    groups = [group for kind, run in runs if 1 < len(group := list(run)) < len(names) and kind]
    used = times > 0
    for first in range(len(names) - 1):
        pair = used[:, first : first + 2]
        either = len(times) > 2 and (pair.sum(axis=1) == 1).all() and pair.any(axis=0).all()
        if either and not any({first, first + 1} & set(group) for group in groups):
            groups.append([first, first + 1])
    return sorted(groups)


def _kind_of(name: str) -> str:
    """ "Oven 2" and "New oven" → "oven". Names such as "M2" and "Stage 2" tell no kind."""
    words = [word for word in fold(name).split() if not is_only(word, "lists", "variant")]
    if len(words) > 1 and (words[-1].isdecimal() or len(words[-1]) == 1):
        words.pop()
    telling = any(
        word.isdecimal() or not ((len(word) < 3 and word.isascii()) or meaning(word))
        for word in words
    )
    return " ".join(words) if telling and not "".join(words).isdecimal() else ""


def _joined(names: Sequence[str]) -> str:
    return f"{listing(names[:-1])} and {names[-1]}"


def zeros_skip(
    names: list[str],
    times: np.ndarray,
    groups: Groups,
    hints: Hints,
    notes: list[Finding],
) -> bool:
    zeros = times == 0
    for group in groups:  # there a zero says that the job cannot use the machine
        zeros[:, group] &= zeros[:, group].all(axis=1, keepdims=True)
    if not zeros.any() or min(times.shape) < 2 or is_benchmark(times):
        return bool(hints.skip_zeros)
    where = listing([name for name, has in zip(names, zeros.any(axis=0), strict=True) if has], 3)
    choices = {True: "Yes, the job goes past it", False: "No, the job queues for it"}
    question = Question(f"Does a zero skip the machine ({where})?", "skip_zeros", choices, False)
    return ask(question, hints, notes)


def check_one_route(names: list[str], notes: list[Finding]) -> None:
    """Cautions where the machines' names show that jobs do not pass each of them once."""
    openings = [fold(name).split()[:3] for name in names]
    lines = {words[1] for words in openings if len(words) == 3 and mentions(words[0], "line")}
    if len(lines) > 1:
        note = "The machines seem to stand on several lines, but each job is planned to pass all."
        notes.append(Caution(f"{note} Keep one line's columns, and set the number of lines."))
    # Neighbours of one name are rather two machines of a kind, which `_suspects` asks about.
    visits = Counter(name for name, _ in groupby(names))
    for name in [name for name, count in visits.items() if count > 1][:3]:
        note = (
            f"{quote(name)} comes {visits[name]} times. A machine that is visited twice is planned "
            "as two machines, so the plan may put two jobs on it at once."
        )
        notes.append(Caution(note))


def job_waits(
    layout: Layout,
    table: JobTimes,
    jobs: Jobs,
    groups: Groups,
    reader: TimeReader,
) -> np.ndarray | None:
    """Jobs × machines, with NaN where no column says how long a job may wait afterwards."""
    names = table.machine_names
    waits = np.full((len(jobs.names), len(names)), np.nan)
    columns = [(f.column, f.cells, False) for f in jobs.fields if f.role == "wait"]
    columns += [(c, layout.body.column(c.index), True) for c in layout.with_role("wait")]
    for column, cells, beside_times in columns:
        name = cells.column_name(0, column.heading)
        values = read_waits(cells, column.heading, reader)
        if beside_times and table.steps is not None:
            by_step = np.full(table.times.shape, np.nan)
            by_step[table.steps] = values
            waits, after = by_step[jobs.products], "its step"
        else:
            before = [at for at in table.columns if at < column.index] * beside_times
            machines = _waited_after(column.label, names, table.columns, before)
            waits[:, machines] = (values[jobs.products] if beside_times else values)[:, None]
            after = listing([names[machine] for machine in machines]) or "no machine"
        reader.notes.append(Guess(f"Read {name} as how long each job may wait after {after}."))
    for group in groups:  # a column after "Oven 2" is about "Oven 1" too
        unstated = [machine for machine in group if np.isnan(waits[:, machine]).all()]
        waits[:, unstated] = waits[:, group[-1:]]
    if columns and len(names) == 1:
        reader.notes.append(Fact("With one machine no job has to wait."))
    return waits if columns else None


def _waited_after(label: str, names: list[str], columns: list[int], before: list[int]) -> list[int]:
    """The machine that the heading names, or else the one on its left, or else all."""
    if named := machines_in(label, names):
        if len(named) == 2 and named[1] == named[0] + 1:  # "between Mixer and Oven"
            return named[:1]
        return [at - 1 for at in named if at] if mentions(label, "before") else named
    left = columns.index(max(before)) if before else -1
    return [left] if 0 <= left < len(names) - 1 else list(range(len(names) - 1))
