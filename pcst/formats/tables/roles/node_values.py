"""The columns that give nodes their prizes, or their weights and groups."""

from typing import NoReturn

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.network import Network
from pcst.formats.tables.roles.places import Place, Roles, listed
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.errors import WarningNote

Tables = tuple[Table, ...]

_CLEAR_PRIZE_NAMES = ("prize", "score", "mwcsweight", "profit", "reward", "revenue", "penalty")
_WEIGHT_TITLES = ("(node|vertex)?weights?", "(node|vertex)?costs?", "w")
NAME_TITLES = ("(full|street)?name", "title", "street", "label")
_LEAST_ID = 1000
_FROM_P_VALUES = (
    "turn them into prizes (--prize-from minus-log10) or MWCS scores (--prize-from p-values)"
)


def place_prizes(roles: Roles, network: Network, tables: Tables, hints: Hints) -> None:
    """Find the prizes and terminals, and whether the prizes are MWCS scores."""
    is_open = hints.prize is None and hints.prize_all is None
    if is_open:
        _place_by_name(roles, tables, hints)
    for table in tables:
        if table is not network.listed:
            _place_coordinates(roles, table, network, hints)
            if is_open and "prize" not in roles.places:
                _place_by_form(roles, table, network, hints)
    for table in network.nodes:
        _place_bare_names(roles, table, network, hints)
    prize = roles.places.get("prize")
    if prize is None:
        if hints.prize_from or hints.problem == "mwcs":
            wanting = f"--prize-from {hints.prize_from}" if hints.prize_from else "MWCS"
            network.tables[-1].fail(
                f"{wanting} needs a column of node values; add a node table, or name the column "
                "(--prize-column)"
            )
        return
    if prize.holds_p_values and not hints.prize_from:
        roles.notes.append(WarningNote(f"took the p-values as they stand; better {_FROM_P_VALUES}"))
    with_terminals = "terminal" in roles.places or hints.terminals
    if prize.plain_title == "weight" and is_open and with_terminals and hints.node_cost is None:
        roles.places.setdefault("node_cost", roles.places.pop("prize"))
        roles.notes.append(WarningNote(f"took the nodes' {prize.shown} as their cost"))
    else:
        problem = stated_problem(roles, network, hints)
        signed = not problem and not hints.prize_from and (prize.numbers() < 0).any()
        roles.maximise = problem == "mwcs" or bool(signed)


def stated_problem(roles: Roles, network: Network, hints: Hints) -> str | None:
    if hints.problem or hints.prize_from:
        return hints.problem or ("mwcs" if hints.prize_from == "p-values" else "pcst")
    return "mwcs" if roles.places["prize"].plain_title == "mwcsweight" else network.problem


def _place_by_name(roles: Roles, tables: Tables, hints: Hints) -> None:
    for table in tables:
        found = roles.named(table, "prize")[:1] if len(table.columns) > 1 else []
        if hints.prize_from == "absolute" and not found:
            changes = column_names.FOLD_CHANGE
            found = [place for place in roles.amounts(table) if changes.search(place.plain_title)]
        elif hints.prize_from in ("minus-log10", "p-values"):
            found = [place for place in roles.amounts(table) if place.holds_p_values] or found
        if len(found) > 1:
            table.fail(f"which column is meant: {listed(found)}? Say so (--prize-column)")
        if found:
            roles.places["prize"] = place = found[0]
            clear = place.plain_title.removesuffix("s") in (*_CLEAR_PRIZE_NAMES, "weight")
            if not hints.prize_from and place.plain_title != "prize" and place.resembles_p_values():
                note = f"took {place.shown} as the prize; if they are p-values, {_FROM_P_VALUES}"
                roles.notes.append(WarningNote(note))
            elif not hints.prize_from and not clear:
                roles.notes.append(WarningNote(f"took {place.shown} as the prize"))
            return


def _place_coordinates(roles: Roles, table: Table, network: Network, hints: Hints) -> None:
    """Three numbers without names are x, y and prize."""
    amounts, points = roles.amounts(table), network.edges is None
    placed = roles.places.keys() & {"x", "y", "lat", "lon"} or hints.x is not None
    if placed or (table.header and not points):
        return
    prize = roles.places.get("prize")
    wanted = ("x", "y") if prize and prize.table is table and points else ("x", "y", "prize")
    if len(amounts) != len(wanted) or any(place.is_strength for place in amounts):
        return
    for role, place in zip(wanted, amounts, strict=True):
        if role != "prize" or (hints.prize is None and hints.prize_all is None):
            roles.places.setdefault(role, place)
    note = f"took the numbers in {table.title} as {', '.join(wanted[:-1])} and {wanted[-1]}"
    roles.notes.append(
        WarningNote(note + f"; if they are edges, say --edge-table {table.title}" * points)
    )


def _place_by_form(roles: Roles, table: Table, network: Network, hints: Hints) -> None:
    amounts = roles.amounts(table)
    plain = [place for place in amounts if not place.holds_p_values]
    columns = {place.column for place in plain}
    loose = [place for place in roles.named(table, "prize", True) if place.column in columns]
    if len(loose) == 1 or (len(plain) == 1 and roles.is_all_that_is_left(plain[0])):
        place = (loose or plain)[0]
        if not hints.prize_from:
            _refuse_look_alikes(roles, place, by_name=bool(loose))
        roles.places["prize"] = place
        if not hints.prize_from and ((advice := _advice(place)) or table.header):
            roles.notes.append(WarningNote(f"took {place.shown} as the prize{advice}"))
    elif "terminal" in roles.places or (hints.terminals and roles.is_used(table)):
        return
    elif amounts:
        _ask(table, amounts, sites=bool(network.streets and network.streets.sites is table))
    elif not roles.is_used(table) and table.header:
        codes = [place for place in roles.free(table) if place.header and place.sample_values()]
        if codes:
            note = f"{table.title} has no prizes: {listed(codes)} names or counts its rows"
            roles.notes.append(WarningNote(f"{note} (--prize-column takes any column)"))


