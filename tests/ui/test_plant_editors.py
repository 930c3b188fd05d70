"""From an instance to the Solve page's editors and back. AppTest cannot type into a grid."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

import dwoa
from dwoa.ui.solve.hours import closed_periods, hours_of, plant_shifts
from dwoa.ui.solve.machines import machine_changes, machines_of, own_shifts
from dwoa.ui.solve.plant import plant_changes, supported_goals
from tests.plants import LINE_RULES, SHOP_RULES, random_plant

MONDAY = datetime(2026, 3, 2, 6)
PLAIN = dwoa.Instance([[1, 2, 3], [3, 2, 1]], machine_names=["Mixer", "Old", "New"], unit="h")


def edited(source, hours=None, **columns):
    machines = machines_of(source)
    machines = machines._replace(table=machines.table.assign(**columns))
    changes = plant_changes(source, hours_of(source)._replace(**hours or {}), machines)
    return source.replace(**changes)


@pytest.mark.parametrize("seed", range(8))
def test_the_editors_hold_all_of_a_plant(seed):
    plant = random_plant(seed, 4, 4, "cost", [*LINE_RULES, *SHOP_RULES, "lines"])
    hours, machines = hours_of(plant), machines_of(plant)
    assert plant_changes(plant, hours, machines) == {}

    by_job = plant.max_waits if plant.max_waits.ndim == 2 else None
    bare = plant.replace(capacities=None, max_waits=by_job, running_costs=None, lines=1)
    rebuilt = bare.replace(
        **machine_changes(bare, machines),
        shifts=[*plant_shifts(hours), *own_shifts(machines)],
        downtime=closed_periods(hours),
    )
    assert rebuilt.fingerprint == plant.fingerprint


def test_the_table_of_machines_sets_each_rule():
    plant = edited(
        PLAIN,
        {"start": MONDAY},
        **{"At once": ["2", "any", None], "Wait": ["0.5", "Any", ""]},
        Hours=["", "", "Mon-Fri 6-14 break 10.00-10.30; Sat 06:00 to 12:00"],
        Alternative=[False, False, True],
        Cost=[None, 3.0, None],
    )
    assert (plant.capacities, plant.alternatives) == ((2, None, 1), ((1, 2),))
    assert plant.max_waits.tolist() == [0.5, np.inf]
    assert plant.running_costs.tolist() == [0, 3, 0]
    assert plant.shifts == (
        dwoa.Shift("Mon-Fri", "06:00", "14:00", [("10:00", "10:30")], [2]),
        dwoa.Shift("Sat", "06:00", "12:00", machines=[2]),
    )


def test_editing_one_wait_keeps_those_that_differ_by_job():
    source = PLAIN.replace(max_waits=[[1, 2], [3, 2]])
    assert edited(source, Wait=["by job", "7", ""]).max_waits.tolist() == [[1, 7], [3, 7]]


def test_a_day_off_is_a_whole_day_and_joins_the_files_downtime():
    source = PLAIN.replace(start=MONDAY, downtime=[("Old", datetime(2026, 3, 2, 8), 3)])
    plant = edited(source, {"days_off": pd.DataFrame([(datetime(2026, 3, 3), None), (None, None)])})
    assert plant.downtime == ((None, 18, 42), (1, 2, 3))
    assert hours_of(plant).days_off.iloc[0].tolist() == [datetime(2026, 3, 3)] * 2


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"At once": ["1", "two", "1"]}, "at once on Old is 'two'"),
        ({"At once": ["1", "0", "1"]}, "capacity of Old"),
        ({"Wait": ["-1", "0", ""]}, "wait after Mixer"),
        ({"Wait": ["0", "0", "5"]}, "New, which is the last machine"),
        ({"Hours": ["mornings", "", ""]}, "Cannot read 'mornings'"),
        ({"Hours": ["Mon 6-14", "", ""]}, "need a start"),
        ({"Alternative": [True, False, False]}, "no machine above"),
    ],
)
def test_a_bad_cell_is_named(columns, words):
    with pytest.raises(dwoa.InputError, match=words):
        edited(PLAIN, **columns)


def test_only_goals_that_the_table_supports_are_offered():
    assert supported_goals(PLAIN.replace(due_dates=[None, None])) == ["makespan", "flow-time"]
    assert "late-jobs" in supported_goals(PLAIN.replace(due_dates=[4, None]))
    assert supported_goals(PLAIN, running_costs=[0, 1, 0])[-1] == "cost"
