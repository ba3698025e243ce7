"""Terminals, prizes and the root that the user gives by a click on a node, or by its name."""

from dataclasses import dataclass, field

import streamlit as st

from pcst.formats.results.project import TERMINAL, given_prizes, with_prizes
from pcst.formats.simple_edges import examples
from pcst.model.errors import InputError
from pcst.model.instance import LARGEST_NUMBER, Instance
from pcst.ui import url_state
from pcst.ui.jobs import remembered
from pcst.ui.sources.pairs import pair_actions
from pcst.ui.widgets.player import NodeAction
from pcst.ui.widgets.text import plain

_SLOT = "graph.edits"
_MOST_LISTED = 3_000


@dataclass
class _Edits:
    """They go by name, so that they outlast a correction of the columns."""

    graph: Instance
    prizes: dict[str, float] = field(default_factory=dict)
    root: str | None = None  # that was clicked, until the root's menu has taken it

    def give(self, node: int, prize: float) -> None:
        self.prizes[str(self.graph.labels[node])] = (
            prize if prize == TERMINAL else min(prize, LARGEST_NUMBER)
        )

    def make_root(self, node: int) -> None:
        self.root = str(self.graph.labels[node])

    def release(self, node: int) -> None:
        """The node is no terminal any more, and has the prize that its file gave it."""
        self.give(node, float(self.graph.prizes[node]))
        if node not in self.graph.terminals:
            del self.prizes[str(self.graph.labels[node])]


def edit_nodes(instance: Instance) -> Instance:
    """Draw the popover, and give the instance with the edits: one object until they change."""
    own = f"{_SLOT}.{instance.name}.{instance.node_count}"
    edits: _Edits = st.session_state.setdefault(own, _Edits(instance))
    st.session_state[_SLOT], edits.graph = edits, instance
    _follow_the_url(edits)
    with st.popover("Terminals and prizes", icon=":material/push_pin:", width="stretch"):
        prize_all = None
        if not instance.maximise:
            prize_all = url_state.number(
                "prize-all",
                "A prize for every node",
                0.0,
                1e15,
                None,
                key=f"{own}.all",
                format="%g",
                placeholder="as in the file" if instance.prizes.any() else "none",
            )
        _edit_by_name(edits, own)
        _list_edits(edits, own)
    key = (instance, prize_all, tuple(edits.prizes.items()))
    return remembered(_SLOT, key, lambda: with_prizes(instance, prize_all, edits.prizes))


def node_actions() -> list[NodeAction]:
    """For the player's card of a selected node. Call it after `edit_nodes`."""
    edits: _Edits | None = st.session_state.get(_SLOT)
    if edits is None:
        return []
    if st.session_state["graph.current"].pairs:
        return pair_actions()
    word = "score" if edits.graph.maximise else "prize"
    return [
        NodeAction("Make terminal", lambda node: edits.give(node, TERMINAL), "not terminal"),
        NodeAction("Make optional", edits.release, "terminal"),
        NodeAction("Make root", edits.make_root),
        NodeAction(f"Give {word}", edits.give, amount=word.title()),
        *pair_actions(),
    ]


def wanted_root() -> str | None:
    """Once after a click on Make root, that node's name. Call it after `edit_nodes`."""
    edits: _Edits = st.session_state[_SLOT]
    name, edits.root = edits.root, None
    return name


def _edit_by_name(edits: _Edits, own: str) -> None:
    graph = edits.graph
    if graph.node_count <= _MOST_LISTED:
        names = [*map(str, graph.labels)]
        name = st.selectbox("Node", names, None, key=f"{own}.node", placeholder="or click one")
    else:
        name = st.text_input(
            "Node", key=f"{own}.name", placeholder="its name, or click one"
        ).strip()
    try:
        node = graph.index_of(name) if name else None
    except InputError as error:
        node = None
        st.caption(plain(error.plain))
    word = "score" if graph.maximise else "prize"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key, least = f"{own}.prize", -1e15 if graph.maximise else 0.0
        st.number_input(word.title(), least, 1e15, 1.0, format="%g", key=key, width=110)
        st.button(
            f"Give {word}",
            key=f"{own}.give",
            disabled=node is None,
            on_click=lambda: edits.give(node or 0, st.session_state[key]),
        )
        st.button(
            "Make terminal",
            key=f"{own}.terminal",
            disabled=node is None,
            on_click=lambda: edits.give(node or 0, TERMINAL),
        )


def _list_edits(edits: _Edits, own: str) -> None:
    terminals = [name for name, prize in edits.prizes.items() if prize == TERMINAL]
    prizes = {name: prize for name, prize in edits.prizes.items() if prize != TERMINAL}
    url_state.publish("terminal", terminals)
    url_state.publish("prize", [f"{name}:{prize!r}" for name, prize in prizes.items()])
    if terminals:
        st.caption(f"Terminals: {plain(examples(terminals, 20))}")
    if prizes:
        st.caption(f"Prizes: {plain(examples((f'{n} {x:g}' for n, x in prizes.items()), 20))}")
    if edits.prizes:
        st.button("Undo these", key=f"{own}.undo", on_click=edits.prizes.clear)


def _follow_the_url(edits: _Edits) -> None:
    terminals, prizes = url_state.arriving("terminal"), url_state.arriving("prize")
    if terminals is None or prizes is None:
        return
    edits.prizes.clear()
    if st.session_state.get("graph.missing"):  # they were meant for another graph
        url_state.arriving("prize-all")
        return
    edits.prizes.update(given_prizes(edits.graph, terminals, prizes))
