"""The columns that give edges their costs, scores and directions."""

import numpy as np

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.roles.node_values import NAME_TITLES, stated_problem, titled
from pcst.formats.roles.places import Place, Roles, listed
from pcst.formats.tables import column_names
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import Table
from pcst.model.errors import WarningNote
from pcst.model.questions import Choice

# Of several strengths, these sum up the others.
_TOTAL_STRENGTHS = ("combinedscore", "stringdbscore", "score", "confidence")
_DIRECTION_MARKS = ({"u", "d"}, {"undirected", "directed", "mutual"})
_LEAST_ID = 1e6  # of a publication, or a time in seconds
_UNIT_COSTS = Choice("each edge costs 1", {"cost_from": "unit"})


def place_amounts(
    roles: Roles, network: Network, table: Table, hints: Hints, grouped: bool
) -> None:
    if grouped:
        for place in titled(roles, table, NAME_TITLES)[:1]:
            if table.sample(place.column) and not place.is_numeric:
                roles.places["edge_name"] = place
    if hints.direction is None:
        _place_direction(roles, table)
    if hints.edge_prize is None:
        _place_scores(roles, network, table, hints)
    if hints.cost is None and not hints.lengths and hints.cost_from != "unit":
        _find_cost(roles, network, table, hints)
    if hints.reverse_cost is None:
        _place_reverse_cost(roles, table, grouped)


def _find_cost(roles: Roles, network: Network, table: Table, hints: Hints) -> None:
    if hints.cost_from:
        roles.places["cost"] = _strength(roles, table)
    elif network.streets:  # a `length` may be in any unit, and the lines show their own
        for place in titled(roles, table, ("costs?",))[:1]:
            roles.places["cost"] = place
    elif roles.maximise:
        _leave_out_costs(roles, network, table, hints)
    else:
        _place_cost(roles, network, table)


def _place_reverse_cost(roles: Roles, table: Table, grouped: bool) -> None:
    """pgRouting gives each way a cost for either direction."""
    cost = roles.places.get("cost")
    found = [place for place in roles.amounts(table) if place.plain_title.startswith("reverse")]
    own = [place for place in found if cost and place.plain_title == f"reverse{cost.plain_title}"]
    if own and not grouped:
        roles.places["reverse_cost"] = own[0]
    elif found:
        note = f"did not use {found[0].shown}, so each edge costs the same both ways"
        roles.notes.append(WarningNote(note))


def _place_direction(roles: Roles, table: Table) -> None:
    marked = (
        place
        for place in roles.free(table)
        if (marks := {cell.lower() for cell in table.sample(place.column)})
        if any(marks <= known for known in _DIRECTION_MARKS)
    )
    if place := next(iter(roles.named(table, "direction")), None) or next(marked, None):
        roles.places["direction"] = place


def _place_scores(roles: Roles, network: Network, table: Table, hints: Hints) -> None:
    """Prizes on edges, and the scores of either sign that MWCS may have."""
    if named := roles.named(table, "edge_prize"):
        roles.places["edge_prize"] = named[0]
        return
    prize, amounts = roles.places.get("prize"), roles.amounts(table)
    if prize is None or hints.cost_from or hints.cost == NO_COLUMN:
        return
    alike = prize.plain_title == "score" and not stated_problem(roles, network, hints)
    for place in amounts if roles.maximise or alike else ():
        unnamed = not table.header and roles.is_all_that_is_left(place)
        if place.plain_title != "score" and not (unnamed and roles.maximise):
            continue
        if (place.numbers() < 0).any():
            roles.places["edge_prize"], roles.maximise = place, True
            roles.notes.append(f"took {place.shown} as the edges' scores")
        elif roles.maximise and not unnamed and len(amounts) == 1:
            table.fail(
                f"what is the edges' {place.shown}?",
                None,
                place.choice("edge_prize", "a score that adds to those of the nodes"),
                _as_strength(place, "a confidence, to make costs of"),
                Choice("it does not count", {"edge_prize": NO_COLUMN}),
            )


def _as_strength(place: Place, label: str | None = None) -> Choice:
    fits = _is_fraction(place) or place.plain_title == "combinedscore"
    label = label or f"take {place.title} as a {'confidence' if fits else 'strength'}"
    return place.choice("cost", label, cost_from="complement" if fits else "inverse")


def _is_fraction(place: Place) -> bool:
    return all(0 <= value <= 1 for value in place.sample_values())


def _is_signed(place: Place) -> bool:
    return any(value < 0 for value in place.sample_values())


def _is_sign(place: Place) -> bool:
    """Whether it only sorts the edges, as into those that activate and those that inhibit."""
    if (
        not set(place.sample_values()) <= {-1, 0, 1}
        or not np.isin(np.nan_to_num(place.numbers()), (-1, 0, 1)).all()
    ):
        return False
    least = float(np.nanmin(place.numbers(), initial=1))
    return least < (1 if place.header and not _is_called_a_cost(place) else 0)


def _strength(roles: Roles, table: Table) -> Place:
    """The column to make costs of."""
    amounts = [place for place in roles.amounts(table) if not _is_sign(place)]
    strengths, costs = [each for each in amounts if each.is_strength], roles.named(table, "cost")
    totals = [each for name in _TOTAL_STRENGTHS for each in strengths if each.plain_title == name]
    found = [*(totals[:1] or strengths), *costs] or amounts
    if not found:
        table.fail("the edges have no column of numbers to make costs of", None, _UNIT_COSTS)
    if len(found) > 1:
        choices = (place.choice("cost") for place in found[:12])
        table.fail("which column shall the costs be made of?", None, *choices)
    return found[0]


