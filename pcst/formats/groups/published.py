"""The Toronto, DBLP and MovieLens graphs of Sun et al., with the weights that the paper gives."""

import os
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats import limits
from pcst.formats.groups import published_files as files
from pcst.formats.groups.published_files import Block, Layout
from pcst.formats.groups.weights import Numbers, gather_groups
from pcst.formats.hints import Hints
from pcst.formats.simple_edges import Rows, examples, simple_rows
from pcst.formats.tables.cells import Strings, as_numpy, is_filled, strings, take
from pcst.formats.tables.numbering import index_in, number_names
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import Text, decode, quoted, short_name
from pcst.formats.text.sources import Source
from pcst.model.arrays import Floats, Indices
from pcst.model.errors import InputError, WarningNote
from pcst.model.groups import GroupGraph, Measure
from pcst.model.words import counted

_NO_GENRE = "(no genres listed)"
_MOST_STARS = 5


def is_published(source: Source) -> bool:
    return not source.is_workbook and files.collection_of(source.data) is not None


def read_published(sources: list[Source], hints: Hints) -> GroupGraph:
    """The graph of one collection, before normalisation."""
    reader = _Reader(sources, hints)
    return {"Toronto": _toronto, "DBLP": _dblp, "MovieLens": _movielens}[reader.collection](reader)


def split_lists(cells: Strings, separator: str) -> tuple[Numbers, Strings]:
    """The filled entries of cells that hold lists, and the row of each."""
    lists = pc.split_pattern(cells, separator)
    rows = np.repeat(np.arange(len(cells), dtype=np.int32), np.diff(as_numpy(lists.offsets)))
    return _filled(rows, pc.ascii_trim_whitespace(lists.values))


def _filled(rows: Numbers, entries: Strings) -> tuple[Numbers, Strings]:
    filled = np.flatnonzero(is_filled(entries))
    return rows[filled], take(entries, filled)


class _Reader:
    """The files of one collection, and the nodes read so far."""

    def __init__(self, sources: list[Source], hints: Hints) -> None:
        self.texts: dict[Layout, Text] = {}
        self.hints, others = hints, []
        for source in sources:
            if not is_published(source):
                others.append(short_name(source.name))
                continue
            text = decode(source, hints.encoding)
            layout = files.layout_of(text)
            if layout is None:
                raise InputError("the separators are lost in this encoding", text.name)
            for known, earlier in self.texts.items():
                if known == layout or known.collection != layout.collection:
                    raise InputError(
                        f"this holds {layout}, and {short_name(earlier.name)} holds {known}; "
                        "give the files of one graph",
                        text.name,
                    )
            self.texts[layout] = text
            self.collection = layout.collection
        for layout in files.LAYOUTS:
            if layout.collection == self.collection and layout not in self.texts:
                cause = f"the file of {layout} is missing; give it too (like {layout.usual_name})"
                raise InputError(cause, text.name)
        self.notes: list[str] = (
            [WarningNote(f"used nothing from {examples(others)}")] if others else []
        )
        self.ids = strings([])
        self._node_file = ""

    def blocks(self, layout: Layout) -> Iterator[Block]:
        return files.blocks(self.texts[layout], layout, self.hints, self.notes)

    def distinct_ids(self, layout: Layout, tables: list[Table]) -> Strings:
        """The first column, in which no cell may be empty or repeated."""
        name = self.texts[layout].name
        cells = pa.concat_arrays([table.columns[0] for table in tables])
        lines = np.concatenate([table.lines for table in tables])
        limits.check_count(len(cells), limits.NODES, layout.holds, name)
        if not len(cells):
            raise InputError(f"the file has no {layout.holds}", name)
        if not (filled := is_filled(cells)).all():
            raise InputError("the row has no id", name, int(lines[np.argmin(filled)]))
        ids, places = number_names(cells)
        if len(ids) < len(cells):
            row = int(np.argmax(places != np.arange(len(cells))))
            cause = f"the id {quoted(cells[row])} is already in line {lines[places[row]]}"
            raise InputError(cause, name, int(lines[row]))
        return ids

    def list_nodes(self, layout: Layout, tables: list[Table]) -> None:
        self.ids, self._node_file = self.distinct_ids(layout, tables), self.texts[layout].name

    def ends(self, table: Table, first: int) -> Indices:
        """The nodes in two neighbouring columns."""
        cells = pa.concat_arrays(table.columns[first : first + 2])
        ends = index_in(cells, self.ids).reshape(2, -1).T
        if (ends < 0).any():
            row, side = np.argwhere(ends < 0)[0].tolist()
            unknown, listing = quoted(table.columns[first + side][row]), short_name(self._node_file)
            table.fail(f"the edge ends at the unknown node {unknown}, not in {listing}", row)
        return ends

    def simple_rows(self, edges: Indices, weights: Floats) -> Rows | slice:
        rows, notes = simple_rows(edges, weights)
        self.notes += notes
        return rows

    def graph(self, **fields: Any) -> GroupGraph:
        """Named after the start that the files' names share, or else their folder or archive."""
        paths = [text.name for text in self.texts.values()]
        shared = os.path.commonprefix([short_name(path) for path in paths])  # noqa: RUF071
        name = re.sub(r"[\W_]+[^\W_]*$", "", shared) if re.search(r"[\W_]", shared) else ""
        name = name or Source(os.path.dirname(paths[0]), b"").stem or self.collection
        notes = tuple(dict.fromkeys(self.notes))
        return GroupGraph(**fields, labels=self.ids.to_pylist(), name=name, notes=notes)


