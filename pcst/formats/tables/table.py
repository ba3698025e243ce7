"""Tables of text, from CSV, TSV, space-separated files and workbooks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NoReturn

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from pcst.formats import limits
from pcst.formats.hints import NO_HINTS, Hints
from pcst.formats.simple_edges import Fail, examples
from pcst.formats.tables.cells import (
    SHEET_ERRORS,
    Cells,
    Numbers,
    Stored,
    Strings,
    as_numpy,
    is_filled,
    strings,
    take,
)
from pcst.formats.tables.column_names import is_known, plain_name
from pcst.formats.tables.header import Frame, find_frame
from pcst.formats.tables.numerals import (
    BLANKS,
    among,
    is_plain,
    looks_numeric,
    parse_numbers,
    refuse_doubtful_points,
    shown_mark,
)
from pcst.formats.text.decoding import quoted, regular, short_name
from pcst.model.arrays import Flags, Floats
from pcst.model.errors import InputError, WarningNote
from pcst.model.questions import Choice
from pcst.model.words import counted

_SAMPLE_ROWS = 200
YES = ("1", "1.0", "true", "t", "yes", "y", "x", "terminal", "root", "wahr", "vrai")
NO = ("", "0", "0.0", "false", "f", "no", "n", "na", "-", "falsch", "faux")


@dataclass(frozen=True)
class Table:
    """Columns of trimmed text, all of one length, and the file's line of each row."""

    name: str
    header: tuple[str, ...] | None
    columns: tuple[Strings, ...]
    lines: Numbers
    notes: tuple[str, ...] = ()
    decimal: str | None = None  # the decimal mark, where it is known
    semicolons: bool = False  # which go with decimal commas
    place: str = "line"  # what `lines` counts
    stored: Stored | None = None
    integers: frozenset[str] = frozenset()  # the columns that a DataFrame holds as whole numbers
    positional: bool = False  # the rows belong to the nodes of a graph file, in its order
    describe: Callable[[int], str] | None = None  # names a row better than its line does

    @classmethod
    def of_records(
        cls, name: str, records: Sequence[Mapping[str, str]], lines: Sequence[int], *first: str
    ) -> "Table":
        """A column for each of the keys `first`, then for each other key that occurs."""
        keys = dict.fromkeys((*first, *(key for record in records for key in record)))
        limits.check_count(len(keys), limits.COLUMNS, "attributes", name)
        limits.check_count(len(keys) * len(records), 10 * limits.SHEET_CELLS, "values", name)
        columns = (
            strings([regular(record[key]).strip() if key in record else "" for record in records])
            for key in keys
        )
        return cls(name, tuple(keys), tuple(columns), np.array(lines, np.int64), stored=Stored())

    @classmethod
    def of_columns(cls, name: str, columns: Mapping[str, Strings], place: str = "row") -> "Table":
        """Columns whose numbers a program wrote. Messages count the rows as `place`."""
        cells = tuple(columns.values())
        rows = np.arange(1, len(cells[0]) + 1)
        return cls(name, tuple(columns), cells, rows, place=place, stored=Stored())

    @classmethod
    def of_cells(cls, cells: Cells, titles: Sequence[str], first: int = 0) -> "Table":
        """The columns from `first` on, for a format that says what they are."""
        columns = tuple(cells.column(column) for column in range(first, first + len(titles)))
        return cls(cells.name, tuple(titles), columns, cells.lines)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def title(self) -> str:
        return short_name(self.name)

    @property
    def column_titles(self) -> list[str]:
        names = self.header or [""] * len(self.columns)
        return [name or f"column {column}" for column, name in enumerate(names, 1)]

    def fail(self, cause: str, row: int | None = None, *choices: Choice) -> NoReturn:
        if row is not None and self.place != "line":
            cause, row = f"{self.where(row)}: {cause}", None
        line = None if row is None else int(self.lines[row])
        raise InputError.asking(cause, choices, self.name, line)

    def where(self, row: int) -> str:
        line = int(self.lines[row])
        return self.describe(line) if self.describe else f"{self.place} {line}"

    def find(self, wanted: str | int) -> int | None:
        """The column with this name, in any case, or at this position, counted from 1."""
        for same in (str, plain_name):
            names = [same(title) for title in self.column_titles]
            if isinstance(wanted, str) and same(wanted) and same(wanted) in names:
                return names.index(same(wanted))
        positions = [str(position) for position in range(1, len(self.columns) + 1)]
        return int(wanted) - 1 if str(wanted) in positions else None

    def sample(self, column: int) -> list[str]:
        """The column's first filled cells. A column of dashes or `NA` has none."""
        if column not in self._samples:
            cells = self.columns[column]
            if not is_filled(first := cells[:_SAMPLE_ROWS]).all():
                first = take(cells, np.flatnonzero(is_filled(cells))[:_SAMPLE_ROWS])
            if set(sample := first.to_pylist()) <= set(BLANKS):
                sample = cells.filter(pc.invert(pc.is_in(cells, strings(["", *BLANKS]))))
                sample = sample[:_SAMPLE_ROWS].to_pylist()
            self._samples[column] = sample
        return self._samples[column]

    def is_numeric(self, column: int) -> bool:
        """Whether most of the first cells are numbers; `numbers` complains about the others."""
        sample = self.sample(column)
        return 2 * sum(map(looks_numeric, sample)) > len(sample)

    def numbers(self, column: int) -> Floats:
        """The column's values, NaN where a cell is blank. Any other oddity is an error."""

        def fail(cause: str, row: int, *choices: Choice) -> NoReturn:
            self.fail(f"{cause} (in {quoted(self.column_titles[column])})", row, *choices)

        if column not in self._numbers:
            read = self._stored_numbers if self.stored else self._written_numbers
            self._numbers[column] = read(column, fail)
        return self._numbers[column].copy()

    def refuse_error_cells(self, column: int) -> None:
        """A formula's error is no name and no amount."""
        cells = self.columns[column]
        for row in np.flatnonzero(as_numpy(pc.is_in(cells, strings(SHEET_ERRORS))))[:1].tolist():
            error, title = cells[row].as_py(), quoted(self.column_titles[column])
            address = self.stored and self.stored.errors.get((int(self.lines[row]), error))
            cell = f"cell {address}" if address else "a cell"
            self.fail(f"{cell} holds the spreadsheet error {error} (in {title}); mend it", row)

    def flags(self, column: int) -> Flags:
        """A column of yes and no."""
        cells = pc.utf8_lower(self.columns[column])
        yes, no = (as_numpy(pc.is_in(cells, strings(words))) for words in (YES, NO))
        if not (yes | no).all():
            row = int(np.argmin(yes | no))
            title = quoted(self.column_titles[column])
            self.fail(f"{quoted(self.columns[column][row])} is not yes or no (in {title})", row)
        return yes

    def as_cells(self) -> Cells:
        rows = [
            list(row) for row in zip(*(cells.to_pylist() for cells in self.columns), strict=True)
        ]
        rows = [list(self.header), *rows] if self.header else rows
        return replace(Cells.of_rows(self.name, rows, range(len(rows))), stored=self.stored)

    def only_rows(self, rows: NDArray[np.integer]) -> "Table":
        columns = tuple(take(column, rows) for column in self.columns)
        return replace(self, columns=columns, lines=self.lines[rows])

    def only_columns(self, columns: Sequence[int]) -> "Table":
        header = self.header and tuple(self.header[column] for column in columns)
        return replace(self, header=header, columns=tuple(self.columns[i] for i in columns))

    def _written_numbers(self, column: int, fail: Fail) -> Floats:
        cells, likely = self.columns[column], self._shown_mark
        if self.semicolons and not likely and any("," in cell for cell in self.sample(column)):
            likely = ","
        # A point counts thousands only if its column, or both separator and neighbours, say so.
        if not self.decimal and (not likely if self.semicolons else likely == ","):
            refuse_doubtful_points(cells, fail)
        return parse_numbers(cells, fail, self.decimal, likely)

    def _stored_numbers(self, column: int, fail: Fail) -> Floats:
        """A number stored as one has a decimal point, whatever the text around it has."""
        assert self.stored
        cells, values = self.columns[column], np.empty(len(self))
        exact = is_plain(cells)
        if self.stored.texts:
            exact = exact & ~as_numpy(pc.is_in(cells, strings(list(self.stored.texts))))

        def parse(rows: Numbers, mark: str | None) -> None:
            if len(rows):
                values[rows] = parse_numbers(take(cells, rows), among(rows, fail), mark, None)

        parse(np.flatnonzero(exact), ".")
        parse(np.flatnonzero(~exact), self.decimal)
        return values

    @cached_property
    def _shown_mark(self) -> str | None:
        numeric = filter(self.is_numeric, range(len(self.columns)))
        return shown_mark(strings([cell for column in numeric for cell in self.sample(column)]))

    @cached_property
    def _samples(self) -> dict[int, list[str]]:
        return {}

    @cached_property
    def _numbers(self) -> dict[int, Floats]:
        return {}


