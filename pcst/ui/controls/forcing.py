"""Forcing nodes in or out: the choice, the second solve, and what it costs."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import streamlit as st

from pcst.batch.rows import gap_between
from pcst.model.claims import controls_of, purchase
from pcst.model.errors import InputError
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph, Solution
from pcst.model.words import number, precise
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs, url_state
from pcst.ui.sources.node_edits import node_actions
from pcst.ui.widgets.player import NodeAction
from pcst.ui.widgets.text import plain

Result = TypeVar("Result")
_SIDES = {"in": True, "out": False}


@dataclass
class _Choice:
    labels: Sequence[Hashable]  # stay the same object while roots, prizes and groups change
    forced: dict[int, bool] = field(default_factory=dict)

    def force(self, inside: bool, node: int) -> None:
        self.forced[node] = inside

    def release(self, node: int) -> None:
        self.forced.pop(node, None)


def _slot(graph: Graph) -> str:
    return "forced.groups" if graph.problem == "group" else "forced.graph"


def _choice(graph: Graph) -> _Choice:
    choice: _Choice | None = st.session_state.get(_slot(graph))
    if choice is None or choice.labels is not graph.labels:
        choice = st.session_state[_slot(graph)] = _Choice(graph.labels)
    return choice


def pick(graph: Graph) -> Restriction:
    """The graph with its forced nodes, which pages share: the same object until they change."""
    choice, labels = _choice(graph), graph.labels
    asked = {inside: url_state.arriving(side) for side, inside in _SIDES.items()}
    if any(names is not None for names in asked.values()):
        sides = {name: inside for inside, names in asked.items() for name in names or ()}
        nodes = enumerate(map(str, labels if sides else ()))
        choice.forced = {node: sides[name] for node, name in nodes if name in sides}
    restriction = Restriction(graph, dict(choice.forced))
    for side, inside in _SIDES.items():
        url_state.publish(side, [str(labels[node]) for node in restriction.nodes(inside).tolist()])
    return jobs.remembered(_slot(graph), restriction, lambda: restriction)


def actions(restriction: Restriction) -> list[NodeAction]:
    """The buttons on a selected node's card, with those that make terminals and give prizes."""
    choice = _choice(restriction.graph)
    force_in = NodeAction("Force in", partial(choice.force, True), "out")
    return [
        *([] if restriction.graph.problem == "steiner-forest" else [force_in]),
        NodeAction("Force out", partial(choice.force, False), "in"),
        NodeAction("Release", choice.release, "forced"),
        *([] if restriction.graph.problem == "group" else node_actions()),
    ]


def run(
    slot: str,
    restriction: Restriction,
    settings: object,
    work: Callable[[Restriction, Monitor], Result],
    waiting: jobs.Waiting,
) -> tuple[Result, Result]:
    """`jobs.run` for the graph as it is, and for the question.

    They are one object where nothing is forced, and after saying that no tree meets the demand.
    """
    unforced = Restriction(restriction.graph)
    free = jobs.run(slot, (unforced, settings), partial(work, unforced), waiting)
    if not restriction.forced:
        return free, free
    try:
        key = (restriction, settings)
        return free, jobs.run(f"{slot}.forced", key, partial(work, restriction), waiting)
    except InputError as error:
        cause = f"Not solved with {restriction.describe()}, since {error}."
        _bar(restriction, f":red[{plain(cause)}] Below, nothing is forced.")
        return free, free


def show_change(restriction: Restriction, solution: Solution | None, free: Solution | None) -> None:
    """A line on what is forced and what that does to the answer, if anything is."""
    if not restriction.forced or (solution is free and free is not None):
        return
    words = restriction.describe()
    text = plain(words[0].upper() + words[1:])
    if solution and free and controls_of(solution).sets_size:
        text += f" · without that, {purchase(free)}"
    elif solution and free and not gap_between(solution.objective, free.objective):
        text += " · the objective **stays the same**"
    elif solution and free:
        change = solution.objective - free.objective
        verb = "rises" if change > 0 else "falls"
        text += f" · the objective **{verb} by {number(abs(change))}**"
        text += f" from {precise(free.objective)}"
    _bar(restriction, text)


def _bar(restriction: Restriction, markdown: str) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="forced"):
        st.markdown(markdown, width="stretch")
        release = _choice(restriction.graph).forced.clear
        st.button("Release all", on_click=release, type="tertiary", icon=":material/undo:")


def below(height: str, restriction: Restriction) -> str:
    """A picture's height, less the line of `show_change`."""
    return f"calc({height} - 42px)" if restriction.forced else height
