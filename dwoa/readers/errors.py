"""The faults in a file that a page can offer a remedy for, or that several stages find."""

from dwoa.model.errors import InputError


class BlankCellsError(InputError):
    """Times are missing; `blanks_as_zero` would read on."""


class DecimalMarkError(InputError):
    """A number such as 1.200 can be read in two ways; `decimal` would settle it."""


def job_shop_error(evidence: str) -> InputError:
    return InputError(
        f"This is a job shop, not a flow shop: {evidence}. DWOA needs all jobs to visit the "
        "machines in the same order."
    )