def to_table(cells: Cells, hints: Hints = NO_HINTS) -> Table:
    """Set title and header apart, and check that the rows fit."""
    if not len(cells):
        raise InputError("the file holds only comments and empty rows", cells.name)
    widest = int(np.argmax(cells.widths))
    line = int(cells.lines[widest])
    limits.check_count(int(cells.widths[widest]), limits.COLUMNS, "columns", cells.name, line)
    limits.check_count(len(cells), limits.EDGES, "rows", cells.name)
    frame = find_frame(cells, hints)
    header = frame.header
    width = _checked_width(cells, frame.first_row, header)
    limits.check_count(width * len(cells), limits.CELLS, "cells", cells.name)
    columns = [cells.column(column, frame.first_row) for column in range(width)]
    used = [i for i in range(width) if (header and header[i]) or is_filled(columns[i]).any()]
    table = Table(
        cells.name,
        tuple(header[column] for column in used) if header else None,
        tuple(columns[column] for column in used),
        cells.lines[frame.first_row :],
        (*cells.notes, *_skipped(cells, frame, width)),
        hints.decimal,
        cells.separator == ";",
        stored=cells.stored,
    )
    return _without_repeated_header(table)


def _checked_width(cells: Cells, first_row: int, header: list[str] | None) -> int:
    widths = cells.widths[first_row:]
    usual = int(np.bincount(widths).argmax()) if len(widths) else 0
    if header:
        # A header that ends in separators leaves room for unnamed columns, as a sheet does.
        room = cells.widths[first_row - 1] if first_row else 0
        width = max(len(header), int(room if cells.separator else cells.widths.max()))
        header += [""] * (width - len(header))
    else:
        width = max(usual, min(3, int(widths.max())))  # some edges may lack their cost
    if len(widths) and widths.max() > width:
        rows, surplus = cells.cells_from(width, first_row)
        remark = as_numpy(pc.starts_with(surplus, "#"))
        remarked = np.isin(rows, rows[remark & (np.diff(rows, prepend=-1) > 0)])
        if (stray := is_filled(surplus) & ~remarked).any():
            row = rows[np.argmax(stray)]
            if np.count_nonzero(widths != usual) > max(1, len(widths) / 5) and not (
                header and sum(map(is_known, header)) > 1
            ):
                cause = "the line does not fit a table, and the file is in no other known format"
                raise InputError(cause, cells.name, int(cells.lines[row]))
            mark = {",": "a decimal comma or a comma", " ": "a space"}.get(cells.separator)
            others = "the header has" if header else "most have"
            raise InputError(
                f"the row has {cells.widths[row]} cells, but {others} {width}"
                + (f"; {mark} in a cell needs quotes" if mark else ""),
                cells.name,
                int(cells.lines[row]),
            )
    if cells.unfinished and len(widths) and widths[-1] < min(width, widths[:-1].min(initial=width)):
        cause = f"the file is cut short: its last row has {widths[-1]} of {width} cells"
        raise InputError(cause, cells.name, int(cells.lines[-1]))
    return width


