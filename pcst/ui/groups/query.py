"""The widgets that make a query: groups, lambda, and the paper's random queries and subgraphs."""

from itertools import islice

import streamlit as st

from pcst.model.errors import InputError
from pcst.model.groups import DEFAULT_LAMBDA, GroupGraph, GroupQuery
from pcst.ui import jobs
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
    lambda_ = slider.slider(
        "λ: light nodes ← → short edges",
        0.0,
        1.0,
        DEFAULT_LAMBDA,
        0.01,
        key="groups.lambda",
        persist_state="session",
        help="A tree weighs (1 − λ) × its node weights + λ × its edge weights. In a city, 0 asks "
        "for quiet junctions alone and 1 for short roads alone.",
    )
    if not groups:
        return None
    key = (graph, groups, lambda_)
    return jobs.remembered("groups.query", key, lambda: graph.query(groups, lambda_))


def _pick_subgraph(graph: GroupGraph) -> GroupGraph:
    left, right = st.columns(2)
    size = left.number_input(
        "Nodes of a subgraph",
        1,
        value=None,
        placeholder="the whole graph",
        key="groups.subgraph",
        persist_state="session",
        help="The first nodes that a breadth-first search from a random node meets.",
    )
    seed = right.number_input("Its seed", 0, 10**9, 1, key="groups.seed", persist_state="session")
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
    state = st.session_state
    chosen = [name for name in state.get(_CHOSEN, ()) if name in graph.groups]
    if state.get("groups.chosen_in") is not graph:
        state["groups.chosen_in"], chosen = graph, chosen or _first_groups(graph)
    names = graph.groups_by_size
    if len(names) > _MOST_LISTED:
        words = st.text_input(f"Search the {len(names):,} groups", key="groups.search").casefold()
        names = list(islice((name for name in names if words in name.casefold()), _MOST_LISTED))
    state[_CHOSEN] = state["groups.picker"] = chosen
    return st.multiselect(
        "Groups",
        list(dict.fromkeys([*names, *chosen])),
        format_func=lambda name: f"{name} ({len(graph.groups[name]):,})",
        key="groups.picker",
        on_change=lambda: state.update({_CHOSEN: state["groups.picker"]}),
        placeholder="Type to search",
        help="The tree holds a member of each. In brackets: how many members there are.",
    )
