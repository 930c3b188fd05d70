import pytest

import dwoa
from tests.plants import GOALS, LINE_RULES, Referee, best_over_orders, random_plant, some_rules


def searched(instance, **settings):
    return dwoa.solve(instance, "dwoa-plus", certify=False, **{"iterations": 10} | settings)


@pytest.mark.parametrize("seed", range(60))
def test_the_search_alone_finds_the_optimum_of_a_tiny_plant(seed):
    rules = some_rules(seed, (*LINE_RULES, "lines"))
    instance = random_plant(seed, 4 if "lines" in rules else 5, 3, GOALS[seed % 5], rules)
    optimum = best_over_orders(instance)
    if optimum is None:
        with pytest.raises(dwoa.NoSchedule):
            searched(instance)
    else:
        result = searched(instance)
        assert Referee(instance).judge(result.schedule) == result.value == optimum
