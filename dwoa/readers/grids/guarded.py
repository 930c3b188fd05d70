"""The apostrophe that keeps a spreadsheet from running text in a CSV file as a formula."""

import re
from typing import Any

# Text that already looks guarded is guarded again, so that `unguard` undoes it exactly.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def guard(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguard(text: str) -> str:
    """A CSV cell as it was before we wrote it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
