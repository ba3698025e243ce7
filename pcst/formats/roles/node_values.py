"""The columns that give nodes their prizes, or their weights and groups."""

from typing import NoReturn

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.roles.places import Place, Roles, listed
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import NO, YES, Table
from pcst.formats.text.decoding import quoted
from pcst.model.errors import Note, WarningNote
from pcst.model.questions import Choice

Tables = tuple[Table, ...]

_CLEAR_PRIZE_NAMES = ("prize", "score", "mwcsweight", "profit", "reward", "revenue", "penalty")
_WEIGHT_TITLES = ("(node|vertex)?weights?", "(node|vertex)?costs?", "w")
NAME_TITLES = ("(full|street)?name", "title", "street", "label")
_LEAST_ID = 1000
_TERMINAL_TITLES = ("(source|target|seed)s?",)


def place_prizes(roles: Roles, network: Network, tables: Tables, hints: Hints) -> None:
    """Find the prizes and terminals, and whether the prizes are MWCS scores."""
    is_open = hints.prize is None and hints.prize_all is None
    if network.streets:  # the layer that is likeliest to have the prizes comes first
        ranked = sorted(
            tables,
            key=lambda it: (not roles.named(it, "prize", True), -len(it) * bool(network.site(it))),
        )
        tables = tuple(it for it in ranked if not ((site := network.site(it)) and site.are_sources))
    if is_open:
        _place_by_name(roles, tables, hints)
    for table in tables:
        if table is not network.listed:
            _place_coordinates(roles, table, network, hints)
            if is_open and "prize" not in roles.places:
                _place_by_form(roles, table, network, hints)
    for table in network.nodes:
        _place_bare_names(roles, table, network, hints)
    _place_other_layers(roles, network, hints)
    prize = roles.places.get("prize")
    if prize is None:
        if hints.prize_from or hints.problem == "mwcs":
            amounts = [place for table in tables for place in roles.amounts(table)]
            wanting = "making prizes" if hints.prize_from else "MWCS"
            network.tables[-1].fail(
                f"{wanting} needs a column of node values{'' if amounts else '; add a node table'}",
                None,
                *(place.choice("prize") for place in amounts[:12]),
            )
        return
    if prize.holds_p_values and not hints.prize_from:
        roles.notes.append(WarningNote("took the p-values as they stand", *_as_p_values(prize)))
    with_terminals = not network.site_tables[1:] and ("terminal" in roles.places or hints.terminals)
    if prize.plain_title == "weight" and is_open and with_terminals and hints.node_cost is None:
        roles.places.setdefault("node_cost", roles.places.pop("prize"))
        roles.notes.append(WarningNote(f"took the nodes' {prize.shown} as their cost"))
    else:
        problem = stated_problem(roles, network, hints)
        signed = (
            not problem
            and not hints.prize_from
            and any((it.numbers() < 0).any() for it in roles.all("prize"))
        )
        roles.maximise = problem == "mwcs" or bool(signed)


def stated_problem(roles: Roles, network: Network, hints: Hints) -> str | None:
    if hints.problem or hints.prize_from:
        return hints.problem or ("mwcs" if hints.prize_from == "p-values" else "pcst")
    return "mwcs" if roles.places["prize"].plain_title == "mwcsweight" else network.problem


def _place_by_name(roles: Roles, tables: Tables, hints: Hints) -> None:
    for table in tables:
        found = roles.named(table, "prize")[:1] if len(table.columns) > 1 else []
        if hints.prize_from == "absolute" and not found:
            found = list(filter(_is_change, roles.amounts(table)))
        elif hints.prize_from in ("minus-log10", "p-values"):
            found = [place for place in roles.amounts(table) if place.holds_p_values] or found
        if len(found) > 1:
            _ask(table, found, hints)
        if found:
            roles.places["prize"] = place = found[0]
            clear = place.plain_title.removesuffix("s") in (*_CLEAR_PRIZE_NAMES, "weight")
            if not hints.prize_from and place.plain_title != "prize" and place.resembles_p_values():
                note = f"took {place.shown} as the prize, though it resembles p-values"
                roles.notes.append(WarningNote(note, *_as_p_values(place)))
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
    bare = points and (len(table.columns) == 2 or (prize and prize.table is table))
    wanted = ("x", "y") if bare else ("x", "y", "prize")
    if len(amounts) != len(wanted) or any(place.is_strength for place in amounts):
        return
    for role, place in zip(wanted, amounts, strict=True):
        if role != "prize" or (hints.prize is None and hints.prize_all is None):
            roles.places.setdefault(role, place)
    note = f"took the numbers in {table.title} as {', '.join(wanted[:-1])} and {wanted[-1]}"
    edges = points and len(amounts) > 2 and not any(place.measures for place in amounts[:2])
    as_edges = Choice("read them as edges", {"source": amounts[0].hint, "target": amounts[1].hint})
    roles.notes.append(WarningNote(note, *[as_edges] * edges))


