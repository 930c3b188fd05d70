"""The data files of modelling languages such as OPL and MiniZinc: `name = value;`."""

import json
import re
from typing import Any

_COMMENT = re.compile(r"(?m)(?://|%|#).*$|/\*(?s:.{0,5000}?)\*/")
_NAME = re.compile(r"(?<![\w.])([^\W\d]\w{0,60})[ \t]*=")


def assigned_values(text: str) -> dict[str, Any] | None:
    """The values by name, where the text assigns a matrix and at least one more list."""
    if "=" not in text or "[" not in text:
        return None
    parts = _NAME.split(_COMMENT.sub("", text))
    try:
        values = dict(zip(parts[1::2], map(_value, parts[2::2]), strict=True))
    except (ValueError, RecursionError):
        return None
    lists = [value for value in values.values() if isinstance(value, list) and value]
    has_matrix = any(isinstance(value[0], list) for value in lists)
    return values if has_matrix and len(lists) > 1 and 2 * len(values) + 1 == len(parts) else None


def _value(text: str) -> Any:
    text = text.strip().rstrip(";").translate(str.maketrans("{}'", '[]"'))
    text = text.replace("[|", "[[").replace("|]", "]]").replace("|", "],[")
    text = re.sub(r'(?<=[\d\]"])\s+(?=[-\d\["])', ",", text) if "," not in text else text
    return json.loads(re.sub(r",\s*\]", "]", re.sub(r"\]\s*\[", "],[", text)))
