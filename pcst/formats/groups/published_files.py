"""The single files of Sun et al.: which one a text is, and its rows in blocks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pcst.formats import limits
from pcst.formats.hints import Hints
from pcst.formats.tables.cells import Cells, is_filled
from pcst.formats.tables.delimited import split_text
from pcst.formats.tables.numerals import looks_numeric
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import Text, short_name
from pcst.formats.text.unread import SEPARATORS, collection_of, first_lines
from pcst.model.errors import InputError
from pcst.model.words import counted

_BLOCK_BYTES = 1 << 25  # cells take several times the room of their text, so few exist at once


@dataclass(frozen=True)
class Layout:
    """One kind of file."""

    collection: str
    holds: str
    usual_name: str
    columns: tuple[str, ...]
    ragged: bool = False  # any number of further cells may follow

    def __str__(self) -> str:
        return f"{self.collection} {self.holds}"


JUNCTIONS = Layout(
    "Toronto",
    "vertices",
    "toronto_vertices_car.txt",
    ("id", "traffic count", "latitude", "longitude"),
    ragged=True,
)
ROADS = Layout(
    "Toronto",
    "edges",
    "toronto_edges.txt",
    ("id", "street id", "street name", "from", "to", "length"),
)
AUTHORS = Layout(
    "DBLP", "authors", "dblp_v12_authors_2498k.txt", ("id", "name", "fields", "citations", "papers")
)
FIELDS = Layout("DBLP", "fields", "dblp_v12_fields_2498k.txt", ("id", "name"))
COAUTHORS = Layout("DBLP", "links", "dblp_v12_linkes_2498k.txt", ("author", "author"))
MOVIES = Layout(
    "MovieLens",
    "movies",
    "MovieLens_25M_movie_info_35m_edges.txt",
    ("id", "title", "mean stars", "genres"),
)
MOVIE_LINKS = Layout(
    "MovieLens",
    "links",
    "MovieLens_25M_movie_links_35m_edges.txt",
    ("movie", "movie", "common raters"),
)
LAYOUTS = (JUNCTIONS, ROADS, AUTHORS, FIELDS, COAUTHORS, MOVIES, MOVIE_LINKS)


def layout_of(text: Text) -> Layout | None:
    """Tell the files apart by their rows, since names change and headers are not documented."""
    collection = collection_of(text.data)
    if collection is None:
        return None
    separator = SEPARATORS[collection]
    lines = [line for line in first_lines(text.data) if separator in line]
    rows = [[cell.strip() for cell in line.split(separator)] for line in lines[:50]]
    header, body = rows[0], rows[1:] or rows
    width = sorted(map(len, body))[len(body) // 2]

    def holds_numbers(column: int) -> bool:
        found = sum(looks_numeric(row[column]) for row in body if len(row) > column)
        return 2 * found > len(body)

    if collection == "Toronto":
        return ROADS if width >= 6 and (len(rows) == 1 or holds_numbers(5)) else JUNCTIONS
    if collection == "MovieLens":
        return MOVIES if width > 3 else MOVIE_LINKS
    if width > 2:
        return AUTHORS
    named = len(rows) == 1 and "name" not in header[1].lower()
    return COAUTHORS if named or holds_numbers(1) else FIELDS


@dataclass(frozen=True)
class Block:
    """Some rows of a file: as a table of the layout's columns, and as they stand."""

    table: Table
    cells: Cells


def blocks(text: Text, layout: Layout, hints: Hints, notes: list[str]) -> Iterator[Block]:
    """The rows below the header, checked for their width. What is skipped goes into `notes`."""
    start = line = rows = 0
    notes += text.notes
    while start < len(text.data):
        end = text.data.find(b"\n", start + _BLOCK_BYTES) + 1 or len(text.data)
        part = text.data[start:end]
        cells = split_text(Text(text.name, part), SEPARATORS[layout.collection])
        first = 0 if start else _first_row(cells, notes)
        cells = replace(cells, lines=cells.lines + line).only_rows(slice(first, None))
        rows += len(cells)
        limits.check_count(rows, limits.EDGES, "rows", text.name)
        _check_widths(cells, layout)
        yield Block(replace(Table.of_cells(cells, layout.columns), decimal=hints.decimal), cells)
        start, line = end, line + part.count(b"\n")


def _first_row(cells: Cells, notes: list[str]) -> int:
    titles = int(np.argmax(cells.widths > 1)) if len(cells) else 0
    if titles:
        notes.append(f"skipped {counted(titles, 'title line')} of {short_name(cells.name)}")
    has_header = len(cells) > 0 and not any(map(looks_numeric, cells.row(titles)))
    return titles + has_header


def _check_widths(cells: Cells, layout: Layout) -> None:
    width = len(layout.columns)
    wrong = cells.widths < width
    if not layout.ragged:
        rows, surplus = cells.cells_from(width)
        wrong[rows[is_filled(surplus)]] = True
    if wrong.any():
        row = int(np.argmax(wrong))
        found = int(cells.widths[row])
        cause = f"the row has {counted(found, 'cell')}, but {layout} have {width}"
        if row == len(cells) - 1 and cells.unfinished and found < width:
            cause = f"the file is cut short: {cause}"
        raise InputError(f"{cause}: {', '.join(layout.columns)}", cells.name, int(cells.lines[row]))
