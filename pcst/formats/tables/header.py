"""Find where a table's rows begin, below any title, and whether a header names its columns."""

import re
from collections import Counter
from dataclasses import dataclass

import pyarrow as pa

from pcst.formats.hints import Hints
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Cells
from pcst.formats.tables.numerals import looks_numeric
from pcst.model.errors import InputError
from pcst.model.questions import Choice

_SAMPLE_ROWS = 200
_TITLE_ROWS = 20
_SENTENCE = re.compile(r"\b(the|of|by|for|with|and|in|on|at|is|are|my|our|this)\b|:", re.IGNORECASE)


@dataclass(frozen=True)
class Frame:
    header: list[str] | None
    first_row: int
    titles: int  # rows skipped above
    header_line: int | None = None
    counted: bool = False  # the first row counts the nodes and edges


def find_frame(cells: Cells, hints: Hints) -> Frame:
    sample = _Sample(cells)
    if _starts_with_counts(cells, sample.rows, hints.edges_as):
        return Frame(None, 1, 0, counted=True)
    lead = range(min(_TITLE_ROWS, len(sample.rows)))
    named = next((row for row in lead if sample.is_named(row)), None)
    start = next((row for row in lead if sample.is_data(row)), 0)
    header = None
    # A word about one table's first row does not undo the plain header of another.
    if hints.header is False and (named is None or not sample.numeric):
        start = next((row for row in lead if sample.is_data(row) or sample.is_full(row)), 0)
    elif named is not None and sum(map(sample.is_data, range(named))) < 3:
        header = named
    elif sample.numbers_columns(0):
        header = 0
    elif start and (sample.is_full(start - 1) or _heads_a_vector(cells, sample.rows, start - 1)):
        header = start - 1
    elif commented := _commented_header(cells, start, sample.width):
        return commented
    elif hints.header:
        header = start
    if header is None:
        return Frame(None, start, start)
    names = sample.rows[header]
    if _lacks_row_names(cells, sample.rows, header):
        names = ["", *names]
    return Frame(names, header + 1, header, int(cells.lines[header]))


def _starts_with_counts(cells: Cells, rows: list[list[str]], edges_as: str | None) -> bool:
    """Whether the first row is `nodes edges`, as in many a textbook's and contest's files."""
    first, rest = rows[0], len(cells) - 1
    whole = all(re.fullmatch("[0-9]{1,12}", cell) for cell in first)
    if edges_as == "list" or len(first) not in (2, 3) or not whole or not rest:
        return False
    nodes, *others = map(int, first)
    narrower = all(len(row) > len(first) for row in rows[1:])
    if narrower and (rest in others or rest / 2 in others or edges_as == "counted-list"):
        return True
    if narrower:
        warning = f"but it announces {others[-1]:,} edges, and {rest:,} rows follow" * (rest > 1)
    elif rest in others and rest > 1:
        ends = pa.concat_arrays([cells.column(0, 1), cells.column(1, 1)]).unique().to_pylist()
        last = max(int(end) if re.fullmatch("[0-9]{1,12}", end) else -2 for end in ends)
        warning = "or be an edge" * (len(ends) == nodes or 0 < last <= nodes)
    else:
        warning = ""
    if warning and edges_as != "counted-list":
        choices = [
            Choice("it holds the counts", {"edges_as": "counted-list"}),
            Choice("it is an edge", {"edges_as": "list"}),
        ]
        text = f"the first row may count the nodes and edges, {warning}"
        raise InputError.asking(text, choices, cells.name, int(cells.lines[0]))
    return bool(warning)


def _heads_a_vector(cells: Cells, rows: list[list[str]], row: int) -> bool:
    """R writes one column as its name alone, over rows of a name and a value."""
    if len(rows[row]) != 1 or cells.lines[row + 1] != cells.lines[row] + 1:
        return False
    plain = " " not in rows[row][0] and looks_numeric(rows[row + 1][-1])
    return (cells.quoted or plain) and _lacks_row_names(cells, rows, row)


def _lacks_row_names(cells: Cells, rows: list[list[str]], header: int) -> bool:
    """R's `write.table` leaves the column of row names out of the header."""
    body, width = rows[header + 1 :], len(rows[header])
    if not body or not cells.separator or cells.widths[header] > width:
        return False
    if (cells.widths[header + 1 :] != width + 1).any() or all(len(row) <= width for row in body):
        return False
    names = [row[0] for row in body]
    if len(set(names)) < len(names):
        return False
    if names == [str(row + 1) for row in range(len(names))] and cells.separator != ",":
        return True
    if cells.separator == "," and not cells.quoted:  # decimal commas make a row longer too
        return not all(row[-1].isdigit() and row[-2].lstrip("-").isdigit() for row in body)
    return cells.quoted or cells.separator != " " or not all(map(looks_numeric, names))


