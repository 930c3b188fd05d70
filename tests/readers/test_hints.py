"""Hints overrule the reader's guesses."""

import pytest

import dwoa
from tests.readers.as_rows import CLEAN, STEPS, SUMS, TIMES, read, said, with_column


def test_unlabelled_due_dates_get_a_warning_and_can_be_given_their_role():
    rows = with_column([900, 1200, 750, 1500, 1100], 0, TIMES)
    assert "Check column A" in said(read(rows))
    for key in ("A", "a", 1, "1"):
        instance = read(rows, roles={key: "due"})
        assert instance.times.tolist() == TIMES
        assert instance.due_dates.tolist() == [900, 1200, 750, 1500, 1100]


def test_roles_overrule_guesses():
    instance = read(
        with_column(["Total time", *SUMS]), roles={"Total time": "machine", "beta": "ignore"}
    )
    assert instance.machine_names == ("Alpha", "Gamma", "Total time")
    rows = [["a", "b", "c", "d"], *with_column(range(15), rows=STEPS)]
    instance = read(rows, roles={"a": "job", "b": "stage", "c": "time"})
    assert instance.times.tolist() == TIMES


def test_the_header_can_be_declared():
    assert read([[3, 1, 7], *TIMES], header=True).machine_names == ("3", "1", "7")
    assert read([[0, 1, 2], *TIMES], header=False).num_jobs == 6


@pytest.mark.parametrize(
    ("hints", "cause"),
    [
        ({"roles": {"Delta": "due"}}, "Delta.*column B .Alpha"),
        ({"roles": {"B": "oven"}}, "no role 'oven'"),
        ({"roles": {"B": "due", "C": "due"}}, "Only one"),
        ({"roles": dict.fromkeys("BCD", "ignore")}, "no column holds times"),
        ({"roles": {"B": "stage"}}, "three roles"),
        ({"jobs_in": "sideways"}, "'rows' or 'columns'"),
        ({"sheet": "Plan"}, "no sheet"),
        ({"encoding": "klingon"}, "no encoding"),
    ],
)
def test_a_wrong_hint_is_named(hints, cause):
    with pytest.raises(dwoa.InputError, match=cause):
        read(CLEAN, **hints)