def _place_by_form(roles: Roles, table: Table, network: Network, hints: Hints) -> None:
    amounts = roles.amounts(table)
    plain = [place for place in amounts if not place.holds_p_values]
    loose = [place for place in roles.named(table, "prize", True) if place in plain]
    is_alone = len(plain) == 1 and len(network.site_tables) < 2  # it may be a plant's capacity
    if len(loose) == 1 or (is_alone and roles.is_all_that_is_left(plain[0])):
        place = (loose or plain)[0]
        if not hints.prize_from:
            _report_prize(roles, place, by_name=bool(loose))
        roles.places["prize"] = place
    elif "terminal" in roles.places or (hints.terminals and roles.is_used(table)):
        return
    elif amounts:
        sites = network.site(table) is not None
        others = [Choice("join all the points", {"prize": NO_COLUMN})] * sites
        others += [Choice("there are no prizes", {"prize": NO_COLUMN})] * bool(hints.terminals)
        if sites or network.edges is None:
            others.append(Choice("give all points one prize", needs="prize_all"))
        _ask(table, amounts, hints, *others)
    elif not roles.is_used(table) and table.header and not network.site(table):
        _place_marks(roles, table, hints)
        codes = [place for place in roles.free(table) if place.header and place.is_numeric]
        if codes and not roles.is_used(table) and not hints.terminals:
            note = f"{table.title} has no prizes: {listed(codes)} names or counts its rows"
            roles.notes.append(WarningNote(note, codes[0].choice("prize", "take it all the same")))


def _place_marks(roles: Roles, table: Table, hints: Hints) -> None:
    """In a table that says nothing else of its nodes, a column of yes and no picks some."""
    marks = [
        place
        for place in roles.free(table)
        if (cells := {cell.lower() for cell in table.sample(place.column)}) <= {*YES, *NO}
        if cells & set(YES) and not place.is_numeric and hints.terminal is None
    ]
    if named := [place for place in titled(roles, table, _TERMINAL_TITLES) if place in marks]:
        for place in named:
            roles.add("terminal", place)
        roles.notes.append(WarningNote(f"took the nodes marked in {listed(named)} as terminals"))
    elif marks and not hints.terminals:
        choices = [place.choice("terminal") for place in marks]
        choices.append(Choice("none", {"terminal": NO_COLUMN}))
        table.fail("which column marks the terminals?", None, *choices)


def _report_prize(roles: Roles, place: Place, by_name: bool) -> None:
    """Ask if a column that only its place recommends looks like something else, or else note it."""
    table, values = place.table, place.sample_values()
    as_it_is = place.choice("prize", f"{place.title} holds prizes as it stands")
    if place.resembles_p_values():
        text = f"{place.shown} seems to hold p-values, of which less is better"
        table.fail(text, None, *_as_p_values(place), as_it_is)
    # Beside names, `A 851203` may as well translate them.
    translates = table.header or not table.is_numeric(roles.id_column(table) or 0)
    distinct = len(set(values)) == len(values)
    if not by_name and translates and distinct and place.resembles_ids(_LEAST_ID):
        ids = Choice("they are ids", {"prize": NO_COLUMN})
        table.fail(f"{place.shown} may hold ids or prizes", None, as_it_is, ids)
    others = _readings(place) if _is_change(place) else []
    if not others and values and 0 < min(values) < max(values) <= 1:
        others = _as_p_values(place)
    if others or table.header:
        roles.notes.append(WarningNote(f"took {place.shown} as the prize", *others))


