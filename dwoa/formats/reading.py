"""Instances from files."""

import re
from pathlib import Path

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance


def read(source: str | Path | bytes) -> Instance:
    return read_all(source)[0]


def read_all(source: str | Path | bytes) -> list[Instance]:
    try:
        data = source if isinstance(source, bytes) else Path(source).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {source!s}: {error.strerror}.") from None
    name = "" if isinstance(source, bytes) else Path(source).stem
    rows = [re.split(r"[,;\s]+", line.strip()) for line in data.decode("utf-8-sig").splitlines()]
    try:
        if rows[0][0].lower() == "job":
            times = [list(map(float, row[1:])) for row in rows[1:]]
            names = [row[0] for row in rows[1:]]
            return [Instance(times, job_names=names, machine_names=rows[0][1:], name=name)]
        numbers = [list(map(int, row)) for row in rows if all(map(str.isdigit, row))]
        found = []
        while numbers:
            jobs, machines = numbers.pop(0)[:2]
            pairs = len(numbers[0]) == 2 * machines and numbers[0][0] == 0
            body = [numbers.pop(0) for _ in range(jobs if pairs else machines)]
            table = [row[1::2] for row in body] if pairs else list(zip(*body, strict=True))
            found.append(Instance(table, name=name))
        return [found[0], *found[1:]]
    except (IndexError, ValueError):
        raise InputError("The file's layout is not one that we know.") from None