def _likely_costs(roles: Roles, table: Table) -> list[Place]:
    """The columns that are costs by their names, or by the table's form."""
    if named := roles.named(table, "cost"):
        return named[:1]
    plain = [place for place in roles.amounts(table) if not place.is_strength]
    loose = [place for place in roles.named(table, "cost", True) if place in plain]
    return loose or [place for place in plain if roles.is_all_that_is_left(place)]


def _place_cost(roles: Roles, network: Network, table: Table) -> None:
    signs = [each for each in roles.amounts(table) if each.plain_title != "cost" and _is_sign(each)]
    named, likely, amounts = (
        [place for place in places if place not in signs]
        for places in (
            roles.named(table, "cost"),
            _likely_costs(roles, table),
            roles.amounts(table),
        )
    )
    # A graph file carries all kinds of attributes, but a table's numbers are there to be used.
    is_table = network.listed is None or network.listed.stored is None
    strengths = [each for each in amounts if each.plain_title in _TOTAL_STRENGTHS]
    strengths = strengths or [each for each in amounts if each.is_strength]
    if named:
        roles.places["cost"] = named[0]
        if len(named) > 1 and named[0].plain_title != "cost":
            note = f"took {named[0].shown} as the cost, not {listed(named[1:])}"
            roles.notes.append(WarningNote(note, *map(_take, named[1:])))
    elif len(likely) == 1 and not _resembles_no_cost(likely[0]):
        roles.places["cost"] = place = likely[0]
        note, values = f"took {place.shown} as the cost", place.sample_values()
        if _is_fraction(place) and len(set(values)) > 1 and not _is_called_a_cost(place):
            other = _as_strength(place, "read it as a confidence, of which more is better")
            roles.notes.append(WarningNote(note, other))
        else:
            roles.notes.append(WarningNote(note, _UNIT_COSTS) if place.header else note)
    elif amounts and is_table and not strengths:
        choices = [choice for place in (likely or amounts)[:12] for choice in _readings(place)]
        table.fail("which column holds the costs?", None, *choices, _UNIT_COSTS)
    elif strengths := [e for e in strengths if not e.holds_p_values and not _is_signed(e)]:
        note = f"did not take scores such as {strengths[0].shown} as the cost"
        note += ", since a higher score is better; they play no part in the answer"
        roles.notes.append(WarningNote(note, _as_strength(strengths[0])))
    elif amounts:
        note = f"did not take {listed(amounts)} as the cost"
        roles.notes.append(WarningNote(note, *map(_take, amounts[:4])))
    elif signs:
        roles.notes.append(
            WarningNote(f"{signs[0].shown} only sorts the edges, so it holds no costs")
        )


def _take(place: Place) -> Choice:
    return place.choice("cost", f"take {place.title}")


def _readings(place: Place) -> list[Choice]:
    doubtful = _is_fraction(place) and place.measures and not _is_called_a_cost(place)
    return [place.choice("cost")] + [_as_strength(place, f"{place.title}, a confidence")] * doubtful


def _is_called_a_cost(place: Place) -> bool:
    return bool(column_names.find_all([place.header], "cost", loosely=True))


def _resembles_no_cost(place: Place) -> bool:
    """Whether a column that only its place recommends holds ids, years, prizes or signs."""
    values = place.sample_values()
    years = len(values) > 2 and all(1900 <= value <= 2100 and not value % 1 for value in values)
    prized = place.plain_title != "value" and column_names.find_all([place.header], "prize", True)
    odd = years or prized or place.resembles_ids(_LEAST_ID) or (place.numbers() < 0).any()
    return bool(odd) and not _is_called_a_cost(place)


def _leave_out_costs(roles: Roles, network: Network, table: Table, hints: Hints) -> None:
    """Plain MWCS has no costs. It counts them only when told to."""
    likely = [
        place for place in _likely_costs(roles, table) if np.nan_to_num(place.numbers()).any()
    ]
    if not likely:
        if amounts := roles.amounts(table)[-3:]:
            note = "only the nodes' scores count (MWCS), so the edges' numbers play no part"
            note += f", such as {listed(amounts)}"
            last = amounts[-1]
            choice = (
                _as_strength(last) if last.is_strength and not _is_signed(last) else _take(last)
            )
            roles.notes.append(WarningNote(note, choice))
        return
    cost, prize = likely[0], roles.places["prize"]
    if hints.edge_prize is None and (cost.numbers() < 0).any():
        table.fail(
            f"the edges' {cost.shown} has negative values; what is it?",
            None,
            cost.choice("edge_prize", "a score"),
            cost.choice("cost", "a cost"),
            Choice("it does not count", {"cost": NO_COLUMN}),
        )
    if stated_problem(roles, network, hints) or "edge_prize" in roles.places:
        note = f"left out the edges' {cost.shown}, as MWCS has no costs"
        roles.notes.append(WarningNote(note, cost.choice("cost", "count them")))
        return
    values = prize.numbers()
    row = int(np.argmax(values < 0))
    prize.table.fail(
        f"{prize.shown} has negative values such as {values[row]:g}, and the edges have costs",
        row,
        Choice("MWCS without the costs", {"problem": "mwcs"}),
        cost.choice("cost", "MWCS with the costs"),
        Choice("the absolute values are prizes", {"prize_from": "absolute"}),
        Choice("the signed values are prizes", {"problem": "pcst"}),
    )
