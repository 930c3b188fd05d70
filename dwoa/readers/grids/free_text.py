"""Text whose cells are set apart by spaces, as rows of cells."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from dwoa.model.errors import InputError
from dwoa.readers.grids.cells import is_number
from dwoa.readers.limits import MAX_ROWS, check_count
from dwoa.readers.vocabulary import meaning, mentions, split_number

_GLUE = "\x00"  # stands for a space inside a cell until the line is split
_ONLY_NUMBERS = re.compile(r"[0-9. \t-]*")
_COMMENT = re.compile(r"(?:^|(?<=\s))(?:#(?!\d+\b)|//|%|/\*|```)|^#")
_PUNCTUATION = re.compile(r'[\[\]{}();|="]|(?<!\d)[,:]|[,:](?!\d)')
_ASSIGNMENT = re.compile(r"(?m)^[\w. ]{1,40}= {0,9}(?:[\w.]{1,20}\()?(?=[\[{])")
_NUMBERED_WORD = re.compile(r"(?<!\S)([^\W\d]{1,30}) #?(\d{1,6})(?![\d.,]|:\d)")
_ONE_CELL = re.compile(
    r"(?<=\d) (?=(?:h|min|sec|s)\b)|(?<=\dh) (?=\d\d? ?m)|(?<=[Dd]ue) (?=[Dd]ate)"
)
_LONGEST_LINE = 5_000_000  # a whole instance may stand in one
_LONGEST_LINE_WITH_WORDS = 200_000
_MOST_LINES_WITH_WORDS = 100_000
_is_number = lru_cache(maxsize=10_000)(is_number)


def free_text_rows(text: str) -> Iterator[tuple[int, list[str]]]:
    if re.match(r"\s*<[?!a-zA-Z]", text):
        raise InputError(
            "The file is a web page or XML, whatever its name says. Open it in a spreadsheet "
            "program and save it as xlsx or CSV."
        )
    check_count(max(map(len, text.split("\n"))), _LONGEST_LINE, "characters in one line")
    text = text.replace(_GLUE, "")
    if re.search(r"\d +\d", text):  # then no-break spaces group thousands
        text = re.sub(r"(?<=\d)[\xa0\u202f](?=\d{3}\b)", "", text)
    if re.search(r"[\[{(:=] *[\d.]+,[\d.]+(?:,\d|[\]})]| *$)", text, re.MULTILINE):
        text = text.replace(",", ", ")  # lists, not decimal commas
    text = re.sub(r"(?m)^([^\W\d]+\d+):(?=\d)", r"\1: ", text)
    assignments = _ASSIGNMENT.findall(text)
    if len(assignments) == 1:  # the name of the whole matrix, not of a row
        text = _ASSIGNMENT.sub("", text)
    # Each row of a matrix gets its own line.
    text = re.sub(r"(?<=[\]}]),? ?(?=[\[{])|(?<=\d);(?= *\d+,? +\d)", "\n", text)
    lines = text.split("\n", MAX_ROWS)
    check_count(len(lines), MAX_ROWS, "lines")
    worded = {at: line for at, line in enumerate(lines) if not _ONLY_NUMBERS.fullmatch(line)}
    check_count(len(worded), _MOST_LINES_WITH_WORDS, "lines with words")
    longest = max(map(len, worded.values()), default=0)
    check_count(longest, _LONGEST_LINE_WITH_WORDS, "characters in one line with words")
    rows = _split_worded(worded)
    for at, line in enumerate(lines):
        row = rows[at] if at in rows else line.split()
        if row:
            yield at + 1, row


def _split_worded(lines: dict[int, str]) -> dict[int, list[str]]:
    rows, uncommented = {}, {}
    for at, line in lines.items():
        comment = _COMMENT.search(line)
        if comment and not line[: comment.start()].strip():
            rest = line[comment.end() :]
            rows[at] = rest.split() if _is_header(rest.split(), "") else [line]
        else:
            uncommented[at] = line[: comment.start()] if comment else line
    counted = _counted_words(uncommented)

    def glue(match: re.Match[str]) -> str:
        return f"{match[1]}{_GLUE}{match[2]}" if match[1] in counted else match[0]

    data = {}
    for at, line in uncommented.items():
        glued = _ONE_CELL.sub(_GLUE, _NUMBERED_WORD.sub(glue, line))
        glued = re.sub(r" \((\w{1,8})\)", rf"{_GLUE}<\1>", glued) if "  " in line else glued
        cells = [_unglue(cell) for cell in _PUNCTUATION.sub(" ", glued).split()]
        if any(map(_is_number, cells)):
            data[at] = cells
        elif _is_header(cells, line) or _fits_named_rows(cells, line, uncommented.get(at + 1, "")):
            spaced = re.split(r"\s{2,}|\t", line.strip())
            rows[at] = spaced if 2 * len(spaced) > len(cells) > 2 else cells
        else:
            rows[at] = [line]
    # Rows that differ in length may do so only because their names have several words.
    if len(set(map(len, data.values()))) > 1:
        data = {at: _join_words(cells) for at, cells in data.items()}
    return rows | data


def _unglue(cell: str) -> str:
    return re.sub(" <(.*)>$", r" (\1)", cell.replace(_GLUE, " ")) if _GLUE in cell else cell


def _counted_words(lines: dict[int, str]) -> set[str]:
    """Words such as "Job" that are followed by 1, 2, 3 …: the number is part of a name."""
    numbers = defaultdict(list)
    for line in lines.values():
        for word, number in _NUMBERED_WORD.findall(line):
            numbers[word].append(int(number))
    return {
        word
        for word, seen in numbers.items()
        if len(set(seen)) > 1
        and (
            all(later in (earlier + 1, seen[0]) for earlier, later in pairwise(seen))
            or (len(set(seen)) == len(seen) > 2 and meaning(word) in ("job", "machine"))
        )
    }


def _is_header(cells: list[str], line: str) -> bool:
    """Whether words are the names of columns, not a sentence."""
    if len(cells) < 2 or line.rstrip().endswith((":", ".")) or any(map(_is_number, cells)):
        return False
    stems = [stem for stem, number in map(split_number, cells[:20]) if number is not None]
    return (
        len(set(stems)) < len(stems)
        or bool(re.search(r"\S(\s{2,}|\t)\S", line))
        or (bool(line) and sum(mentions(cell, "process") for cell in cells[:20]) > 1)
        or (bool(line) and meaning(cells[0]) in ("job", "machine", "id"))
    )


def _fits_named_rows(cells: list[str], line: str, next_line: str) -> bool:
    """Whether there is a word for each cell of a row such as "Door 5 6" below."""
    below = next_line.split()
    is_row = len(below) > 2 and all(map(_is_number, below[1:]))
    return is_row and len(cells) == len(below) and not line.rstrip().endswith(":")


def _join_words(cells: list[str]) -> list[str]:
    """The words before the numbers as one cell, and likewise those after them."""
    numeric = [at for at, cell in enumerate(cells) if _is_number(cell) or cell == "-"]
    before, after = cells[: numeric[0]], cells[numeric[-1] + 1 :]
    middle = cells[numeric[0] : numeric[-1] + 1]
    return [" ".join(before)] * bool(before) + middle + [" ".join(after)] * bool(after)
