"""A table of a comparison as LaTeX."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from dwoa.studies import tables
from dwoa.studies.tables import Table

_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",  # these two would be read as options of the line break before them
        "*": "{*}",
        "×": r"$\times$",
        "…": r"\dots{}",
    }
)
_ROWS_ON_A_PAGE = 40
_LETTERS_IN_A_LINE = 60  # of LaTeX's default article; a wider table is shrunk to fit
_MOST_LETTERS = 130  # a wider one would be shrunk beyond reading
_SHRINK_TO_FIT = [
    r"\setlength{\tabcolsep}{3pt}",
    r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
]


def latex(table: Table, caption: str) -> str:
    """The best figures are bold, and those that lack a run have a dagger.

    A table that no page could hold comes in parts, each with the rows' labels.
    """
    # A note that is the same in every row takes less room in the caption.
    constant = [name for name, column in table.notes.items() if column.nunique() == 1]
    notes = table.notes.drop(columns=constant)
    caption += "".join(f" {name}: {_plain(table.notes[name].iloc[0])}." for name in constant)
    caption = _text(caption) + " The best figures are bold." * bool(table.best.any(axis=None))
    caption += r" $^\dagger$Runs are missing." * bool(table.incomplete.any(axis=None))

    labels, rest = _text_columns(table.labels), [*_figure_columns(table), *_text_columns(notes)]
    parts = [
        (labels + columns, slice(top, top + _ROWS_ON_A_PAGE))
        for columns in _side_by_side(rest, _MOST_LETTERS - _letters(labels))
        for top in range(0, len(table.values), _ROWS_ON_A_PAGE)
    ]
    wide = any(_letters(columns) > _LETTERS_IN_A_LINE for columns, _ in parts)
    lines = [rf"% \usepackage{{booktabs{',graphicx' * wide}}}"]
    for number, (columns, rows) in enumerate(parts, 1):
        title = caption + f" Part {number} of {len(parts)}." * (len(parts) > 1)
        lines += [r"\begin{table}[htbp]", r"\centering", rf"\caption{{{title}}}"]
        tabular = _tabular(columns, rows)
        lines += [*_SHRINK_TO_FIT, tabular + "}"] if wide else [tabular]
        lines.append(r"\end{table}")
    return "\n".join(lines) + "\n"


class _Column(NamedTuple):
    heading: str
    cells: list[str]
    side: str
    letters: int  # how wide it is, with its margins


def _column(heading: object, plain: list[str], cells: list[str], side: str) -> _Column:
    return _Column(_text(heading), cells, side, max(map(len, [_plain(heading), *plain])) + 2)


def _text_columns(frame: pd.DataFrame) -> list[_Column]:
    columns = []
    for name, cells in frame.items():
        plain = list(map(_plain, cells.to_numpy(object)))
        side = "r" if pd.api.types.is_numeric_dtype(cells) else "l"
        columns.append(_column(name, plain, list(map(_text, plain)), side))
    return columns


def _figure_columns(table: Table) -> list[_Column]:
    columns = []
    for (name, values), decimals in zip(table.values.items(), table.decimals, strict=True):
        plain = [tables.shown(value, decimals) for value in values]
        cells = list(map(_figure, plain, table.best[name], table.incomplete[name]))
        columns.append(_column(name, plain, cells, "r"))
    return columns


def _letters(columns: list[_Column]) -> int:
    return sum(column.letters for column in columns)


def _side_by_side(columns: list[_Column], room: int) -> list[list[_Column]]:
    groups = [columns[:1]]
    for column in columns[1:]:
        if _letters([*groups[-1], column]) > room:
            groups.append([])
        groups[-1].append(column)
    return groups


def _tabular(columns: list[_Column], rows: slice) -> str:
    body = map(_line, zip(*(column.cells[rows] for column in columns), strict=True))
    lines = [rf"\begin{{tabular}}{{{''.join(column.side for column in columns)}}}", r"\toprule"]
    lines += [_line(column.heading for column in columns), r"\midrule", *body]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _figure(plain: str, best: bool, incomplete: bool) -> str:
    shown = _text(plain) or "--"
    return (rf"\textbf{{{shown}}}" if best else shown) + r"$^\dagger$" * bool(incomplete)


def _plain(cell: object) -> str:
    if pd.isna(cell):
        return ""
    return f"{cell:.12g}" if isinstance(cell, float) else " ".join(str(cell).split())


def _text(cell: object) -> str:
    return _plain(cell).translate(_LATEX)


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
