import itertools

import numpy as np
import pytest

import dwoa
from dwoa import InputError, Scenario
from dwoa.scenarios.comparison import job_order, moved_jobs, moves_table
from dwoa.scenarios.typed_order import parse_order
from tests.oracles import optimum, random_shop, simulated_makespan


def result_of(instance, order, bound=None):
    return dwoa.Result(schedule=dwoa.evaluate(instance, order), algorithm="x", lower_bound=bound)


def test_changes_combine_and_are_listed_in_words(baseline):
    scenario = (
        Scenario(baseline)
        .speed_up("Oven", 10)
        .speed_up(0, -50)
        .set_times({("Rye", "Packer"): 2.5})
        .copy_job("Bun", 2)
        .add_job("Cake", [1, 2, 3])
        .drop_jobs(["Pie"])
        .pin(["Cake"])
    )
    assert scenario.changes == (
        "Oven is 10 % faster: its times are 10 % shorter",
        "Mixer is 50 % slower: its times are 50 % longer",
        "Rye takes 2.5 min on Packer instead of 2 min",
        "Copy Bun as Bun (2), Bun (3)",
        "Add Cake, taking 1, 2, 3 min",
        "Drop Pie",
        "Start with Cake",
    )
    bun = [1.5, 3.6, 6]
    times = [[7.5, 8.1, 2.5], bun, [4.5, 6.3, 4], bun, bun, [1, 2, 3]]
    assert scenario.instance.times.tolist() == times
    assert np.array_equal(scenario.instance.due_dates, [20, 20, np.nan, 20, 20, np.nan], True)
    assert scenario.solve().makespan == optimum(dwoa.Instance(times, first=[5]))
    assert baseline.instance.times[0].tolist() == [5, 9, 2]


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 7])
def test_any_shop_gets_the_true_optimum_after_changes(seed):
    shop = random_shop(seed, jobs=6, machines=3)
    scenario = Scenario(dwoa.solve(shop)).speed_up(1, 12.5).copy_job(2).drop_jobs([0])
    scenario = (
        scenario.add_job("New", [3, 0, 7], 1).set_changeover(2, machine=2).cut_changeovers(50)
    )
    result = scenario.solve()
    assert result.status == "optimal"
    assert result.makespan == pytest.approx(optimum(scenario.instance), abs=1e-6)


def test_the_old_order_is_kept_among_equally_good_ones():
    twins = dwoa.Instance([[2, 3]] * 5)
    scenario = Scenario(result_of(twins, [3, 1, 4, 0, 2])).speed_up(0, 10).drop_jobs([4])
    result = scenario.solve()
    assert (result.sequence, result.status, scenario.moved(result)) == ([3, 1, 0, 2], "optimal", [])


def test_any_one_change_can_be_undone(baseline):
    scenario = Scenario(baseline).drop_jobs(["Rye"]).set_times({(0, 0): 7}).speed_up("Oven", 50)
    undone = scenario.undo(0)
    assert undone.instance.times.tolist() == [[5, 4.5, 2], [7, 2, 6], [8, 1.5, 1], [3, 3.5, 4]]
    assert undone.undo().undo().instance is baseline.instance


def test_a_change_that_a_later_one_needs_is_not_undone(baseline):
    scenario = Scenario(baseline).copy_job("Bun").pin(["Bun (2)"])
    with pytest.raises(InputError, match=r"“Start with Bun \(2\)” builds on “Copy Bun"):
        scenario.undo(0)


def test_an_own_order_is_timed_and_set_against_the_best(baseline):
    scenario = Scenario(baseline).use_order(["Pie", "Rye", "Tart", "Bun"])
    result = scenario.solve()
    assert result.makespan == simulated_makespan(baseline.instance, [2, 0, 3, 1]) == 39
    assert (result.status, result.lower_bound) == ("feasible", 25)
    assert scenario.describe(result) == (
        "The total time rises by 14 min (56.0 %), from 25 min to 39 min."
    )


def test_an_own_order_follows_later_changes(baseline):
    scenario = Scenario(baseline).use_order([2, 0, 3, 1]).drop_jobs(["Rye"]).copy_job("Pie")
    result = scenario.pin(["Pie (2)"]).solve()
    assert job_order(result.schedule) == ["Pie (2)", "Pie", "Tart", "Bun"]
    assert result.lower_bound == optimum(result.instance) < result.makespan


def test_undoing_a_drop_puts_the_job_last_in_an_own_order(baseline):
    scenario = Scenario(baseline).drop_jobs(["Rye"]).use_order(["Pie", "Tart", "Bun"]).undo(0)
    assert job_order(scenario.solve().schedule) == ["Pie", "Tart", "Bun", "Rye"]


def test_changeovers_go_by_family_where_there_are_families():
    shop = dwoa.Instance([[1, 1]] * 3, families="aab")
    scenario = Scenario(dwoa.solve(shop)).set_changeover(4).set_changeover(9, "b", "a", "M2")
    assert scenario.instance.family_changeovers.tolist() == [[[0, 4], [4, 0]], [[0, 4], [9, 0]]]
    with pytest.warns(UserWarning, match="L has no changeovers") as caught:
        grown = scenario.add_job("K", [1, 1], like="J3").add_job("L", [1, 1]).instance
    assert len(caught) == 1
    assert grown.changeovers[1, :, 0].tolist() == [0, 0, 9, 9, 0]
    assert scenario.cut_changeovers(25, 0).instance.family_changeovers[:, 0, 1].tolist() == [3, 4]


