"""What the report and the workbook say about a run, beside its charts and tables."""

from dwoa.display import timetable, wording
from dwoa.exports.run import Run
from dwoa.scenarios.comparison import describe_moves

Fact = tuple[str, str | float]


def facts(run: Run) -> list[Fact]:
    """Times are numbers, with the unit in the label, so that a spreadsheet can compute on them."""
    result, instance = run.result, run.result.instance
    names, unit = instance.job_names, instance.unit
    saved = wording.difference(timetable.listed_makespan(instance), result.makespan)
    against = f"Time {'saved' if saved >= 0 else 'lost'} against the order in the file"
    found: list[Fact] = [
        ("Jobs table", ": ".join(filter(None, [instance.name, wording.size(instance)]))),
        (wording.MAKESPAN + f", in {unit}" * bool(unit), result.makespan),
        ("How good it is", wording.status_sentence(result)),
        (wording.with_unit(against, unit), abs(saved)),
        *_what_if(run),
    ]
    if instance.first:
        found.append(("Pinned to the front", ", ".join(names[job] for job in instance.first)))
    if run.start:
        found.append(("Start", f"{run.start:%Y-%m-%d %H:%M}. {timetable.clock_note(unit)}"))
    if instance.due_dates is not None:
        late = wording.listing([names[job] for job in timetable.late_jobs(result.schedule)])
        found.append(("Late jobs", f"{late or 'None'}. {timetable.LATENESS_NOTE}"))
    if run.note:
        found.append(("Note", run.note))
    return found


def origins(run: Run) -> list[Fact]:
    """How the run came about, which the shop floor need not read."""
    found: list[Fact] = [
        ("Algorithm", wording.how_solved(run.result)),
        ("Made", f"{run.created:%Y-%m-%d %H:%M} UTC, with DWOA {run.version}"),
    ]
    if notes := run.result.instance.notes:
        found.append(("How the file was read", "\n".join(notes)))
    return found


def _what_if(run: Run) -> list[Fact]:
    if run.scenario is None:
        return []
    baseline = run.scenario.baseline
    return [
        *((f"Change {place}", words) for place, words in enumerate(run.scenario.changes, 1)),
        (wording.with_unit("Baseline's total time", baseline.instance.unit), baseline.makespan),
        ("How good the baseline is", wording.status_sentence(baseline)),
        ("Against the baseline", run.scenario.describe(run.result)),
        ("Jobs that moved", describe_moves(baseline.schedule, run.result.schedule)),
    ]
