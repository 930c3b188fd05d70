import random
from statistics import median

import pytest

from dwoa.catalogue import CATALOGUE
from dwoa.paths import shipped
from dwoa.studies.archive import read_summaries
from dwoa.studies.forecast import Forecast, Kind

SMALL, LARGE, OTHER = Kind("a", 20, None), Kind("a", 200, None), Kind("b", 20, None)


def test_the_time_that_workers_take_to_start_and_compile_is_no_part_of_the_pace():
    forecast = Forecast([SMALL] * 101, at_a_time=2)
    assert forecast.seconds_left(0) is None
    forecast.note(SMALL, 0.8, now=12)
    assert forecast.seconds_left(12) == pytest.approx(40)
    assert forecast.seconds_left(12.5) == pytest.approx(39.5)
    assert forecast.seconds_left(40) == pytest.approx(39.2)
    assert forecast.seconds_left(60) is None  # it has been proven wrong


def test_one_large_run_does_not_make_every_run_seem_long():
    forecast = Forecast([LARGE] * 2 + [SMALL] * 100, at_a_time=1)
    forecast.note(LARGE, 10, now=10)
    assert forecast.seconds_left(10) == pytest.approx(10 + 100 * 10 / 10**1.5)


@pytest.mark.parametrize("power", [0.5, 3])
def test_it_learns_how_an_algorithms_time_grows_with_the_jobs(power):
    *seen, largest = kinds = [Kind("a", jobs, None) for jobs in (10, 50, 250, 500)]
    forecast = Forecast(kinds, at_a_time=1)
    for kind in seen:
        forecast.note(kind, kind.jobs**power, now=0)
    assert forecast.seconds_left(0) == pytest.approx(largest.jobs**power, rel=0.1)


def test_the_first_forecast_of_a_real_study_is_usually_within_a_factor_of_two():
    table = read_summaries(shipped("results") / "equal-iterations").query("seed == seed.min()")
    runs = [
        (Kind(run.algorithm, CATALOGUE[run.instance].jobs, None), run.time)
        for run in table.itertuples()
    ]
    ratios = []
    for seed in range(15):
        random.Random(seed).shuffle(runs)
        forecast, left = Forecast([kind for kind, _ in runs], at_a_time=1), iter(runs)
        while (first := forecast.seconds_left(0)) is None:
            forecast.note(*next(left), now=0)
        ratios.append(first / sum(seconds for _, seconds in left))
    assert 0.5 < median(ratios) < 2


def test_it_waits_for_a_run_of_each_algorithm():
    forecast = Forecast([SMALL, OTHER] * 3, at_a_time=1)
    forecast.note(SMALL, 1, now=1)
    assert forecast.seconds_left(1) is None
    forecast.note(OTHER, 5, now=6)
    assert forecast.seconds_left(6) == pytest.approx(12)


@pytest.mark.parametrize(("taken", "expected"), [(1, 4), (0.01, 0.08)], ids=["used up", "proven"])
def test_a_time_limit_counts_only_for_an_algorithm_that_uses_it_up(taken, expected):
    seen, other = Kind("a", 20, 1), Kind("a", 80, 4)
    forecast = Forecast([seen, other], at_a_time=1)
    forecast.note(seen, taken, now=1)
    assert forecast.seconds_left(1) == pytest.approx(expected)


def test_later_it_counts_what_is_spent_between_the_runs():
    forecast = Forecast([SMALL] * 100, at_a_time=1)
    for done in range(20):
        forecast.note(SMALL, 0.1, now=60 + 0.5 * done)
    assert forecast.seconds_left(69.5) == pytest.approx(80 * 0.5)
