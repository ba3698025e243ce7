"""The widgets that make a query: groups, lambda, and the paper's random queries and subgraphs."""

from itertools import islice

import streamlit as st

from pcst.model.errors import InputError
from pcst.model.groups import DEFAULT_LAMBDA, GroupGraph, GroupQuery
from pcst.ui import jobs, url_state
from pcst.ui.sources.picker import token
from pcst.ui.widgets.text import plain

_MOST_LISTED = 1_000  # a menu of more is slow, so beyond it the search runs on the server
_FIRST_GROUPS = 4
_CHOSEN = "groups.chosen"


def pick_query(whole: GroupGraph) -> GroupQuery | None:
    """The same object until the choice changes; None while no group is chosen."""
    picker, slider = st.container(), st.container()
    with st.popover("Random query, subgraph", icon=":material/casino:", width="stretch"):
        graph = _pick_subgraph(whole)
        _offer_draw(graph)
    with picker:
        groups = _pick_groups(graph)
    lambda_ = url_state.number(
        "lambda",
        "λ: light nodes ← → short edges",
        0.0,
        1.0,
        DEFAULT_LAMBDA,
        key="groups.lambda",
        widget=slider.slider,
        step=0.01,
        help="A tree weighs (1 − λ) × its node weights + λ × its edge weights. In a city, 0 asks "
        "for quiet junctions alone and 1 for short roads alone.",
    )
    if not groups:
        return None
    key = (graph, groups, lambda_)
    return jobs.remembered("groups.query", key, lambda: graph.query(groups, lambda_))


def _pick_subgraph(graph: GroupGraph) -> GroupGraph:
    left, right = st.columns(2)
    size = url_state.number(
        "subgraph",
        "Nodes of a subgraph",
        1,
        None,
        None,
        widget=left.number_input,
        placeholder="the whole graph",
        key="groups.subgraph",
        help="The first nodes that a breadth-first search from a random node meets.",
    )
    seed = url_state.number(
        "subgraph-seed", "Its seed", 0, 10**9, 1, key="groups.seed", widget=right.number_input
    )
    if size is None or size >= graph.node_count:
        return graph
    from pcst.solvers.groups.sampling import breadth_first_subgraph  # Numba is slow to import

    key = (graph, size, seed)
    return jobs.run("groups.part", key, lambda _: breadth_first_subgraph(*key), "Cutting it out")


def _offer_draw(graph: GroupGraph) -> None:
    left, right = st.columns(2, vertical_alignment="bottom")
    count = left.number_input("Groups to draw", 1, value=6, key="groups.count")
    by_size = right.toggle("In proportion to size", key="groups.by_size")
    if st.button("Draw groups", icon=":material/casino:"):
        from pcst.solvers.groups.sampling import random_query

        try:
            st.session_state[_CHOSEN] = list(random_query(graph, count, by_size=by_size).groups)
        except InputError as error:
            st.error(plain(error))


def _first_groups(graph: GroupGraph) -> list[str]:
    """Rare groups make the more telling tree; the very rarest may well be out of reach."""
    names = graph.groups_by_size[:_MOST_LISTED]
    return names[len(names) // 2 :: 2][:_FIRST_GROUPS] if len(names) > 8 else names[:_FIRST_GROUPS]


def _pick_groups(graph: GroupGraph) -> list[str]:
    state, first = st.session_state, _first_groups(graph)
    asked = url_state.arriving("group")
    wanted = state.get(_CHOSEN, ()) if asked is None else asked
    chosen = [name for name in dict.fromkeys(wanted) if name in graph.groups]
    if asked == [] or (state.get("groups.chosen_in") is not graph and asked != [""]):
        chosen = chosen or first
    state["groups.chosen_in"], state[_CHOSEN] = graph, chosen
    names = graph.groups_by_size
    if len(names) > _MOST_LISTED:
        words = st.text_input(f"Search the {len(names):,} groups", key="groups.search").casefold()
        names = list(islice((name for name in names if words in name.casefold()), _MOST_LISTED))
    # An entry's text holds its size, so another graph needs another widget.
    key = f"groups.picker.{token('groups', graph)}"
    url_state.hold(key, chosen)
    url_state.publish("group", [] if chosen == first else chosen or [""])
    return st.multiselect(
        "Groups",
        list(dict.fromkeys([*names, *chosen])),
        format_func=lambda name: f"{name} ({len(graph.groups[name]):,})",
        key=key,
        on_change=lambda: state.update({_CHOSEN: state[key]}),
        placeholder="Type to search",
        help="The tree holds a member of each. In brackets: how many members there are.",
    )
