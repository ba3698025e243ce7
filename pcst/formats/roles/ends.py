"""Find the two columns that hold the edges' ends, by testing each pair against the data.

The ends of edges draw on one stock of names, so their columns share values. A wrong pair gives
itself away: its rows are loops or never meet, or one of its columns only numbers the rows.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.roles.places import NO_NAMES, Place, Roles, columns_of, shared
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Strings, is_filled, strings
from pcst.formats.tables.numbering import number_names
from pcst.formats.tables.numerals import without_zero_decimals
from pcst.formats.tables.table import Table
from pcst.model.arrays import Indices
from pcst.model.errors import WarningNote
from pcst.model.questions import Choice

_SAMPLE_ROWS = 10_000
_MOST_COLUMNS = 20
_FEW_ROWS = 8  # in fewer, any column may hold each value once
# A pair's score is its overlap, from 0 to 1, and these.
_TITLED, _LEADING, _SUSPECT = 0.5, 0.3, -0.3
_CLEAR_LEAD = 0.2
_CHANCE_OVERLAP = 0.1


@dataclass(frozen=True)
class Candidate:
    source: Place
    target: Place
    overlap: float
    by_chance: bool  # both hold small numbers, which would overlap anyway
    flaw: str | None  # why these are no edges
    key: Place | None  # the column that holds each name once
    is_tree: bool
    variety: float  # the share of rows that repeat no other
    titled: bool
    leads: bool = False  # it stands where ends usually do
    score: float = 0.0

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

    def choice(self, label: str = "{} and {}") -> Choice:
        rows = zip(
            self.source.cells[:3].to_pylist(), self.target.cells[:3].to_pylist(), strict=True
        )
        return Choice(
            label.format(self.source.title, self.target.title),
            {"source": self.source.hint, "target": self.target.hint},
            tuple(f"{one[:30]} – {other[:30]}" for one, other in rows),
        )


def place_ends(roles: Roles, table: Table, others: tuple[Table, ...], hints: Hints) -> None:
    """Stated ends stay. The names in `others` decide between two namings of one graph."""
    if len(table.columns) < 2:
        table.fail("an edge table needs two columns for the ends of each edge")
    stated = {roles.places[end].column for end in ("source", "target") if end in roles.places}
    named = column_names.find_ends(table.header or (), surely=True)
    if len(stated) < 2 and roles.places.keys() >= {"source", "target"}:
        table.fail("the source and the target are the same column")
    if len(stated) == 2:
        return
    ends = [Place(table, column) for column in named or ()]
    asked = pa.concat_arrays(
        [strings([*map(str, hints.terminals or ())])]
        + [place.cells[:_SAMPLE_ROWS] for each in others for place in columns_of(each)]
    )
    if not named or (not stated and len(table.columns) > 3 and not _meets(ends, asked)):
        taken = {place.column for place in roles.free(table)} | stated
        found = [each for each in candidates(table) if stated <= each.columns <= taken]
        if not named:
            best = _clear_winner(table, found, hints)
            ends = [best.source, best.target]
            _report(roles, best, found, hints)
        # A table may name its nodes twice, as by symbol and by number.
        twins = [[each.source, each.target] for each in found if _renames(each, *ends)]
        roles.namings += [place for pair in (ends, *twins) for place in pair]
        roles.namings += [place for place in columns_of(table)[:1] if place.numbers_rows]
        ends = next((pair for pair in (ends, *twins) if _meets(pair, asked)), ends)
    free = (place for place in ends if place.column not in stated)
    for end in ("source", "target"):
        roles.places[end] = roles.places.get(end) or next(free)


def _meets(ends: list[Place], asked: Strings) -> bool:
    return not len(asked) or any(shared(place.cells, asked) for place in ends)


def candidates(table: Table) -> list[Candidate]:
    """The pairs of columns that could name nodes, best first."""
    columns = columns_of(table)
    places = [place for place in columns[:_MOST_COLUMNS] if place.could_name_nodes]
    if len(places) < 2:  # ids such as 1.1 look like amounts, until both columns use them
        places = columns[:2] if shared(columns[0].cells, columns[1].cells) else []
    indexed = len(places) > 2 and bool(table.header) and columns[0].numbers_rows
    places = places[indexed and not columns[0].header and columns[0].is_numeric :]
    if not places:
        return []
    samples = [without_zero_decimals(place.cells[:_SAMPLE_ROWS]) for place in places]
    codes = number_names(pa.concat_arrays(samples))[1].reshape(len(places), -1)
    twins = column_names.twin_titles(table.header or ())
    found = []
    for pair in combinations(range(len(places)), 2):
        one, other = pair[::-1] if tuple(places[at].column for at in pair)[::-1] in twins else pair
        titled = (places[one].column, places[other].column) in twins
        found.append(_tested(places[one], places[other], codes[one], codes[other], titled))
    # A column of row ids comes before the ends, unless the rows are the nodes of a tree.
    leading = {1, 2} if indexed and not (found[0].is_tree and 0 in found[0].columns) else {0, 1}
    usual = next((each for each in found if each.columns == leading), None)
    scored = [_scored(each, usual) for each in found]
    return sorted(scored, key=lambda each: (each.flaw is not None, -each.score))


def _tested(
    source: Place, target: Place, tails: Indices, heads: Indices, titled: bool
) -> Candidate:
    rows, size = len(tails), int(max(tails.max(initial=0), heads.max(initial=0))) + 1
    as_tail, as_head = np.bincount(tails, minlength=size), np.bincount(heads, minlength=size)
    nodes, common = (int(np.count_nonzero(uses)) for uses in (as_tail + as_head, as_tail * as_head))
    pairs = np.unique((tails.astype(np.int64) * size + heads)[tails != heads])
    ends = np.column_stack(np.divmod(pairs, size))
    apart = (np.bincount(ends.ravel(), minlength=size)[ends] == 1).all(axis=1).sum()
    loops, variety = float((tails == heads).sum() / max(rows, 1)), len(pairs) / max(rows, 1)
    flaw = None
    if rows > 1 and loops > 0.9:
        flaw = "its rows would be loops"
    elif len(pairs) > 2 and apart >= len(pairs) * (0.8 if rows == len(source.table) else 1):
        flaw = "its rows would be separate pairs"
    # Two columns of a few categories share them too, but then rows repeat and many are loops.
    overlap = (common / max(nodes, 1)) ** 0.5 * max(variety, min(1, common / 20)) ** 2
    overlap *= max(0, 1 - 3 * loops) if loops * rows > 1 else 1 - loops
    by_chance = False
    if source.is_numeric and target.is_numeric:
        # Small numbers coincide by chance, but as ids they leave no gaps and make no loops.
        values = [*source.sample_values(), *target.sample_values()] or [0.0]
        span = max(values) - min(values) + 1
        if by_chance := bool(span < 100 * nodes):
            overlap *= (
                min(1, nodes / span) ** 2 * (0.3 if loops else 0.6) * min(1, rows / _FEW_ROWS)
            )
    key = source if as_tail.max(initial=0) <= 1 else target if as_head.max(initial=0) <= 1 else None
    key = None if common == nodes and not loops else key  # a ring has two, and no row names
    children, parents = (tails, heads) if key == source else (heads, tails)
    is_tree = bool(common and key) and _has_no_cycle(children, parents, size)
    return Candidate(source, target, overlap, by_chance, flaw, key, is_tree, variety, titled)


def _has_no_cycle(children: Indices, parents: Indices, size: int) -> bool:
    above = np.full(size + 1, size)  # the last stands above all roots
    above[children] = parents
    for _ in range(size.bit_length()):
        above = above[above]
    return bool((above == size).all())


def _scored(each: Candidate, usual: Candidate | None) -> Candidate:
    titled = each.titled and bool(each.overlap or each.variety > 0.5)
    if usual and each is not usual and each.by_chance and not titled and not usual.flaw:
        # Counts and ratings overlap with small ids, which is no reason to doubt a sound pair.
        doubted = usual.mixed or usual.names_rows or usual.source.counts_rows
        if (
            not doubted
            or (each.source == usual.source and not each.is_tree and not usual.mixed)
            or len(each.source.table) < 5
        ):
            return replace(each, overlap=0.0)
    score = each.overlap + _LEADING * (each is usual) + _TITLED * titled
    score += _SUSPECT * (each.names_rows or each.mixed or each.variety < 0.1)
    return replace(each, score=score, leads=each is usual, titled=titled)


def _renames(each: Candidate, source: Place, target: Place) -> bool:
    """Whether a pair of other columns makes the same graph under other names."""
    if each.columns & {source.column, target.column} or not each.overlap:
        return False
    ours, theirs = (
        number_names(pa.concat_arrays([place.cells[:_SAMPLE_ROWS] for place in pair]))[1]
        for pair in ((source, target), (each.source, each.target))
    )
    matches = len(np.unique(ours.astype(np.int64) << 32 | theirs))
    return matches <= 1.1 * (min(ours.max(), theirs.max()) + 1)


def _rivals(best: Candidate, found: list[Candidate]) -> list[Candidate]:
    """The other sound pairs with something to be said for them."""

    def mends(each: Candidate) -> bool:
        """Where the best pair has a fault, it is enough to lack that."""
        if best.titled or each.mixed or each.variety < 0.9:
            return each.leads and not best.titled and not each.columns & best.columns
        if best.overlap >= _CHANCE_OVERLAP:
            # Row numbers make a tree with any column that happens to be sorted.
            chance = (
                best.by_chance and best.source.counts_rows and each.is_tree and each.overlap > 0.3
            )
            return chance or (each.leads and not each.columns & best.columns)
        if each.source.is_numeric:
            counts = best.names_rows and best.source.counts_rows and each.source != best.source
            return (best.mixed or counts) and (not each.by_chance or best.variety < 0.5)
        return best.mixed or best.variety < 0.5 or (best.names_rows and each.source != best.source)

    return [
        replace(each, score=best.score) if mends(each) else each
        for each in found
        if each is not best and not each.flaw
        if each.overlap >= _CHANCE_OVERLAP or each.titled or mends(each)
        if not _renames(each, best.source, best.target)
    ]


def _clear_winner(table: Table, found: list[Candidate], hints: Hints) -> Candidate:
    points = _as_points(table, hints)
    if not found:
        cause = "no two columns name nodes, so these are values of nodes; give an edge table too"
        table.fail(cause, None, *(points if len(table.columns) < 6 else ()))
    # A pair that does not lead the table needs evidence of its own.
    backed = (e for e in found if e.leads or e.titled or e.overlap >= _CHANCE_OVERLAP)
    best = next((each for each in backed if each.flaw == found[0].flaw), None)
    if len(found) == 1 and (hints.source or hints.target):
        return found[0]
    if found[0].flaw and not found[0].titled:
        first = found[0]
        text = f"no two columns make a graph: with {first.source.title} and {first.target.title}, "
        anyway = first.choice("take {} and {} as the ends all the same")
        table.fail(f"{text}{first.flaw}", None, *points, *[anyway] * bool(first.variety))
    if best is None:
        close = [each for each in found if not each.flaw]
    else:
        close = [best, *(e for e in _rivals(best, found) if e.score > best.score - _CLEAR_LEAD)]
    if best is None or len(close) > 1:
        choices = (each.choice() for each in close[:4])
        table.fail(
            "which two columns hold the ends of the edges?", None, *choices, *points * (not best)
        )
    return best


def _as_points(table: Table, hints: Hints) -> list[Choice]:
    numbers = [place for place in columns_of(table) if place.is_amount]
    numbers = numbers[1:] if len(numbers) > 2 and numbers[0].numbers_rows else numbers
    if len(numbers) < 2 or hints.edge_table is not None:
        return []
    x, y = numbers[:2]
    label = f"these are points, at {x.title} and {y.title}"
    return [x.choice("x", label, y=y.hint, edge_table=NO_COLUMN)]


def _report(roles: Roles, best: Candidate, found: list[Candidate], hints: Hints) -> None:
    table = best.source.table
    if best.is_tree and best.key:  # a root has no parent, and so some stand-in for one
        both = (
            pc.count_distinct(best.source.cells).as_py()
            == pc.count_distinct(best.target.cells).as_py()
        )
        marks = ("", "-1") if both and not best.titled else (*NO_NAMES, "-1")
        if is_filled(best.key.cells).all():
            roles.no_names += tuple(m for m in marks if not shared(strings([m]), best.key.cells))
    plain = not table.header and best.columns == {0, 1}
    usual = set(column_names.find_ends(table.header or ()) or ()) == best.columns
    if hints.target is None and not plain and not usual:
        others = (each.choice("take {} and {}") for each in _rivals(best, found)[:3])
        note = f"took {best.source.shown} and {best.target.shown} as the ends of the edges"
        roles.notes.append(WarningNote(note, *others))
