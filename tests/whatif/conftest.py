from datetime import datetime

import pytest

import dwoa
from dwoa.scenarios.run import Run


@pytest.fixture(scope="session")
def baseline():
    """Small enough to check by hand. The one best order, Bun, Tart, Rye, Pie, takes 25."""
    instance = dwoa.Instance(
        [[5, 9, 2], [1, 4, 6], [8, 3, 1], [3, 7, 4]],
        job_names=["Rye", "Bun", "Pie", "Tart"],
        machine_names=["Mixer", "Oven", "Packer"],
        name="Bakery",
        unit="min",
        due_dates=[20, 20, 30, None],
    )
    return dwoa.solve(instance)


@pytest.fixture(scope="session")
def what_if(baseline):
    scenario = dwoa.Scenario(baseline).speed_up("Oven", 10).copy_job("Bun").pin(["Pie"])
    return Run(scenario.solve(), "Trial", "A note", {}, scenario, datetime(2026, 3, 2, 6))
