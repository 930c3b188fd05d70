import math
import re
from pathlib import Path

import pytest

import dwoa
from dwoa.solvers.registry import ALGORITHMS

PAGE = Path(__file__).parents[2] / "docs" / "own-algorithm.md"


@pytest.fixture
def example():
    variables = {}
    exec(re.search(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)[1], variables)
    yield variables
    del ALGORITHMS["hill-climb"]


def test_the_documented_algorithm_registers_and_gets_near_the_optimum(example):
    result = example["result"]
    assert (result.algorithm, result.parameters) == ("hill-climb", {"width": 4})
    assert 1486 <= result.makespan <= 1486 * 1.05 < result.history[0].makespan
    assert ALGORITHMS["hill-climb"].defaults == {"width": 3}


@pytest.fixture
def registered(monkeypatch):
    def register(function, **abilities):
        monkeypatch.setitem(ALGORITHMS, "mine", None)  # so that it is taken out again
        dwoa.register("mine", function, **abilities)
        return "mine"

    return register


def test_writing_to_its_arrays_reaches_no_bound_or_status(registered):
    def scribble(search):
        true_length = search.offer(range(20))
        search.delay[:] = 5000
        search.times.sort()
        search.best_order[:] = 0
        search.best_makespan = 1
        assert search.offer(range(20)) == true_length

    instance = dwoa.benchmark("ta001")
    result = dwoa.solve(instance, registered(scribble))
    assert result.sequence == list(range(20))
    assert result.lower_bound == dwoa.solve(instance, "neh").lower_bound <= 1486 < result.makespan


def test_what_it_did_not_opt_in_to_is_refused_by_name(registered):
    instance = dwoa.Instance([[1], [2]], objective="flow-time", deadlines=[5, 5], lines=2)
    name = registered(lambda search: None, rules=["lines"])
    with pytest.raises(
        dwoa.InputError, match="cannot plan with the objective flow-time, deadlines"
    ):
        dwoa.solve(instance, name)


def test_once_it_opts_in_an_offer_returns_the_goals_value(registered):
    instance = dwoa.Instance(
        [[4], [1], [2]], objective="tardiness", due_dates=[4, 1, 9], deadlines=[6, None, None]
    )
    heard = []

    def offer_three(search):
        heard.extend(search.offer(order) for order in ([0, 1, 2], [1, 2, 0], [1, 0, 2]))

    result = dwoa.solve(
        instance, registered(offer_three, objectives="all", rules="all"), certify=False
    )
    assert (heard, result.value, result.makespan) == ([4, math.inf, 1], 1, 7)
