"""Settings, and the count of lines."""

from datetime import datetime

import pytest

from tests.readers.as_text import (
    JOBS,
    MONDAY,
    TIMES,
    read,
    reading,
    with_column,
)


def test_a_setting_needs_no_heading_and_families_need_not_match_in_case():
    table = "From/To,Bread,Sweet\nBread,0,4\nSweet,7,0\n\nNumber of lines,2\n"
    instance = read(f"{with_column('Family', 'BREAD', 'Bread', 'Sweet')}\n{table}")
    assert (instance.lines, instance.families) == (2, ("Bread", "Bread", "Sweet"))


def test_a_count_of_factories_can_be_used_as_lines():
    text = "3 3\n2\n" + "".join(f"0 {a} 1 {b} 2 {c}\n" for a, b, c in TIMES)
    [question] = reading(text).questions
    assert (read(text).lines, list(question.choices), read(text, lines=2).lines) == (1, [2, 1], 2)


@pytest.mark.parametrize(
    ("settings", "start"),
    [
        ("Start date:,2026-03-16\nStart time:,07:30", datetime(2026, 3, 16, 7, 30)),
        ("Plan start,16 Mar 2026 07:30", datetime(2026, 3, 16, 7, 30)),
        ("Setting,Value\nStart,2026-03-16", MONDAY),
    ],
)
def test_the_start_may_be_a_date_a_time_or_both(settings, start):
    text = f"{settings}\n\n{JOBS}"
    assert (read(text).start, reading(text).questions) == (start, [])