def _advice(place: Place) -> str:
    if column_names.FOLD_CHANGE.search(place.plain_title):
        return "; --prize-from absolute rewards a change either way"
    values = place.sample_values()
    if values and 0 < min(values) < max(values) <= 1:
        return f"; if they are p-values, {_FROM_P_VALUES}"
    return ""


def _refuse_look_alikes(roles: Roles, place: Place, by_name: bool) -> None:
    table, as_it_is = place.table, f"--prize-column {place.argument}"
    if place.resembles_p_values():
        table.fail(
            f"{place.shown} seems to hold p-values, of which less is better; {_FROM_P_VALUES}, "
            f"or take them as they stand ({as_it_is})"
        )
    # Beside names, `A 851203` may as well translate them.
    translates = table.header or not table.is_numeric(roles.id_column(table) or 0)
    distinct = len(set(table.sample(place.column))) == len(table.sample(place.column))
    if not by_name and translates and distinct and place.resembles_ids(_LEAST_ID):
        table.fail(f"{place.shown} may hold ids or prizes; if prizes, say so ({as_it_is})")


def _ask(table: Table, amounts: list[Place], sites: bool) -> NoReturn:
    p_values = [place for place in amounts if place.holds_p_values]
    if len(p_values) == len(amounts):
        which = "; name one too (--prize-column)" * (len(amounts) > 1)
        table.fail(
            f"the p-values in {listed(amounts)} are no prizes, as less is better; "
            f"{_FROM_P_VALUES}{which}"
        )
    if len(amounts) > 1:
        cause = f"which column holds the prizes: {listed(amounts)}? Say so (--prize-column)"
    else:
        place = amounts[0]
        cause = f"does {place.title} hold the prizes? Say so (--prize-column {place.argument})"
    if p_values:
        cause += f". Of p-values less is better, so {_FROM_P_VALUES}"
    if any(column_names.FOLD_CHANGE.search(place.plain_title) for place in amounts):
        cause += ". For a change either way, add --prize-from absolute"
    if sites:
        cause += ", or give all points one (--prize-all X), or join them all (--prize-column none)"
    table.fail(cause)


def _place_bare_names(roles: Roles, table: Table, network: Network, hints: Hints) -> None:
    """A list of names, or points beside streets, without any values: these are the terminals."""
    column = roles.id_column(table)
    if column is None or hints.terminal is not None or "terminal" in roles.places:
        return
    if network.streets and network.streets.sites is table:
        bare = "prize" not in roles.places and hints.prize_all is None
    else:
        numbered = bool(table.header) and not any(place.header for place in roles.free(table))
        bare = not roles.is_used(table) and (len(table.columns) == 1 or numbered)
        bare &= table is not network.tables[0]
    if bare:
        roles.places["terminal"] = Place(table, column)
        roles.notes.append(f"took the nodes in {table.title} as terminals, having no prizes")


def place_groups(roles: Roles, network: Network, tables: Tables, hints: Hints) -> None:
    """Find the groups, the node weights and the names to show."""
    tables = tuple(table for table in tables if len(table.columns) > 1)
    for table in tables:
        if hints.groups is None:
            roles.groups += titled(roles, table, column_names.GROUP_TITLES)
        elif (column := table.find(hints.groups)) not in (None, roles.id_column(table)):
            roles.groups.append(Place(table, column or 0))
    if not roles.groups:
        titles = examples((title for table in tables for title in table.column_titles), 12)
        what = "of groups" if hints.groups is None else quoted(hints.groups)
        network.node_tables[-1].fail(
            f"there is no column {what}{f' among {titles}' if titles else ''}; "
            "call it 'groups', or say which it is (--groups-column)"
        )
    if hints.node_cost is None:
        _place_weights(roles, network, tables)
    for table in tables:
        for place in titled(roles, table, NAME_TITLES)[:1]:
            roles.places.setdefault("node_name", place)


def _place_weights(roles: Roles, network: Network, tables: Tables) -> None:
    roles.places.pop("node_cost", None)  # here a weight goes before a cost
    if named := [place for table in tables for place in titled(roles, table, _WEIGHT_TITLES)]:
        roles.places["node_cost"] = named[0]
        return
    amounts = [place for table in tables for place in roles.amounts(table)]
    amounts = [place for place in amounts if not column_names.is_known(place.header)]
    if len(amounts) == 1 and not amounts[0].is_strength:
        roles.places["node_cost"] = amounts[0]
        roles.notes.append(WarningNote(f"took {amounts[0].shown} as the node weight"))
    elif amounts and amounts[0].table is not network.listed:
        amounts[0].table.fail(
            f"which column holds the node weights: {listed(amounts)}? Say so (--node-cost-column), "
            f"or do without (--node-cost-column {NO_COLUMN})"
        )


def titled(roles: Roles, table: Table, patterns: tuple[str, ...]) -> list[Place]:
    """The free columns that fit the first pattern that any fits."""
    free = roles.free(table)
    return [free[at] for at in column_names.find_titled([each.header for each in free], patterns)]