def _skipped(cells: Cells, frame: Frame, width: int) -> list[str]:
    notes, name = [], short_name(cells.name)
    if frame.counted:
        notes.append(f"took the first row of {name} as the counts of nodes and edges")
    if frame.titles:
        notes.append(f"skipped {counted(frame.titles, 'title line')} at the top of {name}")
    # A name that starts with # cannot be told from a comment, so say which rows may be lost.
    alike = [
        line
        for line, row in cells.comments.items()
        if len(row) == width > 1 and line != frame.header_line
        if any(map(looks_numeric, row)) or (cells.separator != " " and " " not in row[0])
    ]
    if alike:
        note = (
            f"skipped comments in {name} that look like rows (line {examples(alike)}); "
            "a name that starts with #, % or // needs quotes"
        )
        notes.append(WarningNote(note))
    return notes


def _without_repeated_header(table: Table) -> Table:
    """Files joined end to end repeat their header."""
    if not table.header or len(table.header) < 2:
        return table
    rows = np.flatnonzero(as_numpy(pc.equal(table.columns[0], strings(table.header[:1])[0])))
    for name, column in zip(table.header, table.columns, strict=True):
        rows = rows[as_numpy(pc.is_in(take(column, rows), strings([name])))]
    if not len(rows):
        return table
    note = f"skipped {counted(len(rows), 'repeat')} of the header in {table.title}"
    rest = table.only_rows(np.delete(np.arange(len(table)), rows))
    return replace(rest, notes=(*table.notes, note))
