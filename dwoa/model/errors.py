from collections.abc import Iterable


class InputError(ValueError):
    """Something that the user gave us cannot be used. The message says what and why."""


class NoSchedule(InputError):
    """There is no plan to give.

    Attributes:
        proven: True if no plan can obey the rules, and False if none was found.
        jobs: The names of the jobs that clash, as far as they are known.
        rules: The rules that clash, named as `Instance` names its arguments.
    """

    def __init__(
        self,
        message: str,
        proven: bool = False,
        jobs: Iterable[str] = (),
        rules: Iterable[str] = (),
    ) -> None:
        super().__init__(message)
        self.proven, self.jobs, self.rules = proven, tuple(jobs), tuple(rules)


class BrokenRule(NoSchedule):
    """One particular order or timetable breaks a rule. Another may not."""
