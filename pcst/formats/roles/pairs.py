"""Score each pair of a table's columns as the ends of edges.

The ends of edges draw on one stock of names, so their columns share values. A wrong pair gives
itself away: its rows are loops or never meet, or one of its columns only names the rows.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pyarrow as pa

from pcst.formats.roles.places import Place, columns_of, shared
from pcst.formats.tables.column_names import twin_titles
from pcst.formats.tables.numbering import number_names
from pcst.formats.tables.numerals import without_zero_decimals
from pcst.formats.tables.table import Table
from pcst.model.arrays import Indices

SAMPLE_ROWS = 10_000
_MOST_COLUMNS = 20
_FEW_ROWS = 8  # in fewer, small numbers prove little
# A pair's score is its overlap, from 0 to 1, and these.
_TITLED, _LEADING, _SUSPECT = 0.5, 0.3, -0.3
# An overlap counts as evidence from here on: of names, and of small numbers.
_SOME_OVERLAP, _STRONG_OVERLAP = 0.1, 0.35


@dataclass(frozen=True)
class Pair:
    source: Place
    target: Place
    overlap: float
    by_chance: bool  # both hold small numbers, which would overlap anyway
    variety: float  # the share of rows that are no loop and repeat no other
    flaw: str | None  # why these are no edges
    key: Place | None  # the column that holds each name once
    is_tree: bool
    titled: bool = False  # the titles differ only in a mark
    leads: bool = False  # it stands where ends usually do

    @property
    def columns(self) -> set[int]:
        return {self.source.column, self.target.column}

    @property
    def mixed(self) -> bool:
        return self.source.is_numeric != self.target.is_numeric

    @property
    def names_rows(self) -> bool:
        """Whether the first column seems to name the rows rather than nodes."""
        return self.key == self.source and not self.is_tree and len(self.source.table) > 2

    @property
    def is_backed(self) -> bool:
        """Whether anything but its place speaks for it."""
        return self.titled or self.overlap >= (_STRONG_OVERLAP if self.by_chance else _SOME_OVERLAP)

    @property
    def score(self) -> float:
        suspect = self.names_rows or self.mixed or self.variety < 0.1
        return self.overlap + _LEADING * self.leads + _TITLED * self.titled + _SUSPECT * suspect


def ranked_pairs(table: Table) -> list[Pair]:
    """The pairs of columns that could name nodes, best first."""
    columns = columns_of(table)
    places = [place for place in columns[:_MOST_COLUMNS] if place.could_name_nodes]
    if len(places) < 2:  # ids such as 1.1 look like amounts, until both columns use them
        places = columns[:2] if shared(columns[0].cells, columns[1].cells) else []
    indexed = len(places) > 2 and bool(table.header) and columns[0].numbers_rows
    places = places[indexed and not columns[0].header and columns[0].is_numeric :]
    if not places:
        return []
    codes = dict(zip(places, _numbered(places).reshape(len(places), -1), strict=True))
    twins, pairs = twin_titles(table.header or ()), []
    for one, other in combinations(places, 2):
        one, other = (other, one) if (other.column, one.column) in twins else (one, other)
        pair = _tested(one, other, codes[one], codes[other])
        titled = (one.column, other.column) in twins and (pair.overlap > 0 or pair.variety > 0.5)
        pairs.append(replace(pair, titled=titled))
    # A column of row ids comes before the ends, unless the rows are the nodes of a tree.
    leading = {1, 2} if indexed and not (pairs[0].is_tree and 0 in pairs[0].columns) else {0, 1}
    pairs = [replace(pair, leads=pair.columns == leading) for pair in pairs]
    return sorted(pairs, key=lambda pair: (pair.flaw is not None, -pair.score))


def renames(pair: Pair, source: Place, target: Place) -> bool:
    """Whether a pair of other columns makes the same graph under other names."""
    if pair.columns & {source.column, target.column} or not pair.overlap:
        return False
    ours, theirs = _numbered([source, target]), _numbered([pair.source, pair.target])
    matches = len(np.unique(ours.astype(np.int64) << 32 | theirs))
    return bool(matches <= 1.1 * (min(ours.max(), theirs.max()) + 1))


def _numbered(places: list[Place]) -> Indices:
    samples = [without_zero_decimals(place.cells[:SAMPLE_ROWS]) for place in places]
    return number_names(pa.concat_arrays(samples))[1]


def _tested(source: Place, target: Place, tails: Indices, heads: Indices) -> Pair:
    rows, size = max(len(tails), 1), int(max(tails.max(initial=0), heads.max(initial=0))) + 1
    as_tail, as_head = np.bincount(tails, minlength=size), np.bincount(heads, minlength=size)
    nodes, common = (int(np.count_nonzero(uses)) for uses in (as_tail + as_head, as_tail * as_head))
    links = np.unique((tails.astype(np.int64) * size + heads)[tails != heads])
    ends = np.column_stack(np.divmod(links, size))
    apart = (np.bincount(ends.ravel(), minlength=size)[ends] == 1).all(axis=1).sum()
    loops, variety, flaw = int((tails == heads).sum()), len(links) / rows, None
    if loops > max(1, 0.9 * rows):
        flaw = "its rows would be loops"
    # Even a sound graph has mostly separate pairs in a small sample of its rows.
    elif len(links) > 2 and apart >= len(links) * (0.8 if rows == len(source.table) else 1):
        flaw = "its rows would be separate pairs"
    # Two columns of a few categories share them too, but then rows repeat and many are loops.
    overlap = (common / max(nodes, 1)) ** 0.5 * max(variety, min(1, common / 20)) ** 2
    overlap *= max(0, 1 - (3 if loops > 1 else 1) * loops / rows)
    values = [*source.sample_values(), *target.sample_values()] or [0.0]
    span = max(values) - min(values) + 1
    if by_chance := source.is_numeric and target.is_numeric and span < 100 * nodes:
        # As ids, small numbers leave no gaps and make no loops.
        overlap *= min(1, nodes / span) ** 2 * (0.3 if loops else 0.6) * min(1, rows / _FEW_ROWS)
    key = source if as_tail.max() <= 1 else target if as_head.max() <= 1 else None
    key = None if common == nodes and not loops else key  # a ring has two, and no row names
    children, parents = (tails, heads) if key == source else (heads, tails)
    is_tree = bool(common and key) and _has_no_cycle(children, parents, size)
    return Pair(source, target, overlap, by_chance, variety, flaw, key, is_tree)


def _has_no_cycle(children: Indices, parents: Indices, size: int) -> bool:
    above = np.full(size + 1, size)  # the last stands above all roots
    above[children] = parents
    for _ in range(size.bit_length()):
        above = above[above]
    return bool((above == size).all())