def test_a_huge_changeover_table_is_refused_before_it_is_made():
    shop = dwoa.Instance(np.ones((1000, 20)))
    with pytest.raises(InputError, match="product family"):
        Scenario(result_of(shop, range(1000))).set_changeover(5, machine=0)


def test_times_are_rounded_only_visibly(baseline):
    exact = Scenario(baseline).speed_up("Oven", 99.9)
    assert exact.instance.times[0, 1] == 0.009 and "rounded" not in exact.changes[0]
    third = Scenario(baseline).speed_up("Oven", 100 / 3)
    assert third.instance.times[1, 1] == 2.667 and "rounded to 3 decimal" in third.changes[0]
    twice = Scenario(baseline).set_times({(0, 0): 1 / 3}).set_times({(1, 0): 1 / 7})
    assert [words.count("rounded") for words in twice.changes] == [1, 1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.speed_up("Grill", 10), "no machine named 'Grill'"),
        (lambda s: s.speed_up(0, 101), "percentage"),
        (lambda s: s.speed_up(0, float("nan")), "percentage"),
        (lambda s: s.set_times({("Rye", 0): -1}), "Rye on Mixer"),
        (lambda s: s.add_job("Rye", [1, 2, 3]), "already a job named Rye"),
        (lambda s: s.add_job(" ", [1, 2, 3]), "name"),
        (lambda s: s.add_job("Cake", [1, 2]), "needs 3 times"),
        (lambda s: s.add_job("Cake", [1, 2, "x"]), "Cake on machine Packer"),
        (lambda s: s.drop_jobs(range(4)), "every job"),
        (lambda s: s.drop_jobs("Rye"), "list of jobs"),
        (lambda s: s.set_changeover(1, "Cake"), "no job named 'Cake'"),
        (lambda s: s.cut_changeovers(10), "no changeovers"),
        (lambda s: s.use_order(["Rye", "Bun"]), "leaves out Pie, Tart"),
        (lambda s: s.pin(["Pie"]).use_order(range(4)), "must start with the pinned"),
        (lambda s: s.undo(), "no change"),
        (lambda s: s.solve(first=[0]), "pin"),
    ],
)
def test_a_bad_change_names_its_cause(baseline, change, message):
    with pytest.raises(InputError, match=message):
        change(Scenario(baseline))


@pytest.mark.parametrize(
    ("old_bound", "new_bound", "doubted"),
    [(100, 90, None), (100, 50, None), (91, 90, None), (90, 90, "baseline"), (None, 80, "both")],
)
def test_a_difference_inside_the_gap_is_called_so(old_bound, new_bound, doubted):
    scenario = Scenario(result_of(dwoa.Instance([[100]]), [0], old_bound)).speed_up(0, 10)
    words = scenario.describe(result_of(scenario.instance, [0], new_bound))
    assert ("inside that gap" in words) == bool(doubted)
    assert ("the scenario" in words) == (doubted == "both")


def test_a_rise_that_a_better_order_could_cancel_is_doubted():
    scenario = Scenario(result_of(dwoa.Instance([[100]]), [0], 100)).speed_up(0, -10)
    assert "could save up to 15" in scenario.describe(result_of(scenario.instance, [0], 95))


def test_the_jobs_that_moved_are_the_fewest_possible():
    shop = dwoa.Instance([[1]] * 5)
    old = dwoa.evaluate(shop, range(5))
    for order in itertools.permutations(range(5)):
        moved = moved_jobs(old, dwoa.evaluate(shop, order))
        rest = [job for job in order if shop.job_names[job] not in moved]
        runs = (run for size in range(1, 6) for run in itertools.combinations(order, size))
        assert rest == sorted(rest)
        assert len(rest) == max(len(run) for run in runs if list(run) == sorted(run))


def test_added_and_dropped_jobs_are_listed_with_the_moves(baseline):
    scenario = Scenario(baseline).drop_jobs(["Rye"]).copy_job("Pie")
    new = dwoa.evaluate(scenario.instance, ["Pie", "Bun", "Tart", "Pie (2)"])
    assert moves_table(baseline.schedule, new).fillna(0).to_numpy().tolist() == [
        ["Pie", "Moved", 4, 1],
        ["Pie (2)", "Added", 0, 4],
        ["Rye", "Dropped", 3, 0],
    ]


@pytest.mark.parametrize(
    ("names", "text"),
    [
        (["A", "B", "C"], "C\r\nA\r\nB\r\n"),
        (["A", "B", "C"], "c a b"),
        (["A", "B", "C"], "C → A -> B"),
        (["A", "B", "C"], "3-1-2"),
        (["Rye loaf", "Bun, plain", "Pie"], "Pie; rye  loaf; Bun, plain"),
        (["Rye loaf", "Bun", "P-1"], "P-1, Rye loaf,Bun"),
        (["2", "3", "1"], "1\t2\t3"),
    ],
)
def test_an_order_is_read_however_it_is_typed(names, text):
    assert parse_order(text, dwoa.Instance([[1]] * 3, job_names=names)) == [2, 0, 1]


def test_a_mistyped_job_is_named(baseline):
    with pytest.raises(InputError, match="no job named 'Bnu'"):
        parse_order("Rye, Bnu, Pie, Tart", baseline.instance)
