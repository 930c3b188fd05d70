"""The line that states a table's size, such as "20 5"."""

from dataclasses import dataclass

import numpy as np

from dwoa.model.errors import InputError
from dwoa.readers.tables.numeric_lines import NumericLines
from dwoa.readers.vocabulary import count_named, fold, mentions

MOST_ON_SIZE_LINE = 7  # Taillard's job shops have six


@dataclass
class Size:
    line: int
    after: int  # the first line that is not part of it
    first: int
    second: int
    jobs: int | None  # where words say which number it is
    more: int  # how many other numbers stand with them


def size_at(lines: NumericLines, at: int) -> Size | None:
    """ "20 5", perhaps with a seed and bounds, or "20" and "5" on two lines."""
    count = lines.counts[at]
    after = at + (2 if count == 1 else 1)
    if count > MOST_ON_SIZE_LINE and len(lines) > 1:
        return None
    if after > len(lines) or (count == 1 and lines.counts[at + 1] != 1):
        return None
    if lines.has_words[at] and lines.grid.origin.separator != " " and lines.has_header(at):
        return None  # a job under its headings
    numbers = np.concatenate([lines.numbers(line) for line in range(at, after)])
    if (numbers[:2] % 1 != 0).any() or (numbers[:2] < 1).any() or (numbers[:2] > 10**7).any():
        return None
    first, second = int(numbers[0]), int(numbers[1])
    texts = [lines.text(line) for line in range(at, after) if lines.opens_with_words(line)]
    stated = [[count_named(text, kind) for kind in ("job", "machine")] for text in texts]
    if not all({first, second} & set(counts) for counts in stated):
        return None
    if len(stated) == 2 and not all(map(any, zip(*stated, strict=True))):  # "Job 5", "Job 3"
        return None
    # A header such as "Job, 1, 2, 3" is no size, and nor is a best order of the jobs.
    if count > 1 and stated and stated[0] not in ([first, second], [second, first]):
        return None
    is_job_order = count > 3 and sorted(numbers) == list(range(1, count + 1))
    if lines.is_indented(at) or numbers[:3].tolist() == [1, 2, 3] or is_job_order:
        return None
    jobs = next((jobs for jobs, _ in stated if jobs in (first, second)), None)
    for word in [] if jobs else fold(" ".join(lines.captions(at)[-1:] + texts)).split():
        if mentions(word, "job") or mentions(word, "machine"):
            jobs = first if mentions(word, "job") else second
            break
    return Size(at, after, first, second, jobs, len(numbers) - 2)


def may_be_first_row(lines: NumericLines, size: Size, start: int) -> bool:
    """Whether the supposed size is as long as the rows below it, and so likelier one of them."""
    if lines.counts[size.line] != lines.counts[start] or size.jobs:
        return False
    if size.more:  # unless it has a seed or bounds
        bounds = lines.numbers(size.line)[2:].min() > 2 * lines.numbers(start).max()
        return not bounds and not lines.has_seed(size.line)
    tiny = max(size.first, size.second) < 4  # then times fit as a size all too easily
    return (tiny and lines.grid.origin.separator != " ") or lines.counts[start] == 1


def is_surely_size(lines: NumericLines, size: Size) -> bool:
    """Whether the line can be nothing but a size, although no table fits it."""
    ahead = lines.counts[size.after : size.after + 3]
    if not ahead.size or lines.has_header(size.after) or lines.has_header(size.line):
        return False
    if lines.has_blanks(size.line):
        return False
    widths = {factor * count for factor in (1, 2) for count in (size.first, size.second)}
    in_free_text = lines.grid.origin.separator == " "
    if size.more:
        wider = ahead.max() > 4 + size.more and (in_free_text or ahead.max() in widths)
        return lines.has_seed(size.line) or bool(size.more == 1 and wider)
    return ahead.max() > 2 and (in_free_text or bool(size.jobs) or ahead.max() in widths)


def misfit(lines: NumericLines, size: Size) -> InputError:
    ahead = lines.counts[size.after : size.after + max(size.first, size.second) + 1]
    usual = int(np.bincount(ahead[: max(min(size.first, size.second), 3)]).argmax())
    start = size.after + int((ahead == usual).argmax())
    end = lines.end_of_run(start)
    odd = size.after if start > size.after else end
    if odd < len(lines) and not lines.has_words[start] and (error := lines.stray_word(odd)):
        return error
    found = f"{end - start:,} rows of {usual:,} numbers follow"
    if odd < len(lines) and end - start < max(size.first, size.second):
        found += f", and {lines.span(odd, odd + 1)} has {lines.counts[odd]:,}"
    varied = " (Rows of many lengths suggest a job shop, which DWOA does not solve.)"
    return InputError(
        f"{lines.grid.place(lines.span(size.line, size.after))} states a table of {size.first:,} × "
        f"{size.second:,}, but {found}. Mend the size or the rows: every job needs one time on "
        f"every machine.{varied * (len(set(ahead.tolist())) > 2)}"
    )
