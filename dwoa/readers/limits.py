"""How much we read. docs/file-formats.md lists the same figures."""

from dwoa.model.errors import InputError

MAX_JOBS = 5_000
MAX_MACHINES = 200
MAX_MEGABYTES = 30
MAX_UNPACKED_MEGABYTES = 250
MAX_CELLS = 8_000_000
MAX_DISTINCT_CELLS = 1_200_000
MAX_DISTINCT_TEXTS = 200_000
MAX_COLUMNS = 16_384  # as in Excel
MAX_ROWS = 1_100_000  # the long form of the largest instance has a million
MAX_TABLES = 1_000
MAX_CHANGEOVER_LABELS = 1_000
MAX_CHANGEOVERS = 5_000_000
MAX_JSON_DEPTH = 20


def check_size(jobs: int, machines: int, remedy: str = "Split it into smaller plans.") -> None:
    if jobs > MAX_JOBS or machines > MAX_MACHINES:
        raise InputError(
            f"The table has {jobs:,} jobs × {machines:,} machines, and the limit is "
            f"{MAX_JOBS:,} jobs and {MAX_MACHINES} machines. {remedy}"
        )


def check_shape(rows: int, columns: int) -> None:
    """Refuses early what cannot be within the limits, whatever totals and remarks it has."""
    if max(rows, columns) > 2 * MAX_JOBS or min(rows, columns) > 5 * MAX_MACHINES:
        raise InputError(
            f"The table has {rows:,} rows × {columns:,} columns, and the limit is {MAX_JOBS:,} "
            f"jobs and {MAX_MACHINES} machines. Split it into smaller plans."
        )


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"The file has more than {limit:,} {what}, which is the limit. It may hold up to "
            f"{MAX_JOBS:,} jobs and {MAX_MACHINES} machines: remove what is not needed."
        )


def check_changeovers(tables: int, labels: int) -> None:
    if labels > MAX_CHANGEOVER_LABELS or tables * labels**2 > MAX_CHANGEOVERS:
        raise InputError(
            f"The changeovers make {tables} × {labels:,} × {labels:,} entries, and the limit is "
            f"{MAX_CHANGEOVER_LABELS:,} jobs or families and {MAX_CHANGEOVERS:,} entries. "
            "Give them by product family."
        )