def _commented_header(cells: Cells, start: int, width: int) -> Frame | None:
    """A comment with as many cells as the rows, such as `# label score`."""
    for line, names in reversed(cells.comments.items()):
        names = trimmed(names)
        if line > cells.lines[start] or len(names) != width or any(map(looks_numeric, names)):
            continue
        known = sum(map(column_names.is_known, names))
        # Between spaces, any sentence has cells.
        words = cells.separator == " " and (
            line + 1 < cells.lines[start] or _SENTENCE.search(" ".join(names))
        )
        if 2 * known >= width or (width > 1 and not words):
            return Frame(names, start, start, line)
    return None


def trimmed(row: list[str]) -> list[str]:
    while row and not row[-1]:
        row = row[:-1]
    return row


class _Sample:
    """The first rows, and what the later of them say about a row of data."""

    def __init__(self, cells: Cells) -> None:
        self.rows = [trimmed(cells.row(row)) for row in range(min(len(cells), _SAMPLE_ROWS))]
        self.spaced = cells.separator == " "
        body = self.rows[min(_TITLE_ROWS, len(self.rows) // 2) :]
        widths = Counter(map(len, body))
        self.width = max(widths, key=lambda width: (widths[width], width))
        self.margin = min(next(i for i, cell in enumerate(row) if cell) for row in body)
        self.numeric = []
        for column in range(self.width):
            filled = [row[column] for row in body if column < len(row) and row[column]]
            if 2 * sum(map(looks_numeric, filled)) > len(filled):
                self.numeric.append(column)

    def _ids(self, row: list[str]) -> set[str]:
        return set(row[self.margin : self.margin + 2]) - {""}

    def _recurs(self, row: int) -> bool:
        """Whether the row starts with a name that later rows use too, as a node's would."""
        cells = self.rows[row]
        later = (other for other in self.rows[row + 1 :] if other != cells)
        names = {name for name in self._ids(cells) if not looks_numeric(name)}
        return any(names & self._ids(other) for other in later)

    def _has_numbers(self, row: int) -> bool:
        cells = self.rows[row]
        found = [cells[i] for i in self.numeric if i < len(cells) and cells[i]]
        return bool(found) and all(map(looks_numeric, found))

    def is_full(self, row: int) -> bool:
        cells = self.rows[row]
        filled = sum(map(bool, cells))
        if not self.margin and len(cells) == self.width and not cells[0]:
            filled += 1  # row names have no title
        return filled >= max(min(2, self.width - self.margin), self.width - self.margin - 1)

    def numbers_columns(self, row: int) -> bool:
        """Whether the row is `0,1,2`, or stands over an index, as pandas heads bare columns."""
        cells, below = self.rows[row], self.rows[row + 1 : row + 2]
        if not below or len(cells) != self.width:
            return False
        indexed = [later[0] for later in self.rows[row + 1 : row + 4]] == ["0", "1", "2"]
        if indexed and not cells[0]:
            return True
        count = [str(column) for column in range(len(cells))]
        if len(cells) > 1 and cells[1:] == count[:-1]:
            titled = len(cells[0]) > 1 and column_names.is_known(cells[0]) and not self._recurs(row)
            return titled or (not cells[0] and bool(below[0][0]))
        return cells == count and len(cells) > 1 and 0 not in self.numeric

    def is_named(self, row: int) -> bool:
        cells = self.rows[row]
        known = [name for name in cells if column_names.is_known(name)]
        if not self.is_full(row) or (self.spaced and len(cells) > self.width + 1):
            return False
        if len(known) < min(2, self.width - self.margin) or self._has_numbers(row):
            return False
        if self.spaced and 2 * len(known) <= len(cells) and not column_names.find_ends(cells):
            return False  # a sentence
        letters = max(map(len, known)) == 1  # u and v may well be nodes
        if self.numeric and len(cells) > self.numeric[0]:
            return not (letters and self._recurs(row))
        return not letters and not self._recurs(row)

    def is_data(self, row: int) -> bool:
        cells = self.rows[row]
        if self.spaced and len(cells) > self.width and not self._has_numbers(row):
            return False
        if len(cells) - self.margin < min(2, self.width - self.margin):
            return self._recurs(row)
        if self._has_numbers(row) or not self.numeric:
            return True
        return self._recurs(row) or (self.is_full(row) and any(map(looks_numeric, cells)))
