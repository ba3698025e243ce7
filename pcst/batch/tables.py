"""Rows as CSV, as LaTeX, and as tables for people."""

import csv
import json
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any, TypeVar, get_args

from pcst.batch.rows import Row, Summary, gap_between, mean, ratio_in_words
from pcst.formats.text.writing import csv_text, plain_cell
from pcst.model.words import duration, percent, precise

_Cell = TypeVar("_Cell", str, float, None)
COLUMNS = [each.name.rstrip("_") for each in fields(Row)]
FIRST_COLUMNS = COLUMNS.index("version") + 1  # those that every release has written
Shown = dict[str, list[str]]  # by column
TEXT_COLUMNS = ("Set", "Instance", "Algorithm", "Status", "Ratio", "Gap to", "Guarantee", "Message")
VARIED = {"groups": "Groups", "subgraph": "Subgraph nodes", "lambda_": "λ"}  # by field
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
    records = (vars(row) | {"stats": json.dumps(row.stats) if row.stats else ""} for row in rows)
    cells = (list(map(_one_line, record.values())) for record in records)
    return csv_text([COLUMNS, *cells] if header else cells)


def as_record(each: Row | Summary) -> dict[str, Any]:
    """By the names that CSV and JSON use."""
    return {name.rstrip("_"): value for name, value in vars(each).items()}


def _one_line(cell: _Cell) -> _Cell:
    return " ".join(cell.splitlines()) if isinstance(cell, str) else cell


def parse_row(line: str, columns: int = len(COLUMNS)) -> Row:
    """The inverse of `rows_csv` for one line with the first `columns`. Raises `ValueError`."""
    values: dict[str, Any] = {}
    for each, cell in zip(fields(Row)[:columns], next(csv.reader([line])), strict=True):
        kind: Any = (get_args(each.type) or (each.type,))[0]
        if each.name == "stats":
            values["stats"] = json.loads(cell or "{}")
        else:
            values[each.name] = plain_cell(cell) if kind is str else kind(cell) if cell else None
    return Row(**values)


def summaries_csv(summaries: Iterable[Summary]) -> str:
    header = [each.name.rstrip("_") for each in fields(Summary)]
    return csv_text([header, *(list(vars(each).values()) for each in summaries)])


def shown_rows(rows: Sequence[Row]) -> Shown:
    """The columns that say something about these rows, formatted."""
    several = len({(row.set, row.instance) for row in rows}) > 1
    columns = {
        "Set": [row.set for row in rows] if len({row.set for row in rows}) > 1 else [],
        "Instance": [row.instance * several for row in rows],
        **_varied(rows),
        "Algorithm": [row.algorithm for row in rows],
        "Status": [row.status.replace("_", " ") for row in rows],
        "Ratio": [_ratio(row.ratio, row.gap_to) for row in rows],
        "F1": [_score(row.f1) for row in rows],
        "Objective": [_amount(row.objective) for row in rows],
        "Edge cost": [_amount(row.edge_cost) for row in rows],
        "Node cost": [_amount(row.node_cost) for row in rows],
        "Lost prizes": [_amount(row.lost_prizes) for row in rows],
        "Gap": [_share(row.gap) for row in rows],
        "Gap to": [_measure(row) for row in rows],
        "Nodes": [_amount(row.tree_nodes if row.pixels is None else None) for row in rows],
        "Pixels": [_amount(row.pixels) for row in rows],
        "Time": [_time(row.seconds) for row in rows],
        "Peak MB": [_megabytes(row.peak_mb) for row in rows],
        "Own bound": [_amount(row.bound) for row in rows],
        "Guarantee": [row.guarantee * (not several) for row in rows],
        "Message": [row.message * (row.objective is None) for row in rows],
    }
    return _filled(columns)


def shown_summaries(summaries: Sequence[Summary]) -> Shown:
    columns = {
        "Set": [each.set for each in summaries],
        **_varied(summaries),
        "Algorithm": [each.algorithm for each in summaries],
        "Answered": [f"{each.answered:,} of {each.instances:,}" for each in summaries],
        "Proven optimal": [_amount(each.proven) for each in summaries],
        "Mean ratio": [_ratio(each.mean_ratio, each.gap_to) for each in summaries],
        "Worst ratio": [_ratio(each.worst_ratio, each.gap_to) for each in summaries],
        "Mean F1": [_score(each.mean_f1) for each in summaries],
        "Mean weight": [_amount(each.groups and each.mean_objective) for each in summaries],
        "Mean gap": [_share(each.mean_gap) for each in summaries],
        "Worst gap": [_share(each.worst_gap) for each in summaries],
        "Gap to": [_BOUND_NAMES[each.gap_to] for each in summaries],
        "Time (geometric mean)": [_time(each.seconds) for each in summaries],
        "Mean peak MB": [_megabytes(each.mean_peak_mb) for each in summaries],
    }
    return _filled(columns)


def shown_phases(rows: Sequence[Row]) -> Shown:
    """Leitner et al.'s Table 3: by set, the means of what branch-and-bound did before branching."""
    groups: dict[tuple[str, str], list[dict[str, float | None]]] = {}
    for row in rows:
        if "preprocessing_seconds" in row.stats:
            groups.setdefault((row.set, row.algorithm), []).append(_phases(row))
    columns = {"Set": [name for name, _ in groups], "Algorithm": [name for _, name in groups]}
    for figures in groups.values():
        for title in figures[0]:
            write = _time if title.endswith("time") else _share
            columns.setdefault(title, []).append(write(mean(each[title] for each in figures)))
    return _filled(columns)


def _phases(row: Row) -> dict[str, float | None]:
    stats, best = row.stats, row.objective

    def share(part: str, whole: str) -> float | None:
        return stats[part] / stats[whole] if part in stats and stats.get(whole) else None

    def gap(name: str) -> float | None:
        return gap_between(stats[name], best) if name in stats and best is not None else None

    return {
        "Nodes left": stats.get("preprocessing_nodes_left"),
        "Arcs left": stats.get("preprocessing_arcs_left"),
        "Preprocessing time": stats.get("preprocessing_seconds"),
        "Primal gap": gap("heuristic_objective"),
        "Heuristic time": stats.get("heuristic_seconds"),
        "Roots evaluated": share("roots_evaluated", "roots"),
        "Roots open": share("roots_open", "roots"),
        "Nodes at a root": stats.get("root_nodes_left"),
        "Arcs at a root": stats.get("root_arcs_left"),
        "Dual gap": gap("root_dual_objective"),
        "Root time": stats.get("root_seconds"),
        "Branching time": stats.get("branching_seconds"),
        "Total time": row.seconds,
    }


def _filled(columns: Shown) -> Shown:
    return {title: cells for title, cells in columns.items() if any(cells)}


def _varied(records: Sequence[Row] | Sequence[Summary]) -> Shown:
    columns = {
        title: [_amount(getattr(each, name)) for each in records] for name, title in VARIED.items()
    }
    return {title: cells for title, cells in columns.items() if len(set(cells)) > 1}


def _ratio(ratio: float | None, gap_to: str) -> str:
    return "" if ratio is None else ratio_in_words(ratio, gap_to == "optimum")


def _score(value: float | None) -> str:
    return "" if value is None else f"{value:.3f}"


def _megabytes(value: float | None) -> str:
    return "" if value is None else f"{value:,.1f}"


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
