"""Tables below each other on one sheet."""

import pytest

import dwoa
from tests.readers.as_text import JOBS, MONDAY, TIMES, cautions, read

TABLES = [
    JOBS.strip(),
    "Shift,Days,Start,End\nDay,Mon-Fri,06:00,14:00",
    "Machine,Count\nMixer,1\nOven,2",
    "Maintenance\nMachine,From,To\nOven,08:00,09:00",
    "From/To,Rolls,Rye,Cake\nRolls,0,1,2\nRye,3,0,4\nCake,5,6,0",
]
ROWS = [line + "," * (3 - line.count(",")) for line in "\n\n".join(TABLES).splitlines()]


@pytest.mark.parametrize(
    "lines",
    [
        TABLES,
        [*TABLES[1:4], TABLES[0], "", TABLES[4]],
        [f"{row},{'ok' if at else 'Checked'}" for at, row in enumerate(ROWS)],
        [f"{row},{7 if at else 'Week'}" for at, row in enumerate(ROWS)],
        [f"{at or 'No'},{row}" for at, row in enumerate(ROWS)],
    ],
    ids=["touching", "above the jobs", "a word filled down", "a number filled down", "numbered"],
)
def test_no_table_is_lost_when_no_empty_row_parts_them(lines):
    text = "\n".join(lines)
    instance = read(text, start=MONDAY)
    assert (instance.times.tolist(), instance.capacities) == (TIMES, (1, 2, 1))
    assert instance.shifts == (dwoa.Shift("Mon-Fri", "06:00", "14:00"),)
    assert (instance.downtime, instance.changeovers[0, 2, 1]) == (((1, 120, 180),), 6)
    assert not cautions(text)
