"""Columns of numbers as people write them: decimal commas, thousands marks, blanks."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats.simple_edges import Fail
from pcst.formats.tables.cells import (
    Numbers,
    Strings,
    as_numpy,
    is_filled,
    strings,
    strings_between,
    take,
    text_offsets,
    written,
)
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Flags, Floats
from pcst.model.instance import LARGEST_NUMBER
from pcst.model.questions import Choice

BLANKS = ("NA", "N/A", "n/a", "#N/A", "NULL", "null", "None", "-")
_NUMERIC = re.compile(r"[-+−]?([.,]?\d[\d.,' ]*([e][-+]?\d+)?|nan|inf|infinity)", re.IGNORECASE)
_PLAIN = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_EITHER = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"  # 1,234 or 1.234
# The numbers that can be read with each decimal mark.
_WITH_MARK = {
    mark: rf"^[-+]?((\d+|[1-9]\d{{0,2}}([{other} ']\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
    r"([eE][-+]?\d+)?$"
    for mark, other in (".,", ",.")
}


def looks_numeric(cell: str) -> bool:
    return cell in BLANKS or _NUMERIC.fullmatch(cell) is not None


def plain_value(cell: str) -> float | None:
    """A sample cell's rough value, for telling what kind of column it is in."""
    try:
        return float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None


def among(rows: Numbers, fail: Fail) -> Fail:
    """`fail` for a part of a column, which has these rows."""
    return lambda cause, row, *choices: fail(cause, int(rows[row]), *choices)


def without_zero_decimals(cells: Strings) -> Strings:
    """Ids that went through a column of floats, as `7.0` and `7.000e+00`, as whole numbers."""
    filled = [cell for cell in cells[:20].to_pylist() if cell and cell not in BLANKS]
    if not filled or not all(re.fullmatch(r"-?\d+\.(0|\d+e\+\d+)", cell) for cell in filled):
        return cells
    values = _cast(cells, None)
    if values is None or not (np.abs(values) < 2**53).all() or (values % 1).any():
        return pc.replace_substring_regex(cells, r"\.0$", "")
    return written(values.astype(np.int64))


def is_plain(cells: Strings) -> Flags:
    """Which cells are numbers as programs write them."""
    return _matches(cells, _PLAIN)


def shown_mark(cells: Strings) -> str | None:
    """The decimal mark, if some of these cells show it beyond doubt and none shows the other."""
    point, comma = (_matches(cells, _WITH_MARK[mark]) for mark in ".,")
    shown = [mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()]
    return shown[0] if len(shown) == 1 else None


def parse_numbers(cells: Strings, fail: Fail, stated: str | None, likely: str | None) -> Floats:
    """The cells' values, NaN where blank.

    A cell such as `1,234` is read with the `stated` decimal mark, else with the one that its column
    shows, else with the `likely` one. Failing all three, only a point is taken on trust.
    """
    filled = np.flatnonzero(is_filled(cells))
    present = cells if len(filled) == len(cells) else take(cells, filled)
    parsed = _cast(present, stated or likely)
    if parsed is None:
        filled = filled[~as_numpy(pc.is_in(present, strings(BLANKS)))]
        present = take(cells, filled)
        parsed = _cast(present, stated or likely)
    if parsed is None:
        parsed = _parse_marked(present, among(filled, fail), stated, likely)
    if len(parsed) and not np.abs(parsed).max() <= LARGEST_NUMBER:
        row = filled[np.argmin(np.abs(parsed) <= LARGEST_NUMBER)]
        fail(_complaint(cells[row].as_py()), row)
    if len(filled) == len(cells):
        return parsed
    values = np.full(len(cells), np.nan)
    values[filled] = parsed
    return values


def refuse_doubtful_points(cells: Strings, fail: Fail) -> None:
    """Where commas are the custom, `1.234` needs another number to show what its point means."""
    doubtful = _matches(cells, _EITHER) & as_numpy(pc.match_substring(cells, "."))
    if doubtful.any() and not shown_mark(cells):
        _refuse(cells, doubtful, fail)


def _refuse(cells: Strings, doubtful: Flags, fail: Fail) -> None:
    for row in np.flatnonzero(doubtful)[:1].tolist():
        cell = cells[row].as_py()
        readings = {
            mark: cell.replace(other, "").replace(mark, ".") for mark, other in (".,", ",.")
        }
        choices = (Choice(f"it is {value}", {"decimal": mark}) for mark, value in readings.items())
        fail(f"{quoted(cell)} may have decimals or thousands", row, *choices)


def _cast(cells: Strings, mark: str | None) -> Floats | None:
    """The quick way, for numbers without thousands marks."""
    if mark == "," and len(cells):
        swapped = cells.buffers()[2].to_pybytes().translate(bytes.maketrans(b",.", b".,"))
        cells = strings_between(text_offsets(cells), swapped)
    try:
        cells.slice(0, 100).cast(pa.float64())  # a failure is slow, so meet it early
        return as_numpy(cells.cast(pa.float64()))
    except pa.ArrowInvalid:
        return None


def _matches(cells: Strings, pattern: str) -> Flags:
    return as_numpy(pc.match_substring_regex(cells, pattern))


def _parse_marked(given: Strings, fail: Fail, stated: str | None, likely: str | None) -> Floats:
    cells = pc.replace_substring(pc.replace_substring(given, "−", "-"), "’", "'")
    readable = {mark: _matches(cells, _WITH_MARK[mark]) for mark in stated or ".,"}
    sound = np.logical_or.reduce(list(readable.values()))
    if not sound.all():
        row = int(np.argmin(sound))
        fail(_complaint(given[row].as_py()), row)
    marks = [mark for mark in readable if readable[mark].all()]
    mark = marks[0] if len(marks) == 1 else likely if marks else None
    if mark is None:
        doubtful = _matches(cells, _EITHER)
        if marks:
            doubtful = doubtful & as_numpy(pc.match_substring(cells, ","))
        _refuse(cells, doubtful, fail)
    values = np.empty(len(cells))
    with_comma = np.full(len(cells), mark == ",") if mark else ~readable["."]
    for rows, thousands in ((np.flatnonzero(with_comma), "."), (np.flatnonzero(~with_comma), ",")):
        part = take(cells, rows)
        for sign in (thousands, " ", "'"):
            part = pc.replace_substring(part, sign, "")
        values[rows] = as_numpy(pc.replace_substring(part, ",", ".").cast(pa.float64()))
    return values


def _complaint(cell: str) -> str:
    if re.fullmatch(_PLAIN, cell, re.ASCII) and abs(float(cell)) > LARGEST_NUMBER:
        return f"{quoted(cell)} is too large; the limit is {LARGEST_NUMBER:g}"
    special = cell.lower().lstrip("+-") in ("nan", "inf", "infinity")
    return f"{quoted(cell)} is not a {'finite ' if special else ''}number"
