"""The files that a planner can start from."""

from datetime import datetime

from dwoa.exports.instance_tables import Rows
from dwoa.exports.spreadsheet import rows_to_csv, rows_to_workbook

_HELP = (
    "How to fill this in",
    "Only Jobs is needed. Delete each other sheet, and each column, that you have no use for.",
    "Jobs: a row for each job, and a column for each machine in the order visited.",
    "Earliest start, Due date and Hard deadline are dates, times of day, or times from the start.",
    "Priority 1 is the most urgent. A column headed Weight says instead how much each job counts.",
    "Quantity makes that many jobs, and Pinned (1, 2 …) keeps jobs at the front.",
    "Other columns, such as Customer, stay with the job as text.",
    "Changeovers: the time lost between two families. An X forbids that succession.",
    "Without a machine's name above it, a from/to table holds for all machines.",
    "Machines: a job uses one machine of an alternative group, and not one where its time is 0.",
    "Max wait is how long a job may wait after that machine. It may also be a column in Jobs.",
    "Shifts repeat every week. Without a machine's name they hold for all that have none.",
    "Goal is makespan, tardiness, late-jobs, flow-time or cost. Lines counts identical lines.",
)


def template(extension: str) -> bytes:
    """A small table to fill in. The workbook also shows every optional column and table."""
    if extension == "csv":
        jobs: Rows = [["Rolls", 10, 20, 5], ["Rye bread", 15, 45, 8], ["Cake", 20, 35, 12]]
        header = ["Job", "Mixer (min)", "Oven (min)", "Packing (min)"]
        return rows_to_csv([header, *jobs, ["Muffins", 12, 18, 10]])

    def at(hour: int) -> datetime:
        return datetime(2026, 3, 2, hour)

    machines = ["Mixer (min)", "Old oven (min)", "New oven (min)", "Rack (min)", "Packing (min)"]
    optional = ["Family", "Quantity", "Earliest start", "Due date", "Hard deadline", "Priority"]
    from_to = ["From \\ To", "Bread", "Sweet", "Nuts"]
    return rows_to_workbook(
        {
            "Jobs": [
                ["Job", *machines, *optional, "Pinned", "Customer"],
                ["Rolls", 10, 20, 18, 15, 5, "Bread", 2, None, at(8), None, 1, 1, "Hotel"],
                ["Rye bread", 15, 45, 40, 30, 8, "Bread", 1, None, at(10), at(13), 2, None, "Shop"],
                ["Cake", 20, 0, 35, 40, 12, "Sweet", 1, at(7), at(12), None, 2, None, "Café"],
                ["Nut bars", 12, 18, 15, 0, 10, "Nuts", 1, None, None, None, 3, None, "Shop"],
            ],
            "Changeovers": [
                ["Changeovers on: Mixer"],
                from_to,
                *(["Bread", 0, 15, 5], ["Sweet", 10, 0, 5], ["Nuts", "X", 30, 0]),
            ],
            "Costs": [
                ["Changeover costs"],
                from_to,
                *(["Bread", 0, 8, 4], ["Sweet", 6, 0, 4], ["Nuts", 20, 20, 0]),
            ],
            "Machines": [
                ["Machine", "Jobs at once", "Alternative group", "Max wait (min)", "Cost per hour"],
                ["Mixer", 1, None, 10, 6],
                ["Old oven", 1, "Ovens", 0, 30],
                ["New oven", 1, "Ovens", 0, 18],
                ["Rack", "any", None, 30, 0],
                ["Packing", 1, None, None, 12],
            ],
            "Shifts": [
                ["Shift", "Days", "Start", "End", "Breaks", "Machines"],
                ["Day", "Mon-Fri", "06:00", "16:00", "12:00-12:30", None],
                ["Weekend", "Sat", "06:00", "11:00", None, None],
            ],
            "Downtime": [["Machine", "Down from", "Down to"], ["Old oven", at(9), at(10)]],
            "Settings": [
                ["Setting", "Value"],
                *(["Start", at(6)], ["Goal", "tardiness"], ["Lines", 1], ["Zeros skip", "yes"]),
            ],
            "Help": [[line] for line in _HELP],
        }
    )
