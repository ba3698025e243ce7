"""Rows as CSV, as LaTeX, and as tables for people."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from typing import Any, TypeVar, get_args

from pcst.batch.rows import Row, Summary
from pcst.formats.text.writing import csv_text, plain_cell
from pcst.model.words import duration, percent, precise

_Cell = TypeVar("_Cell", str, float, None)
COLUMNS = [each.name for each in fields(Row)]
Shown = dict[str, list[str]]  # by column
TEXT_COLUMNS = ("Set", "Instance", "Algorithm", "Status", "Gap to", "Guarantee", "Message")
_BOUND_NAMES = {"optimum": "optimum", "bound": "best bound", "": ""}
_LATEX = {sign: "\\" + sign for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "×": r"$\times$",
    "−": "$-$",
    "λ": r"$\lambda$",
}


def rows_csv(rows: Iterable[Row], header: bool = True) -> str:
    """One line a row."""
    cells = ([_one_line(cell) for cell in astuple(row)] for row in rows)
    return csv_text([COLUMNS, *cells] if header else cells)


def _one_line(cell: _Cell) -> _Cell:
    return " ".join(cell.splitlines()) if isinstance(cell, str) else cell


def parse_row(line: str) -> Row:
    """The inverse of `rows_csv` for one line. Raises `ValueError`."""
    values: dict[str, Any] = {}
    for each, cell in zip(fields(Row), next(csv.reader([line])), strict=True):
        kind: Any = (get_args(each.type) or (each.type,))[0]
        values[each.name] = plain_cell(cell) if kind is str else kind(cell) if cell else None
    return Row(**values)


def summaries_csv(summaries: Iterable[Summary]) -> str:
    return csv_text([[each.name for each in fields(Summary)], *map(astuple, summaries)])


def shown_rows(rows: Sequence[Row]) -> Shown:
    """The columns that say something about these rows, formatted."""
    several = len({(row.set, row.instance) for row in rows}) > 1
    columns = {
        "Set": [row.set for row in rows] if len({row.set for row in rows}) > 1 else [],
        "Instance": [row.instance * several for row in rows],
        "Algorithm": [row.algorithm for row in rows],
        "Status": [row.status.replace("_", " ") for row in rows],
        "Objective": [_amount(row.objective) for row in rows],
        "Edge cost": [_amount(row.edge_cost) for row in rows],
        "Node cost": [_amount(row.node_cost) for row in rows],
        "Lost prizes": [_amount(row.lost_prizes) for row in rows],
        "Gap": [_share(row.gap) for row in rows],
        "Gap to": [_measure(row) for row in rows],
        "Nodes": [_amount(row.tree_nodes) for row in rows],
        "Pixels": [_amount(row.pixels) for row in rows],
        "Time": [_time(row.seconds) for row in rows],
        "Own bound": [_amount(row.bound) for row in rows],
        "Guarantee": [row.guarantee * (not several) for row in rows],
        "Message": [row.message * (row.objective is None) for row in rows],
    }
    return {title: cells for title, cells in columns.items() if any(cells)}


def shown_summaries(summaries: Sequence[Summary]) -> Shown:
    columns = {
        "Set": [each.set for each in summaries],
        "Algorithm": [each.algorithm for each in summaries],
        "Answered": [f"{each.answered:,} of {each.instances:,}" for each in summaries],
        "Proven optimal": [_amount(each.proven) for each in summaries],
        "Mean gap": [_share(each.mean_gap) for each in summaries],
        "Worst gap": [_share(each.worst_gap) for each in summaries],
        "Gap to": [_BOUND_NAMES[each.gap_to] for each in summaries],
        "Time (geometric mean)": [_time(each.seconds) for each in summaries],
    }
    return {title: cells for title, cells in columns.items() if any(cells)}


def _amount(value: float | None) -> str:
    return "" if value is None else precise(value)


def _share(value: float | None) -> str:
    return "" if value is None else percent(value)


def _measure(row: Row) -> str:
    """The bound that the row's gap refers to, which another run may have proven."""
    return f"{_BOUND_NAMES[row.gap_to]} {_amount(row.best_bound)}".strip()


def _time(seconds: float | None) -> str:
    return "" if seconds is None else duration(seconds)


def latex(table: Shown) -> str:
    """A `tabular` that needs no package."""
    escapes = str.maketrans(_LATEX)
    lines = [
        " & ".join(_one_line(cell).translate(escapes) for cell in cells) + r" \\"
        for cells in (table, *zip(*table.values(), strict=True))
    ]
    alignment = "".join("l" if title in TEXT_COLUMNS else "r" for title in table)
    body = [r"\hline", lines[0], r"\hline", *lines[1:], r"\hline"]
    return "\n".join([rf"\begin{{tabular}}{{{alignment}}}", *body, r"\end{tabular}", ""])


def aligned(table: Shown) -> str:
    """Plain text in columns."""
    padded = []
    for title, cells in table.items():
        width = max(map(len, [title, *cells]))
        pad = str.ljust if title in TEXT_COLUMNS else str.rjust
        padded.append([pad(cell, width) for cell in (title, *cells)])
    return "\n".join("  ".join(line).rstrip() for line in zip(*padded, strict=True))
