"""No rule is left out in silence."""

import pytest

from tests.readers.as_text import JOBS, TIMES, cautions, read


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("Machine,Capacity\nMixer,250\nOven,400", "Capacity"),
        ("Machine,Down from,Down to\nKiln,10,20", "“Kiln” is none of the machines"),
        ("Machine,Down from,Down to\nOven,soon,later", "soon"),
        ("Shift,Start,End,Break\nEarly,06:00,14:00,30", "the break “30” is not obeyed"),
        ("Shift,Days,Start,End\nEarly,odd days,06:00,14:00", "odd days"),
        ("Pink,Algus,Lõpp\nOven,2026-03-16 08:00,2026-03-16 09:30", "looks like a table of rules"),
        ("Setting,Value\nLines,several", "several"),
    ],
)
def test_a_rule_that_is_not_understood_is_never_dropped_in_silence(table, named):
    assert named in cautions(f"{JOBS}\n{table}")
    assert read(f"{JOBS}\n{table}").times.tolist() == TIMES
