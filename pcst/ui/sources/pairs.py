"""The pairs of a Steiner forest, which the user gives by clicks on two nodes, or by their names."""

from dataclasses import dataclass, field

import streamlit as st

from pcst.formats.results.project import in_twos, with_named_pairs
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.ui import url_state
from pcst.ui.jobs import remembered
from pcst.ui.widgets import notices
from pcst.ui.widgets.player import NodeAction
from pcst.ui.widgets.text import plain

_SLOT = "graph.pairs"
_MOST_LISTED = 3_000
_MOST_REMOVABLE = 12  # one by one


@dataclass
class _Pairs:
    """They go by name, as the other edits do."""

    graph: Instance
    names: list[tuple[str, str]] = field(default_factory=list)
    first: str | None = None  # that was clicked, until its partner is
    costs_only: bool = False  # the user has set the graph's prizes, terminals and root aside

    def add(self, first: str, second: str) -> None:
        if first != second and not {(first, second), (second, first)} & {*self.names}:
            self.names.append((first, second))

    def begin(self, node: int) -> None:
        self.first = str(self.graph.labels[node])

    def complete(self, node: int) -> None:
        if self.first is not None:
            self.add(self.first, str(self.graph.labels[node]))
        self.first = None

    def clear(self) -> None:
        self.names, self.first, self.costs_only = [], None, False


def pick_pairs(instance: Instance) -> Instance:
    """Draw the popover, and give the instance with the pairs: one object until they change."""
    own = f"{_SLOT}.{instance.name}.{instance.node_count}"
    pairs: _Pairs = st.session_state.setdefault(own, _Pairs(instance))
    st.session_state[_SLOT], pairs.graph = pairs, instance
    if (names := url_state.arriving("pair")) is not None:
        pairs.names, pairs.costs_only = in_twos(names), bool(url_state.arriving("costs-only"))
    pairs.costs_only &= bool(pairs.names)
    url_state.publish("pair", [name for pair in pairs.names for name in pair])
    url_state.publish("costs-only", ["1"] * pairs.costs_only)
    with st.popover("Pairs to connect", icon=":material/conversion_path:", width="stretch"):
        _edit_by_name(pairs, own)
    if pairs.first is not None:
        notices.place().info(f"Now click the node to pair with {plain(pairs.first)}.")
    key = (instance, tuple(pairs.names), pairs.costs_only)
    try:
        paired = remembered(_SLOT, key, lambda: with_named_pairs(*key))
    except InputError as error:
        _refuse(pairs, error)
        return instance
    for note in (note for note in paired.notes if note not in instance.notes):
        st.caption(f"{plain(note[0].upper() + note[1:])}.")
    return paired


def pair_actions() -> list[NodeAction]:
    """For the player's card of a selected node. Call it after `pick_pairs`."""
    pairs: _Pairs = st.session_state[_SLOT]
    if pairs.first is None:
        return [NodeAction("Start a pair", pairs.begin)]
    return [NodeAction(f"Pair with {pairs.first}", pairs.complete)]


def _refuse(pairs: _Pairs, error: InputError) -> None:
    with notices.place():
        st.warning(f"The pairs are not used below, since {plain(error.cause)}.")
        with st.container(horizontal=True):
            if not pairs.costs_only and "combined" in error.cause:
                st.button(
                    "Use only the edge costs",
                    help="Set the prizes, terminals and root aside for as long as there are pairs.",
                    type="primary",
                    on_click=lambda: setattr(pairs, "costs_only", True),
                )
            st.button("Remove the pairs", on_click=pairs.clear)


def _edit_by_name(pairs: _Pairs, own: str) -> None:
    st.caption("Ask for a Steiner forest: the cheapest edges that connect each pair.")
    graph, keys = pairs.graph, {"From": f"{own}.from", "To": f"{own}.to"}
    for label, key in keys.items():
        if graph.node_count <= _MOST_LISTED:
            st.selectbox(
                label, [*map(str, graph.labels)], None, key=key, placeholder="or click one"
            )
        else:
            st.text_input(label, key=key, placeholder="its name, or click one")
    first, second = (st.session_state[key] or "" for key in keys.values())
    unfit = not first or not second or first == second
    st.button(
        "Add pair", key=f"{own}.add", disabled=unfit, on_click=pairs.add, args=(first, second)
    )
    for place, pair in enumerate(pairs.names[-_MOST_REMOVABLE:]):
        st.button(
            f"Remove {plain(' – '.join(pair))}",
            key=f"{own}.remove.{place}",
            type="tertiary",
            on_click=pairs.names.remove,
            args=(pair,),
        )
    if len(pairs.names) > 1:
        st.button("Remove all pairs", key=f"{own}.clear", on_click=pairs.clear)