def _numbers(table: Table, column: int, least: float = 0, most: float = np.inf) -> Floats:
    values = table.numbers(column)
    if not (sound := (least <= values) & (values <= most)).all():
        row, title = int(np.argmin(sound)), table.column_titles[column]
        span = f"{least:g} or more" if most == np.inf else f"from {least:g} to {most:g}"
        cell = table.columns[column][row]
        table.fail(f"the {title} is {quoted(cell)}; it must be a number, {span}", row)
    return values


def _all_numbers(tables: list[Table], column: int, *span: float) -> Floats:
    return np.concatenate([_numbers(table, column, *span) for table in tables])


def _all_texts(tables: list[Table], column: int) -> Strings:
    return pa.concat_arrays([table.columns[column] for table in tables])


def _named_groups(nodes: Numbers, entries: Strings) -> dict[str, Indices]:
    names, groups = number_names(entries)
    return gather_groups(names.to_pylist(), groups, nodes)


def _toronto(reader: _Reader) -> GroupGraph:
    tables, members, facilities, count = [], [], [], 0
    for block in reader.blocks(files.JUNCTIONS):
        rows, entries = _filled(*block.cells.cells_from(len(files.JUNCTIONS.columns)))
        tables.append(block.table)
        members.append(rows + count)
        facilities.append(entries)
        count += len(block.table)
    reader.list_nodes(files.JUNCTIONS, tables)
    traffic = _all_numbers(tables, 1)
    places = [_all_numbers(tables, 3, -360, 360), _all_numbers(tables, 2, -90, 90)]
    roads = [block.table for block in reader.blocks(files.ROADS)]
    edges = np.concatenate([reader.ends(table, 3) for table in roads])
    lengths = _all_numbers(roads, 5)
    kept = reader.simple_rows(edges, lengths)
    return reader.graph(
        edges=edges[kept],
        edge_weights=lengths[kept],
        node_weights=traffic,
        groups=_named_groups(np.concatenate(members), pa.concat_arrays(facilities)),
        positions=np.column_stack(places),
        geographic=True,
        edge_names=take(_all_texts(roads, 2), np.arange(len(edges))[kept]).to_pylist(),
        node_measure=Measure("vehicles", traffic),
        edge_measure=Measure("km", lengths[kept]),
    )


def _dblp(reader: _Reader) -> GroupGraph:
    from pcst.kernels.jaccard import jaccard_distances  # the other collections load without Numba

    authors = [block.table for block in reader.blocks(files.AUTHORS)]
    reader.list_nodes(files.AUTHORS, authors)
    citations, groups = _all_numbers(authors, 3), _fields_of(reader, authors)
    names = _all_texts(authors, 1)
    del authors
    edges = np.concatenate([reader.ends(each.table, 0) for each in reader.blocks(files.COAUTHORS)])
    edges = np.ascontiguousarray(edges[reader.simple_rows(edges, np.zeros(len(edges)))])
    return reader.graph(
        edges=edges,
        edge_weights=jaccard_distances(len(citations), edges),
        node_weights=np.log1p(citations),
        groups=groups,
        node_names=names.to_pylist(),
        node_measure=Measure("citations", citations),
    )


def _fields_of(reader: _Reader, authors: list[Table]) -> dict[str, Indices]:
    fields = [block.table for block in reader.blocks(files.FIELDS)]
    ids, titles = reader.distinct_ids(files.FIELDS, fields), _all_texts(fields, 1)
    names, name_of = number_names(
        pc.if_else(pc.binary_length(titles).cast(pa.bool_()), titles, ids)
    )
    if repeats := len(ids) - len(names):
        reader.notes.append(f"merged {counted(repeats, 'field')} with another of the same name")
    members, groups, count = [], [], 0
    for table in authors:
        rows, entries = split_lists(table.columns[2], ",")
        places = index_in(entries, ids)
        if (places < 0).any():
            entry = int(np.argmin(places))
            cause = f"the field {quoted(entries[entry])} is not in {fields[0].title}"
            table.fail(cause, int(rows[entry]))
        members.append(rows + count)
        groups.append(name_of[places])
        count += len(table)
    return gather_groups(names.to_pylist(), np.concatenate(groups), np.concatenate(members))


def _movielens(reader: _Reader) -> GroupGraph:
    movies = [block.table for block in reader.blocks(files.MOVIES)]
    reader.list_nodes(files.MOVIES, movies)
    stars = np.concatenate([_stars(table, reader.notes) for table in movies])
    groups = _named_groups(*split_lists(_all_texts(movies, 3), "|"))
    groups.pop(_NO_GENRE, None)
    links = [
        (reader.ends(block.table, 0), _numbers(block.table, 2, 1))
        for block in reader.blocks(files.MOVIE_LINKS)
    ]
    edges, raters = (np.concatenate(parts) for parts in zip(*links, strict=True))
    del links
    weights = 1 / raters
    kept = reader.simple_rows(edges, weights)
    return reader.graph(
        edges=edges[kept],
        edge_weights=weights[kept],
        node_weights=_MOST_STARS - stars,
        groups=groups,
        node_names=_all_texts(movies, 1).to_pylist(),
        node_measure=Measure("stars", stars),
        edge_measure=Measure("common five-star raters", raters[kept]),
    )


def _stars(table: Table, notes: list[str]) -> Floats:
    """Some films of MovieLens have no rating, and so no mean."""
    unrated = as_numpy(pc.match_substring_regex(table.columns[2], r"(?i)^(-?nan.*)?$"))
    if unrated.any():
        notes.append(f"gave 0 stars to {counted(int(unrated.sum()), 'film')} without a rating")
    stars, rated = np.zeros(len(table)), np.flatnonzero(~unrated)
    stars[rated] = _numbers(table.only_rows(rated), 2, 0, _MOST_STARS)
    return stars
