"""Find where a table's rows begin, below any title, and whether a header names its columns."""

from collections import Counter
from dataclasses import dataclass

from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Cells
from pcst.formats.text.numerals import looks_numeric

_SAMPLE_ROWS = 200
_TITLE_ROWS = 20


@dataclass(frozen=True)
class Frame:
    header: list[str] | None
    first_row: int
    titles: int  # rows skipped above
    header_line: int | None = None


def find_frame(cells: Cells, has_header: bool | None) -> Frame:
    """`has_header` is the user's word, if there is one."""
    sample = _Sample(cells)
    lead = range(min(_TITLE_ROWS, len(sample.rows)))
    named = next((row for row in lead if sample.is_named(row)), None)
    start = next((row for row in lead if sample.is_data(row)), 0)
    header = None
    if has_header is False:
        start = next((row for row in lead if sample.is_data(row) or sample.is_full(row)), 0)
    elif named is not None and sum(map(sample.is_data, range(named))) < 3:
        header = named
    elif start and sample.is_full(start - 1):
        header = start - 1
    elif commented := _commented_header(cells, start, sample.width):
        return commented
    elif has_header:
        header = start
    if header is None:
        return Frame(None, start, start)
    return Frame(sample.rows[header], header + 1, header, int(cells.lines[header]))


def _commented_header(cells: Cells, start: int, width: int) -> Frame | None:
    """A header such as `# label score`."""
    for line, names in reversed(cells.comments.items()):
        names = _trimmed(names)
        known = sum(map(column_names.is_known, names))
        fits = line < cells.lines[start] and len(names) == width
        if fits and 2 * known >= width and not any(map(looks_numeric, names)):
            return Frame(names, start, start, line)
    return None


def _trimmed(row: list[str]) -> list[str]:
    while row and not row[-1]:
        row = row[:-1]
    return row


class _Sample:
    """The first rows, and what the later of them say about a row of data."""

    def __init__(self, cells: Cells) -> None:
        self.rows = [_trimmed(cells.row(row)) for row in range(min(len(cells), _SAMPLE_ROWS))]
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
        filled = sum(map(bool, self.rows[row]))
        return filled >= max(min(2, self.width - self.margin), self.width - self.margin - 1)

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
