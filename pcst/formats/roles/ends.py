"""Choose the two columns that hold the edges' ends: the pair that clearly wins, or else ask."""

import pyarrow as pa

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.roles.pairs import SAMPLE_ROWS, Pair, ranked_pairs, renames
from pcst.formats.roles.places import NO_NAMES, Place, Roles, columns_of, shared
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Strings, strings
from pcst.formats.tables.table import Table
from pcst.model.errors import WarningNote
from pcst.model.questions import Choice

_CLEAR_LEAD = 0.2


def place_ends(roles: Roles, table: Table, others: tuple[Table, ...], hints: Hints) -> None:
    """Stated ends stay. The names in `others` decide between two namings of one graph."""
    if len(table.columns) < 2:
        table.fail("an edge table needs two columns for the ends of each edge")
    stated = [roles.places[end] for end in ("source", "target") if end in roles.places]
    if len(set(stated)) < len(stated):
        table.fail("the source and the target are the same column")
    named = column_names.find_ends(table.header or (), surely=True)
    ends = stated if len(stated) == 2 else [Place(table, column) for column in named or ()]
    asked = pa.concat_arrays(
        [strings([*map(str, hints.terminals or ())])]
        + [place.cells[:SAMPLE_ROWS] for each in others for place in columns_of(each)]
    )
    if not ends or (len(table.columns) > 3 and not (named and _meets(ends, asked))):
        pairs, free = ranked_pairs(table), {*roles.free(table), *stated}
        if not ends:
            fitting = [each for each in pairs if {*stated} <= {each.source, each.target} <= free]
            best = _clear_winner(table, fitting, hints)
            _report(roles, best, fitting, hints)
            ends = [best.source, best.target]
        # A table may name its nodes twice, as by symbol and by number.
        namings = [ends, *([each.source, each.target] for each in pairs if renames(each, *ends))]
        roles.namings += [place for naming in namings for place in naming]
        roles.namings += [place for place in columns_of(table)[:1] if place.counts_rows]
        ends = next((naming for naming in namings if not stated and _meets(naming, asked)), ends)
    rest = (place for place in ends if place not in stated)
    for end in ("source", "target"):
        roles.places[end] = roles.places.get(end) or next(rest)


def _meets(ends: list[Place], asked: Strings) -> bool:
    return not len(asked) or any(shared(place.cells, asked) for place in ends)


def _clear_winner(table: Table, pairs: list[Pair], hints: Hints) -> Pair:
    if len(pairs) == 1 and (hints.source or hints.target):
        return pairs[0]
    if not len(table):
        table.fail("the table has no rows")
    first, *rest = columns_of(table)
    numbers = len(rest) > 1 and all(place.is_numeric for place in rest)
    if numbers and not table.header and len(table) < 4 and len(rest) > 8:
        table.fail("the rows are few and long; give each edge a row of its own")
    if numbers and not first.is_numeric and first.is_key:
        pairs = [each for each in pairs if each.is_backed or not each.mixed]
        pairs = pairs if any(each.is_backed for each in pairs) else []
    if not pairs:
        cause = "no two columns name nodes, so these are values of nodes; give an edge table too"
        table.fail(cause, None, *_as_points(table, hints))
    if (top := pairs[0]).flaw and not top.titled:
        top = next((each for each in pairs if each.leads), top)
        text = f"no two columns make a graph: with {top.source.title} and {top.target.title}, "
        anyway = [_choice(top, "take {} and {} as the ends all the same")] * bool(top.variety)
        table.fail(f"{text}{top.flaw}", None, *_as_points(table, hints), *anyway)
    sound = [each for each in pairs if each.flaw == top.flaw]
    best = next((each for each in sound if each.leads or each.is_backed), None)
    close = [best, *_rivals(best, sound)] if best else sound
    if not best or len(close) > 1:
        table.fail("which two columns hold the ends of the edges?", None, *map(_choice, close[:4]))
    return best


def _rivals(best: Pair, pairs: list[Pair]) -> list[Pair]:
    """The pairs that score nearly as well, or that lack a fault which the best one has."""

    def is_rival(each: Pair) -> bool:
        if (each.is_backed or each.leads) and each.score > best.score - _CLEAR_LEAD:
            return True
        if best.titled or each.mixed or each.variety < 0.9:
            return False
        if best.is_backed or best.is_tree:
            # Row numbers make a tree with any column that happens to be sorted.
            by_sorting = best.source.counts_rows and each.is_tree and each.is_backed
            return by_sorting or (each.leads and not each.columns & best.columns)
        keyed = best.names_rows and each.source != best.source
        if not each.source.is_numeric:
            return best.mixed or keyed or best.variety < 0.5
        doubted = best.mixed or (keyed and best.source.counts_rows)
        better = best.variety < 0.5 or (best.mixed and each.overlap > best.overlap)
        return doubted and (better or not each.by_chance)

    others = (each for each in pairs if each is not best and not each.flaw)
    return [e for e in others if is_rival(e) and not renames(e, best.source, best.target)]


def _choice(pair: Pair, label: str = "{} and {}") -> Choice:
    rows = zip(pair.source.cells[:3].to_pylist(), pair.target.cells[:3].to_pylist(), strict=True)
    return Choice(
        label.format(pair.source.title, pair.target.title),
        {"source": pair.source.hint, "target": pair.target.hint},
        tuple(f"{one[:30]} – {other[:30]}" for one, other in rows),
    )


def _as_points(table: Table, hints: Hints) -> list[Choice]:
    numbers = [place for place in columns_of(table) if place.is_amount]
    numbers = numbers[1:] if len(numbers) > 2 and numbers[0].numbers_rows else numbers
    if len(numbers) not in (2, 3) or hints.edge_table or any(each.is_strength for each in numbers):
        return []
    x, y = numbers[:2]
    label = f"these are points, at {x.title} and {y.title}"
    return [x.choice("x", label, y=y.hint, edge_table=NO_COLUMN)]


def _report(roles: Roles, best: Pair, pairs: list[Pair], hints: Hints) -> None:
    header = best.source.table.header or ()
    if best.is_tree and best.key and best.key.is_key:  # a root has some stand-in for a parent
        is_path = (best.target if best.key == best.source else best.source).is_key
        marks: tuple[str, ...] = ("", "-1") if is_path and not best.titled else (*NO_NAMES, "-1")
        marks += ("0",) * (best.key.is_numeric and not best.by_chance)
        roles.no_names += tuple(m for m in marks if not shared(strings([m]), best.key.cells))
    is_usual = set(column_names.find_ends(header) or (() if header else (0, 1))) == best.columns
    if hints.target is not None or is_usual:
        return
    note = f"took {best.source.shown} and {best.target.shown} as the ends of the edges"
    if header and best.by_chance and best.overlap and not (best.titled or best.is_tree):
        note += "; a number means the same node in both, so two kinds of node need different ids"
    others = [each for each in pairs if each is not best and each.is_backed and not each.flaw]
    roles.notes.append(WarningNote(note, *(_choice(each, "take {} and {}") for each in others[:3])))