def _is_change(place: Place) -> bool:
    return bool(column_names.FOLD_CHANGE.search(place.plain_title))


def _as_p_values(place: Place) -> list[Choice]:
    ways = {"prizes": "minus-log10", "gains and penalties": "p-values"}
    return [
        place.choice("prize", f"make {what} of the p-values in {place.title}", prize_from=how)
        for what, how in ways.items()
    ]


def _readings(place: Place) -> list[Choice]:
    if place.holds_p_values:
        return _as_p_values(place)
    if _is_change(place):
        label = f"reward a change either way in {place.title}"
        return [place.choice("prize", label, prize_from="absolute")]
    return [place.choice("prize")]


def _ask(table: Table, places: list[Place], hints: Hints, *others: Choice) -> NoReturn:
    # Adjusted p-values usually follow the raw ones, and are the likelier answer.
    places = sorted(places, key=lambda p: (-p.column * p.holds_p_values, not _is_change(p)))[:12]
    choices = [
        choice
        for place in places
        for choice in ([place.choice("prize")] if hints.prize_from else _readings(place))
    ]
    table.fail("which column holds the prizes?", None, *choices, *others)


def _place_bare_names(roles: Roles, table: Table, network: Network, hints: Hints) -> None:
    """A list of names without any values: these are the terminals."""
    column = roles.id_column(table)
    if column is None or hints.terminal is not None or "terminal" in roles.places:
        return
    numbered = bool(table.header) and not any(place.header for place in roles.free(table))
    bare = not roles.is_used(table) and (len(table.columns) == 1 or numbered)
    if bare and table is not network.tables[0] and not network.site(table):
        roles.places["terminal"] = Place(table, column)
        roles.notes.append(f"took the nodes in {table.title} as terminals, having no prizes")


def _place_other_layers(roles: Roles, network: Network, hints: Hints) -> None:
    """Each layer of sites has prizes of its own, or else its sites are terminals."""
    values = [*roles.all("prize"), *roles.all("terminal")]
    if hints.prize_all is not None or not all(network.site(place.table) for place in values):
        return  # a table gives them by name
    prize = roles.places.get("prize")
    for table in network.site_tables:
        if prize and not roles.has(table, "prize"):
            alike = [it for it in roles.amounts(table) if it.plain_title == prize.plain_title]
            named = [it for it in roles.named(table, "prize", True) if it.is_amount]
            for place in (alike or named)[:1]:
                roles.add("prize", place)
                note = f"took {place.shown} as the prize in {table.title}"
                roles.notes += [WarningNote(note)] * (not alike)
        if (
            not (roles.has(table, "prize") or roles.has(table, "terminal"))
            and hints.terminal != NO_COLUMN
        ):
            unused = roles.amounts(table) if prize else []
            roles.add("terminal", Place(table, roles.id_column(table) or 0))
            note = f"took the nodes in {table.title} as terminals, having no prizes"
            layers = network.streets.layers if network.streets and network.site_tables[1:] else ()
            choices = [
                Choice("take them as sources", {"source_sites": (layer.name,)})
                for layer in layers
                if layer.title == table.title
            ]
            roles.notes.append((WarningNote if unused else Note)(note, *choices))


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
        free = (place for table in tables for place in roles.free(table) if not place.measures)
        network.node_tables[-1].fail(
            f"there is no column {what}{f' among {titles}' if titles else ''}",
            None,
            *[place.choice("groups") for place in free][:12],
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
        choices = [place.choice("node_cost") for place in amounts[:12]]
        choices.append(Choice("none: all weights are 0", {"node_cost": NO_COLUMN}))
        amounts[0].table.fail("which column holds the node weights?", None, *choices)


def titled(roles: Roles, table: Table, patterns: tuple[str, ...]) -> list[Place]:
    """The free columns that fit the first pattern that any fits."""
    free = roles.free(table)
    return [free[at] for at in column_names.find_titled([each.header for each in free], patterns)]
