"""What the report and the workbook say about a run, beside its charts and tables."""

from dwoa.display import answer, timetable, wording
from dwoa.exports.run import Run
from dwoa.model.goals import GOALS
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule
from dwoa.scenarios.comparison import describe_moves

Fact = tuple[str, str | float]


def facts(run: Run) -> list[Fact]:
    """Times are numbers, with the unit in the label, so that a spreadsheet can compute on them."""
    result, instance, schedule = run.result, run.result.instance, run.result.schedule
    names = instance.job_names
    found: list[Fact] = [
        ("Jobs table", ": ".join(filter(None, [instance.name, wording.size(instance)]))),
        ("Goal", instance.goal.aim),
        *_values(result),
        ("How good it is", wording.status_sentence(result)),
        *_against_the_file(schedule),
        ("Rules obeyed", answer.rules_obeyed(instance).removeprefix("Rules obeyed: ")),
        *_what_if(run),
    ]
    if instance.first:
        found.append(("Pinned to the front", ", ".join(names[job] for job in instance.first)))
    if run.start:
        found.append(
            ("Start", f"{run.start:%Y-%m-%d %H:%M}. {answer.clock_note(instance)}".strip())
        )
    if instance.due_dates is not None:
        late = wording.listing([names[job] for job in timetable.late_jobs(schedule)])
        found.append(("Late jobs", f"{late or 'None'}. {answer.lateness_note(instance)}".strip()))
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


def _values(result: Result, whose: str = "") -> list[Fact]:
    """The goal's value, and the makespan if that is another figure."""
    instance = result.instance
    values = {
        (wording.goal_label(instance), wording.goal_unit(instance)): result.value,
        (GOALS["makespan"].label, instance.unit): result.makespan,
    }
    return [
        ((f"{whose} {label.lower()}" if whose else label) + f", in {unit}" * bool(unit), value)
        for (label, unit), value in values.items()
    ]


def _against_the_file(schedule: Schedule) -> list[Fact]:
    instance, saved = schedule.instance, answer.saving(schedule)
    if saved is None or instance.objective != "makespan":
        return [("What it gains", answer.gain(schedule))]
    label = f"Time {'saved' if saved >= 0 else 'lost'} against the order in the file"
    return [(wording.with_unit(label, instance.unit), abs(saved))]


def _what_if(run: Run) -> list[Fact]:
    if run.scenario is None:
        return []
    baseline = run.scenario.baseline
    return [
        *((f"Change {place}", words) for place, words in enumerate(run.scenario.changes, 1)),
        *(("Held up", held.words) for held in run.scenario.held),
        *_values(baseline, "Baseline's"),
        ("How good the baseline is", wording.status_sentence(baseline)),
        ("Against the baseline", run.scenario.describe(run.result)),
        ("Jobs that moved", describe_moves(baseline.schedule, run.result.schedule)),
    ]
