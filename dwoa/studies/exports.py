"""A comparison as LaTeX, and as the sheets of a workbook."""

import pandas as pd

from dwoa.studies import tables
from dwoa.studies.results import Selection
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
    }
)
_ROWS_ON_A_PAGE = 40


def run_table(selection: Selection) -> pd.DataFrame:
    """Every run. Its first five columns are those that an import needs."""
    columns = ["instance", "algorithm", "seed", "makespan", "time", "lower_bound", "gap", "error"]
    return selection.runs[columns].sort_values(columns[:3])


def sheets(selection: Selection) -> dict[str, pd.DataFrame]:
    frames = {"Overview": tables.overview(selection).frame}
    for name, measure in tables.MEASURES.items():
        frames[f"{name} by size"] = tables.by_size(selection, measure).frame
        frames[f"{name} by instance"] = tables.by_instance(selection, measure).frame
    if not (missing := tables.missing_runs(selection)).empty:
        frames[tables.MISSING] = missing
    return frames


def latex(table: Table, caption: str) -> str:
    """The best figures are bold, and those that lack a run have a dagger."""
    figures = [
        [_figure(*cell) for cell in zip(values, table.decimals, best, incomplete, strict=True)]
        for values, best, incomplete in zip(
            table.values.to_numpy(), table.best.to_numpy(), table.incomplete.to_numpy(), strict=True
        )
    ]
    # A note that is the same in every row takes less room in the caption.
    constant = [name for name, column in table.notes.items() if column.nunique() == 1]
    notes = table.notes.drop(columns=constant)
    caption += "".join(f" {name}: {_plain(table.notes[name].iloc[0])}." for name in constant)
    caption = _text(caption) + " The best figures are bold." * bool(table.best.any(axis=None))
    caption += r" $^\dagger$Runs are missing." * bool(table.incomplete.any(axis=None))

    head = _line([_text(name) for name in (*table.labels, *table.values, *notes)])
    body = [
        _line([*map(_text, before), *middle, *map(_text, after)])
        for before, middle, after in zip(
            table.labels.to_numpy(object), figures, notes.to_numpy(object), strict=True
        )
    ]
    columns = "".join(
        "r" if pd.api.types.is_numeric_dtype(kind) else "l"
        for kind in (*table.labels.dtypes, *table.values.dtypes, *notes.dtypes)
    )
    if len(body) > _ROWS_ON_A_PAGE:
        lines = [r"% \usepackage{booktabs,longtable}", rf"\begin{{longtable}}{{{columns}}}"]
        lines += [rf"\caption{{{caption}}} \\", r"\toprule", head, r"\midrule", r"\endfirsthead"]
        lines += [r"\toprule", head, r"\midrule", r"\endhead"]
        lines += [*body, r"\bottomrule", r"\end{longtable}"]
    else:
        lines = [r"% \usepackage{booktabs}", r"\begin{table}", r"\centering"]
        lines += [rf"\caption{{{caption}}}", rf"\begin{{tabular}}{{{columns}}}", r"\toprule", head]
        lines += [r"\midrule", *body, r"\bottomrule", r"\end{tabular}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def _figure(value: float, decimals: int, best: bool, incomplete: bool) -> str:
    shown = _text(tables.shown(value, decimals)) or "--"
    return (rf"\textbf{{{shown}}}" if best else shown) + r"$^\dagger$" * bool(incomplete)


def _plain(cell: object) -> str:
    if pd.isna(cell):
        return ""
    return f"{cell:.12g}" if isinstance(cell, float) else " ".join(str(cell).split())


def _text(cell: object) -> str:
    return _plain(cell).translate(_LATEX)


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
