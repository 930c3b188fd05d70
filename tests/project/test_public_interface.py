"""What users' programs rely on. Add to these lists; never take anything from them."""

import inspect
import re
from functools import reduce
from pathlib import Path

import pytest

import dwoa
from dwoa.cli import main
from dwoa.solvers.registry import ALGORITHMS

ROOT = Path(__file__).parents[2]
NAMES = (
    "InputError Instance NoSchedule Progress Result Scenario Schedule Search Shift __version__ "
    "benchmark evaluate read read_all register solve trade_off"
)
SIGNATURES = {
    "Instance": (
        "(times, *, job_names=None, machine_names=None, name='', unit='', changeovers=None, "
        "families=None, family_changeovers=None, due_dates=None, first=(), notes=(), "
        "objective='makespan', weights=None, release_times=None, deadlines=None, start=None, "
        "downtime=None, shifts=None, changeover_costs=None, running_costs=None, capacities=None, "
        "alternatives=None, skip_zeros=False, max_waits=None, lines=1, fixed=None, "
        "frozen_until=None, details=None)"
    ),
    "Instance.replace": "(**changes)",
    "Instance.select": "(jobs, job_names=None)",
    "benchmark": "(name)",
    "read": (
        "(source, *, name=None, sheet=None, instance=None, jobs_in=None, header=None, "
        "roles=None, blanks_as_zero=False, decimal=None, encoding=None, unit=None, "
        "start=None, dates=None, quantity=None, priority=None, skip_zeros=None, "
        "alternatives=None, lines=None, orders=None, extra_files=())"
    ),
    "read_all": "(source, *, name=None, **hints)",
    "solve": (
        "(instance, algorithm='auto', *, time_limit=None, iterations=None, seed=0, "
        "threads=None, first=None, initial=None, on_progress=None, stop=None, certify=True, "
        "**parameters)"
    ),
    "evaluate": "(instance, sequence, lines=None)",
    "Schedule": "(instance, sequence, lines=None)",
    "Schedule.value_of": "(objective)",
    "Shift": "(days, start, end, breaks=(), machines=None)",
    "trade_off": (
        "(instance, objective, other, *, time_limit=None, seed=0, threads=None, stop=None)"
    ),
    "register": "(name, function, *, objectives=('makespan',), rules=())",
    "Scenario": "(baseline)",
    "Search.iterate": "(default=None)",
    "Search.offer": "(order)",
    "Scenario.set_times": "(times)",
    "Scenario.speed_up": "(machine, percent)",
    "Scenario.add_job": "(name, times, like=None, *, due=None, deadline=None)",
    "Scenario.copy_job": "(job, copies=1)",
    "Scenario.drop_jobs": "(jobs)",
    "Scenario.set_changeover": "(time, from_=None, to=None, machine=None)",
    "Scenario.cut_changeovers": "(percent, machine=None)",
    "Scenario.pin": "(jobs)",
    "Scenario.use_order": "(jobs)",
    "Scenario.add_place": "(machine)",
    "Scenario.add_alternative": "(machine, name, percent=0)",
    "Scenario.add_line": "()",
    "Scenario.allow_wait": "(time, machine=None)",
    "Scenario.set_goal": "(objective)",
    "Scenario.set_start": "(start)",
    "Scenario.freeze": "(at, plan=None)",
    "Scenario.breakdown": "(machine, start, end)",
    "Scenario.overrun": "(job, machine, extra)",
    "Scenario.late_delivery": "(job, until)",
    "Scenario.move": "(job, before=None, line=None, plan=None)",
    "Scenario.keep": "(jobs, plan=None)",
    "Scenario.let_go": "(jobs)",
    "Scenario.improve": "()",
    "Scenario.undo": "(index=-1)",
    "Scenario.solve": "(algorithm='auto', **options)",
    "Scenario.describe": "(result)",
    "Scenario.moved": "(result)",
}
MEMBERS = {
    "Result": (
        "algorithm gap history instance iterations lower_bound makespan parameters runtime "
        "schedule seed sequence status value"
    ),
    "Instance": (
        "changeovers due_dates families family_changeovers first job_names machine_names name "
        "notes num_jobs num_machines replace select times unit alternatives capacities "
        "changeover_costs deadlines details downtime fixed frozen_until lines max_waits objective "
        "release_times rules running_costs shifts skip_zeros start weights"
    ),
    "Schedule": "ends instance makespan sequence starts to_frame lines places value value_of",
    "Scenario": (
        "add_job baseline changes copy_job cut_changeovers describe drop_jobs instance moved "
        "pin set_changeover set_times solve speed_up undo use_order held"
    ),
    "Search": (
        "best_makespan best_order delay iterate num_jobs offer progress seed stopped threads times "
        "best_value deadlines due_dates objective release_times weights"
    ),
}
PARAMETERS = {
    "auto": "",
    "dwoa": "population tmax limit u_max d",
    "dwoa-plus": "population",
    "dwoa-sin": "population tmax limit u_max d",
    "dwoa-cos": "population tmax limit u_max d",
    "dwoa-nls": "population tmax limit u_max d",
    "dwoa-nr": "population tmax limit u_max d",
    "dpso-vnd": "population tmax w c1 c2 shakes",
    "iiga": "tmax d temperature",
    "tmiig": "tmax d tenure temperature",
    "dwwo": "population tmax d height",
    "iwoa": "population tmax shakes",
    "dgwo": "population tmax shakes",
    "edd": "",
    "neh": "",
    "sdh": "",
    "nn-sdh": "",
}
READING_FLAGS = (
    "--alternatives --dates --extra-file --lines --no-orders --no-skip-zeros --orders --priority "
    "--quantity --skip-zeros"
)
FLAGS = {
    "app": "--host --port",
    "solve": (
        "--algorithm --blanks-as-zero --decimal --encoding --first --header --instance "
        "--iterations --jobs-in --json --no-header --output --parameter --role --seed --sheet "
        "--start --threads --time-limit --unit --objective " + READING_FLAGS
    ),
    "inspect": (
        "--blanks-as-zero --decimal --encoding --header --instance --jobs-in --json "
        "--no-header --role --sheet --start --unit " + READING_FLAGS
    ),
    "instances add": "",
    "study run": "--restart --retry-failed --scheduler --workers --objective --lines --rules",
    "study list": "",
}


