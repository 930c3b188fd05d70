import re
from pathlib import Path

import pytest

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
