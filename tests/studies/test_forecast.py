import pytest

from dwoa.studies.forecast import Forecast, Kind

SMALL, LARGE, OTHER = Kind("a", 20, None), Kind("a", 200, None), Kind("b", 20, None)


def test_the_time_that_workers_take_to_start_and_compile_is_no_part_of_the_pace():
    forecast = Forecast([SMALL] * 101, at_a_time=2)
    assert forecast.seconds_left(0) is None
    forecast.note(SMALL, 0.8, now=12)
    assert forecast.seconds_left(12) == pytest.approx(40)
    assert forecast.seconds_left(12.5) == pytest.approx(39.5)
    assert forecast.seconds_left(60) == pytest.approx(39.2)


def test_one_large_run_does_not_make_every_run_seem_long():
    forecast = Forecast([LARGE] * 2 + [SMALL] * 100, at_a_time=1)
    forecast.note(LARGE, 10, now=10)
    assert forecast.seconds_left(10) == pytest.approx(10 + 100 * 0.1)


def test_it_waits_for_a_run_of_each_algorithm():
    forecast = Forecast([SMALL, OTHER] * 3, at_a_time=1)
    forecast.note(SMALL, 1, now=1)
    assert forecast.seconds_left(1) is None
    forecast.note(OTHER, 5, now=6)
    assert forecast.seconds_left(6) == pytest.approx(12)


@pytest.mark.parametrize(("taken", "expected"), [(1, 4), (0.01, 0.04)], ids=["used up", "proven"])
def test_a_time_limit_counts_only_for_an_algorithm_that_uses_it_up(taken, expected):
    seen, other = Kind("a", 20, 1), Kind("a", 40, 4)
    forecast = Forecast([seen, other], at_a_time=1)
    forecast.note(seen, taken, now=1)
    assert forecast.seconds_left(1) == pytest.approx(expected)


def test_later_it_counts_what_is_spent_between_the_runs():
    forecast = Forecast([SMALL] * 100, at_a_time=1)
    for done in range(20):
        forecast.note(SMALL, 0.1, now=60 + 0.5 * done)
    assert forecast.seconds_left(69.5) == pytest.approx(80 * 0.5)
