"""The columns that give edges their costs, scores and directions."""

from typing import NoReturn

import numpy as np

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.tables.network import Network
from pcst.formats.tables.roles.node_values import NAME_TITLES, stated_problem, titled
from pcst.formats.tables.roles.places import Place, Roles, listed
from pcst.formats.tables.table import Table
from pcst.model.errors import InputError, WarningNote
from pcst.model.questions import Choice

# Of several strengths, these sum up the others.
_TOTAL_STRENGTHS = ("combinedscore", "stringdbscore", "score", "confidence")
_DIRECTION_MARKS = ({"u", "d"}, {"undirected", "directed", "mutual"})
_LEAST_ID = 1e6  # of a publication, or a time in seconds


def place_amounts(
    roles: Roles, network: Network, table: Table, hints: Hints, grouped: bool
) -> None:
    if grouped:
        for place in titled(roles, table, NAME_TITLES)[:1]:
            if table.sample(place.column) and not table.is_numeric(place.column):
                roles.places["edge_name"] = place
    if hints.direction is None:
        _place_direction(roles, table)
    if hints.edge_prize is None:
        _place_scores(roles, network, table, hints)
    if hints.cost is not None or hints.lengths or hints.cost_from == "unit":
        return
    if hints.cost_from:
        roles.places["cost"] = _strength(roles, table, hints.cost_from)
    elif network.streets:  # a `length` may be in any unit, and the lines show their own
        for place in titled(roles, table, ("costs?",))[:1]:
            roles.places["cost"] = place
    elif roles.maximise:
        _leave_out_costs(roles, network, table, hints)
    else:
        _place_cost(roles, network, table)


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
                f"the edges' {place.shown} may add to the nodes' scores (--edge-prize-column "
                f"{place.argument}), be a confidence to make costs of (--cost-from complement), "
                f"or not count (--edge-prize-column {NO_COLUMN}); say which"
            )


def _strength(roles: Roles, table: Table, how: str) -> Place:
    """The column to make costs of."""
    amounts = roles.amounts(table)
    strengths, costs = [each for each in amounts if each.is_strength], roles.named(table, "cost")
    totals = [each for name in _TOTAL_STRENGTHS for each in strengths if each.plain_title == name]
    choices = [*(totals[:1] or strengths), *costs] or amounts
    if not choices:
        table.fail(f"--cost-from {how} needs a column of numbers, and the edges have none")
    if len(choices) > 1:
        table.fail(f"which column is meant: {listed(choices)}? Say so (--cost-column)")
    return choices[0]


def _likely_costs(roles: Roles, table: Table) -> list[Place]:
    """The columns that are costs by their names, or by the table's form."""
    if named := roles.named(table, "cost"):
        return named[:1]
    plain = [place for place in roles.amounts(table) if not place.is_strength]
    columns = {place.column for place in plain}
    loose = [place for place in roles.named(table, "cost", True) if place.column in columns]
    return loose or [place for place in plain if roles.is_all_that_is_left(place)]


def _place_cost(roles: Roles, network: Network, table: Table) -> None:
    named, likely = roles.named(table, "cost"), _likely_costs(roles, table)
    amounts = roles.amounts(table)
    if named:
        roles.places["cost"] = named[0]
        if len(named) > 1 and named[0].plain_title != "cost":
            note = f"took {named[0].shown} as the cost, not {listed(named[1:])} (--cost-column)"
            roles.notes.append(WarningNote(note))
    elif len(likely) == 1:
        _take_unnamed(roles, likely[0])
    elif amounts and _may_ask(network, amounts):
        _ask(table, likely or amounts)
    elif amounts:
        strengths = [each for each in amounts if each.plain_title in _TOTAL_STRENGTHS]
        strengths = strengths or [each for each in amounts if each.is_strength]
        strengths = [each for each in strengths if not each.holds_p_values]
        if strengths:
            best = strengths[0]
            values = np.array(best.sample_values())
            fits = ((values >= 0) & (values <= 1)).all() or best.plain_title == "combinedscore"
            note = (
                f"did not take scores such as {best.shown} as the cost, since more is better; to "
                f"use them, say --cost-column {best.argument} --cost-from "
                + ("complement" if fits else "inverse")
            )
        else:
            note = f"did not take {listed(amounts)} as the cost; --cost-column names one"
        roles.notes.append(WarningNote(note))


def _may_ask(network: Network, amounts: list[Place]) -> bool:
    """A graph file carries all kinds of attributes, but a table's numbers are there to be used."""
    is_table = network.listed is None or network.listed.stored is None
    return is_table and not any(place.is_strength for place in amounts)


def _take_unnamed(roles: Roles, place: Place) -> None:
    by_name = any(each.column == place.column for each in roles.named(place.table, "cost", True))
    if not by_name and place.resembles_ids(_LEAST_ID):
        _ask(place.table, [place])
    roles.places["cost"], values = place, place.sample_values()
    note = f"took {place.shown} as the cost"
    if not by_name and values and 0 <= min(values) < max(values) <= 1:
        other = Choice(
            "read it as a confidence, of which more is better", {"cost_from": "complement"}
        )
        roles.notes.append(WarningNote(note, other))
    else:
        roles.notes.append(WarningNote(note) if place.header else note)


def _ask(table: Table, places: list[Place]) -> NoReturn:
    text = "which column holds the costs?"
    choices = [
        Choice(p.title, {"cost": p.header or p.column + 1}, tuple(table.sample(p.column)[:3]))
        for p in places
    ]
    choices.append(Choice("each edge costs 1", {"cost_from": "unit"}))
    raise InputError.asking(text, choices, table.name)


def _leave_out_costs(roles: Roles, network: Network, table: Table, hints: Hints) -> None:
    """Plain MWCS has no costs. It counts them only when told to."""
    likely = [
        place for place in _likely_costs(roles, table) if np.nan_to_num(place.numbers()).any()
    ]
    if not likely:
        if amounts := roles.amounts(table):
            note = f"MWCS counts nothing on the edges, such as {listed(amounts[-3:])}"
            roles.notes.append(
                WarningNote(f"{note}; --edge-prize-column or --cost-column takes one")
            )
        return
    cost, prize = likely[0], roles.places["prize"]
    if hints.edge_prize is None and (cost.numbers() < 0).any():
        table.fail(
            f"the edges' {cost.shown} has negative values; it may be a score (--edge-prize-column "
            f"{cost.argument}), a cost (--cost-column {cost.argument}) or not count (--cost-column "
            f"{NO_COLUMN}); say which"
        )
    if stated_problem(roles, network, hints) or "edge_prize" in roles.places:
        note = f"left out the edges' {cost.shown}, as MWCS has no costs"
        roles.notes.append(WarningNote(f"{note} (--cost-column {cost.argument} counts them)"))
        return
    values = prize.numbers()
    row = int(np.argmax(values < 0))
    prize.table.fail(
        f"{prize.shown} has negative values such as {values[row]:g}, and the edges have costs. "
        f"Choose MWCS without the costs (--problem mwcs) or with them (--cost-column "
        f"{cost.argument}), or prizes: absolute (--prize-from absolute) or signed (--problem pcst)",
        row,
    )
