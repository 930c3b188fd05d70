import pytest

import dwoa
from tests.plants import Referee, random_plant, some_rules

RULES = ("changeovers", "first", "release_times", "downtime", "shifts", "lines")


@pytest.mark.parametrize("seed", range(6))
def test_a_large_plant_has_a_plan_better_than_the_plain_rules_before_any_search(seed):
    instance = random_plant(seed, 120, 3, "flow-time", some_rules(seed, RULES, 0.6), longest=3)
    result = dwoa.solve(instance, "dwoa-plus", iterations=0, certify=False)
    plain = dwoa.solve(instance, "edd", certify=False)
    assert Referee(instance).judge(result.schedule) == result.value < plain.value
