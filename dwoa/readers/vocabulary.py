"""What a label means, in the languages of words.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

SECONDS_IN = {"s": 1, "min": 60, "h": 3600, "days": 86400}
ATTRIBUTES = ("due", "quantity", "family", "pinned")
JOB_RULES = ("deadline", "release", "priority", "weight", "wait")
MACHINE_RULES = ("capacity", "running_cost", "wait", "alternative")
TEXT_MARK = " (text)"  # ends the heading of a column that is only information, whatever it says

_LONGEST_LABEL = 120
_RULES_OF_TWO_WORDS = (
    ("wait", "most", "waiting"),
    ("wait", "may", "waiting"),
    ("weight", "late", "penalty"),
    ("deadline", "hard", "due"),
    ("release", "start", "not_before"),
    ("running_cost", "running", "money"),
    ("capacity", "count", "machine"),
)
_PER = re.compile(
    r"([^\W\d_]+|[€$£¥])\.?(\s*/\s*|[\s_](?:per|pro|par|por|je|na|в|al)[\s_])([^\W\d_]+)",
    re.IGNORECASE,
)
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # from full-width letters
_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u9fff\uac00-\ud7af]")  # Thai, CJK, Hangul
_UNIT_SUFFIX = re.compile(
    r"(.*?)\s*(?:[(\[（](?:in |en )?([^()\[\]]{1,12}?)\.?(?:/\w+)?[)\]）]|(?:[,_/ ]|\bin )\s*(\w+))"
)
_MEASURE = re.compile(
    r"[(\[](?:[ckm]m|m[23²³]|kg|ml|(?-i:[lt])|kwh?|pcs|°c|[%$€£])[)\]]$", re.IGNORECASE
)
_CLOCK_FORMATS = {"mm:ss": "s", "m:ss": "s", "min:sec": "s", "hh:mm": "min", "h:mm": "min"}


@lru_cache(maxsize=1_000)
def fold(text: str) -> str:
    """Lower-case words and numbers with single spaces between them: "p_Mach1" → "p mach 1"."""
    text = re.sub(
        r"(?<=[a-z])(?=[A-Z][a-zD])(?!Wh\b)", " ", text[:_LONGEST_LABEL].translate(_NARROW)
    )
    return " ".join(re.findall(r"\d+|(?:[^\W\d_]|[°\u0900-\u0e7f])+", text.casefold()))


def is_literal(label: str) -> bool:
    """A name in double quotes is just a name, whatever it says."""
    return len(label) > 1 and label[0] == label[-1] == '"'


def is_marked_text(label: str) -> bool:
    return label[-len(TEXT_MARK) :].translate(_NARROW).casefold() == TEXT_MARK


def without_text_mark(label: str) -> str:
    return label[: -len(TEXT_MARK)] if is_marked_text(label) else label


@lru_cache(maxsize=20_000)
def meaning(label: str) -> str | None:
    """The list in words.toml that the label belongs to, if any."""
    if is_literal(label):
        return None
    if is_marked_text(label):
        return "other"
    text = fold(split_unit(label)[0])
    for kind in _words()["anywhere"]:
        if _matches(_pattern("anywhere", kind), text):
            return kind
    if not text:
        return "id" if label in ("#", "№") else None
    for kind in _words()["alone"]:
        if is_only(text, "alone", kind):
            return kind
    if measure := _MEASURE.search(label):
        return meaning(label[: measure.start()]) or "other"
    return None if rule_named(label) in (None, "capacity") else "other"


@lru_cache(maxsize=20_000)
def rule_named(label: str) -> str | None:
    """The rule that a heading states: "Available from" → "release"."""
    if is_literal(label) or is_marked_text(label):
        return None
    name = split_unit(label)[0]
    for rule, *kinds in _RULES_OF_TWO_WORDS:
        if all(mentions(name, kind) for kind in kinds):
            return rule
    if cost_unit(label):
        return "running_cost"
    for rule in _words()["rules"]:
        if rule in ("capacity", "weight"):
            if is_only(name, "rules", rule):
                return rule
        elif mentions(name, rule) and not (rule == "release" and mentions(name, "due")):
            return rule
    return None


def is_only(label: str, section: str, kind: str) -> bool:
    """Whether the label has words of this list, and otherwise only fillers such as "no."."""
    wanted = _pattern(section, kind)
    for text in _spellings(fold(label)):
        rest, found = wanted.subn("", text)
        if found:
            fillers = [("lists", "filler"), ("alone", "time")]
            if kind in ("job", "machine", "step", "family", "id", "line"):
                fillers[1:] = [("alone", "id"), ("alone", "job")]
            elif kind in ("due", "quantity", "other", "total") or section == "rules":
                fillers += [("alone", "job")]
                fillers += [("alone", "machine")] * (kind in ("total", "capacity"))
            for filler in fillers:
                rest = _pattern(*filler).sub("", rest)
            if not rest.strip():
                return True
    return False


def mentions(label: str, kind: str) -> bool:
    """Whether a word of this list stands anywhere in the label."""
    text = fold(label)
    return not is_literal(label) and any(_matches(pattern, text) for pattern in _patterns(kind))


def split_number(label: str) -> tuple[str, int | None]:
    """ "Machine 3" → ("machine", 3). The number is None unless there is exactly one."""
    words = fold(split_unit(label)[0]).split()
    numbers = [word for word in words if word.isdecimal()]
    stem = " ".join(word for word in words if not word.isdecimal())
    return stem, int(numbers[0]) if len(numbers) == 1 else None


def names_machine(label: str) -> bool:
    """Such as "M3", "Stage B" or "time on machine 2"."""
    stem, number = split_number(label)
    if is_literal(label) or meaning(label):
        return False
    numbered = number is not None and (
        bool({"m", "mc"} & {*stem.split()}) or mentions(stem, "step")
    )
    return numbered or mentions(stem, "machine")


def names_job(label: str) -> bool:
    """Such as "J3" or "Order 1041"."""
    stem, number = split_number(label)
    if is_literal(label) or meaning(label) or names_machine(label):
        return False
    return (number is not None and stem == "j") or mentions(stem, "job")


def count_named(text: str, kind: str) -> int | None:
    """The number of jobs or machines that a caption states: "20 jobs", "machines = 5"."""
    words = fold(text).split()
    side = -1 if words and words[0].isdecimal() else 1
    for at, word in enumerate(words):
        if mentions(word, kind) or word == {"job": "n", "machine": "m"}[kind]:
            for near in (at + side, at - side):
                if 0 <= near < len(words) and words[near].isdecimal():
                    return int(words[near])
    return None


def unit_named(word: str) -> str | None:
    """ "Minuten" or "(min)" → "min"; a rate such as "pcs/h" → "/h"."""
    word = word.strip("()[]. ").casefold()
    if (per := _PER.fullmatch(word[:_LONGEST_LABEL])) and mentions(per[1], "piece"):
        return _rate(per)
    return _CLOCK_FORMATS.get(word) or _units().get(word)


@lru_cache(maxsize=1_000)
def split_unit(label: str) -> tuple[str, str | None]:
    """ "Oven (min)" → ("Oven", "min"), and "Filler (pcs/h)" → ("Filler", "/h")."""
    per = len(label) <= _LONGEST_LABEL and _PER.search(label)
    if per and not label[per.end() :].strip(".)]） ") and (rate := _rate(per)):
        before = label[: per.start()]
        if before.endswith(("(", "[", "（")) or mentions(per[1], "piece"):
            return before.rstrip(" ([（_,") or label, rate
        if "/" not in per[2]:  # "Oven/min" is a time in minutes
            return before + per[1], rate
    match = len(label) <= _LONGEST_LABEL and _UNIT_SUFFIX.fullmatch(label)
    if match and match[1]:
        word = match[2] or match[3]
        # "Line S" and "Press H" are names.
        if (unit := unit_named(word)) and (match[2] or len(word) > 1 or f"_{word}" in label):
            return match[1].removesuffix(" in"), unit
    return label, None


def unit_in_caption(caption: str) -> str | None:
    """ "Times in minutes" → "min"."""
    per = _PER.search(caption[:_LONGEST_LABEL])
    if per and mentions(per[1], "piece") and (rate := _rate(per)):
        return rate
    words = fold(caption).split()
    about_time = any(mentions(word, "time") for word in words if not unit_named(word))
    for before, word in zip(["", *words], words, strict=False):
        introduced = before in ("in", "en", "em", "unit", "units", "w", "в")
        if (unit := unit_named(word)) and (introduced or about_time) and len(word) > 2:
            return None if before.isdecimal() else unit
    bracketed = caption.endswith((")", "]"))
    return (split_unit(caption)[1] or unit_named(caption)) if bracketed else None


def sounds_like_rule(label: str) -> bool:
    """Whether what stands under this heading or title may be meant to bind the plan."""
    kinds: tuple[str, ...] = (
        "shift",
        "down",
        "break",
        "due",
        "changeover",
        "line",
        "waiting",
        "goal",
    )
    kinds += ("binding", "tariff", "power")
    return bool(rule_named(label)) or any(mentions(label, kind) for kind in kinds)


def is_absent(cell: str) -> bool:
    """Whether a cell among times says that the job has no such step."""
    return cell.casefold() in ("n/a", "na", "n.a.", "x", "none", "skip", "entfällt")


def is_money(label: str) -> bool:
    return mentions(label, "money") or (not is_literal(label) and bool({*"€$£¥"} & {*label}))


def cost_unit(label: str) -> str | None:
    """The unit of time in "Cost per hour" or "€/min"."""
    per = _PER.search(label[:_LONGEST_LABEL])
    return _per_unit(per) if per and is_money(label) else None


def is_per_piece(label: str) -> bool:
    """Such as "Cut (min/pc)" or "Run time per unit"."""
    per = _PER.search(label[:_LONGEST_LABEL])
    return mentions(label, "per_piece") or bool(per and mentions(per[3], "piece"))


def counted_in(heading: str) -> str:
    """What a rate counts: "Dryer (kg/h)" → "kg"."""
    per = _PER.search(heading[:_LONGEST_LABEL])
    return fold(per[1]) if per and _rate(per) else ""


def is_rate(unit: str | None) -> bool:
    return unit in ("/s", "/min", "/h")


@lru_cache(maxsize=2_000)
def number_of(word: str, kind: str, shortest: int = 3) -> int | None:
    """Which of the "months" or "weekdays" a folded word names or abbreviates, from 0."""
    lines = _words()["calendar"][kind].strip().splitlines()
    names = [[each for name in line.split() for each in _spellings(name)] for line in lines]
    found = [at for at, spelt in enumerate(names) if word in spelt]
    if not found and len(word) >= shortest:
        found = [at for at, spelt in enumerate(names) if any(n.startswith(word) for n in spelt)]
        found = [at for at in found if names[at][0].startswith(word)] or found  # English first
    return found[0] if len(found) == 1 else None


def _per_unit(per: re.Match[str]) -> str | None:
    """After "per" a unit is in the singular."""
    return next(
        filter(None, (_units().get(per[3].casefold() + end) for end in ("", "s", "n"))), None
    )


def _rate(per: re.Match[str]) -> str | None:
    """Neither "hours per day" nor "cost per hour" is a rate of work."""
    rate = f"/{_per_unit(per)}"
    other = is_money(per.string) or per[1].casefold() in _units() or mentions(per[1], "time")
    return rate if is_rate(rate) and not other else None


def _matches(pattern: re.Pattern[str], text: str) -> bool:
    return any(pattern.search(spelling) for spelling in _spellings(text))


def _spellings(text: str) -> tuple[str, ...]:
    if text.isascii() or _UNSPACED.search(text):
        return (text,)
    letters = unicodedata.normalize("NFD", text).translate(str.maketrans("łđøı", "ldoi"))
    return text, "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def _words() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name("words.toml").read_text("utf-8"))


@cache
def _units() -> dict[str, str]:
    lists = _words()["units"].items()
    return {word.strip(): unit for unit, words in lists for word in words.split(",")}


@cache
def _patterns(kind: str) -> list[re.Pattern[str]]:
    return [_pattern(section, kind) for section, lists in _words().items() if kind in lists]


@cache
def _pattern(section: str, kind: str) -> re.Pattern[str]:
    spaced, unspaced = set[str](), set[str]()
    for entry in _words()[section][kind].split(","):
        word = entry.strip().casefold()
        if _UNSPACED.search(word):
            unspaced.add(word)
        else:  # short words without their accents are too often other words: "tổ", "to"
            spaced.update(_spellings(word) if len(word) > 4 else [word])
    longest_first = "|".join(sorted(spaced, key=lambda word: (-len(word), word)))
    choices = [rf"(?<!\S)(?:{longest_first.replace('*', '[^ ]*')})(?!\S)", *sorted(unspaced)]
    return re.compile("|".join(choices))
