from datetime import date

import pytest

from dwoa.readers.grids.dates import clocks_in, date_in, parse_when, weekdays_in


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2026-03-13 14:30",
            "2026-03-13T14:30:00Z",
            "2026-03-13T14:30:00.000+01:00",
            "2026/3/13 14:30",
        ),
        *("13.03.2026 14:30", "13.3.26 14.30", "13. März 2026, 14:30 Uhr", "Fr, 13.03.2026 14:30"),
        *("13/03/2026 14h30", "ven. 13 mars 2026 à 14h30", "13 de marzo de 2026 a las 14:30"),
        *("13-Mar-26 2:30 PM", "Friday, March 13th, 2026 at 2:30pm", "Mar 13 2026 2.30 p.m."),
        *(
            "13 mrt. 2026 14:30",
            "13 marca 2026 14:30",
            "13 марта 2026 г. 14:30",
            "14:30 13/03/2026",
        ),
        *(
            "2026年3月13日 14:30",
            "2026年3月13日14时30分",
            "13 Mar 14:30",
            "13MAR2026 14:30",
            "20260313 14:30",
        ),
    ],
)
def test_each_spelling_is_the_same_moment(text):
    when = parse_when(text)
    assert (when.date_near(date(2026, 1, 1)), when.seconds) == (date(2026, 3, 13), 14.5 * 3600)


@pytest.mark.parametrize(
    "text", ["asap", "May", "31 Feb 2026", "12", "Lot 5 2026", "13/13/2026", "1.5", "10:00-10:30"]
)
def test_other_text_is_no_moment(text):
    assert parse_when(text) is None


def test_a_title_gives_its_date():
    assert date_in("Line 2 plan, Tuesday 22 Dec 2026 (draft 3)")[:3] == (2026, 12, 22)
    assert date_in("Line 2, week 12 of 2026") is None


@pytest.mark.parametrize(
    "text",
    [
        "06:00-14:30",
        "6:00 – 14:30",
        "6.00 bis 14.30",
        "6h à 14h30",
        "6am to 2:30 pm",
        "0600-1430",
        "6 - 14:30",
    ],
)
def test_hours_are_two_times_of_day(text):
    assert clocks_in(text) == [6 * 3600, 14.5 * 3600]


@pytest.mark.parametrize(
    "text",
    [
        "Mon-Fri",
        "Mo–Fr",
        "du lundi au vendredi",
        "lunes a viernes",
        "weekdays",
        "Mon, Tue, Wed-Fri",
        "1-5",
        "L-V",
        "пн-пт",
    ],
)
def test_days_come_as_lists_and_spans(text):
    assert weekdays_in(text) == [0, 1, 2, 3, 4]
