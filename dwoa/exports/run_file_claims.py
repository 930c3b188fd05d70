"""Importing a run file. Its plan can be checked at once, but a bound has to be proven again."""

from dataclasses import replace
from functools import partial

from dwoa.display.wording import amount
from dwoa.exports.run import Run
from dwoa.exports.run_file import changes_to_list, parse_run_file, scenario_from_list
from dwoa.model.errors import InputError
from dwoa.model.result import Result
from dwoa.scenarios.scenario import Solver
from dwoa.solvers.driver import solve


def import_run_file(content: bytes, solver: Solver = solve, time_limit: float = 30) -> Run:
    """The run, with no bound but what was proven here. Its note says what the check found."""
    run = parse_run_file(content)
    scenario, findings = (
        run.scenario,
        ["Imported; its plan was checked and its figures recomputed."],
    )
    prove = partial(solver, time_limit=time_limit)
    result, finding = _proven_again(run.result, "its", prove)
    findings.append(finding)
    if scenario:
        baseline, finding = _proven_again(scenario.baseline, "its baseline's", prove)
        findings.append(finding)
        scenario = scenario_from_list(baseline, changes_to_list(scenario))
    note = "\n".join(filter(None, [run.note, " ".join(filter(None, findings))]))
    return replace(run, result=result, scenario=scenario, note=note)


def _proven_again(result: Result, whose: str, prove: Solver) -> tuple[Result, str]:
    claimed, instance, finding = result.lower_bound, result.instance, ""
    kept = claimed
    if claimed is not None:
        unit = instance.goal.unit(instance.unit)
        claim = f"{whose} claim that no plan comes below {amount(claimed, unit)}"
        ours = prove(instance, initial=result.schedule)
        if ours.value < claimed:
            raise InputError(
                f"The run file is damaged or was altered: {claim} is false. "
                f"There is a plan with {amount(ours.value, unit)}."
            )
        if (ours.lower_bound or 0) >= claimed:
            finding = f"Proven again here: {claim}."
        else:
            kept = ours.lower_bound
            finding = f"Not confirmed in the time allowed, and so left out: {claim}."
    history = [
        point._replace(lower_bound=kept) if (point.lower_bound or 0) > (kept or 0) else point
        for point in result.history
    ]
    return replace(result, lower_bound=kept, history=history), finding
