"""Users' text in the many places where Streamlit reads Markdown."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Links, :emoji: and arrows are recognised after escapes are undone, so no backslash stops them.
_LATE_SYNTAX = re.compile(
    r"(?<=:)(?=//|[\w+/-]+:)|(?<=www)(?=\.)|(?<=@)|(?<=[-<>~])(?=[->=])", re.I
)
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    """Markdown that shows `text` as it is, on one line."""
    line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\g<0>", _LATE_SYNTAX.sub(_WORD_JOINER, line))