def test_names():
    assert dwoa.__all__ == NAMES.split()
    assert dwoa.Progress._fields == ("time", "iteration", "makespan", "lower_bound")
    assert issubclass(dwoa.InputError, ValueError) and issubclass(dwoa.NoSchedule, dwoa.InputError)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    parameters = inspect.signature(reduce(getattr, name.split("."), dwoa)).parameters.values()
    public = [p for p in parameters if p.name != "self" and not p.name.startswith("_")]
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in public])
    assert str(bare) == SIGNATURES[name]


@pytest.mark.parametrize("name", SIGNATURES)
def test_docstrings_explain_each_parameter(name):
    docstring = inspect.getdoc(reduce(getattr, name.split("."), dwoa))
    explained = re.findall(r"(?m)^    \**(\w+): \S", docstring)
    assert set(re.findall(r"(?:^\(|, )\**(\w+)", SIGNATURES[name])) <= set(explained)


def test_members(monkeypatch):
    searches = []
    monkeypatch.setitem(ALGORITHMS, "spy", None)  # so that it is taken out again
    dwoa.register("spy", lambda search: searches.append(search))
    result = dwoa.solve(dwoa.benchmark("ta001"), "spy")
    things = result, result.instance, result.schedule, dwoa.Scenario(result), *searches
    found = {type(thing).__name__: set(dir(thing)) for thing in things}
    assert {kind: set(names.split()) - found[kind] for kind, names in MEMBERS.items()} == {
        kind: set() for kind in found
    }


def test_algorithms_and_their_parameters():
    assert {name: " ".join(ALGORITHMS[name].defaults) for name in PARAMETERS} == PARAMETERS


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    usage = capsys.readouterr().out.split("\n\n")[0]
    assert set(re.findall(r"--[a-z-]+", usage)) == set(FLAGS[command].split())


def test_routes():
    pages = {page.stem for page in (ROOT / "pages").glob("*.py")}
    assert pages == {"what_if", "runs", "compare", "studies"}
