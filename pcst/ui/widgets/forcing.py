"""Forcing nodes in or out: the choice, the second solve, and what it costs."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import streamlit as st

from pcst.batch.rows import gap_between
from pcst.model.errors import InputError
from pcst.model.runs.control import Control
from pcst.model.solution import Graph, Solution
from pcst.model.words import number, precise
from pcst.solvers.transformations.forcing import Question
from pcst.ui import address, jobs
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


def pick(graph: Graph) -> Question:
    """The graph with its forced nodes, which pages share: the same object until they change."""
    choice, labels = _choice(graph), graph.labels
    asked = {inside: address.arriving(side) for side, inside in _SIDES.items()}
    if any(names is not None for names in asked.values()):
        sides = {name: inside for inside, names in asked.items() for name in names or ()}
        nodes = enumerate(map(str, labels if sides else ()))
        choice.forced = {node: sides[name] for node, name in nodes if name in sides}
    question = Question(graph, dict(choice.forced))
    for side, inside in _SIDES.items():
        address.publish(side, [str(labels[node]) for node in question.nodes(inside).tolist()])
    return jobs.remembered(_slot(graph), question, lambda: question)


def actions(question: Question) -> list[NodeAction]:
    """The buttons on a selected node's card, with those that make terminals and give prizes."""
    choice = _choice(question.graph)
    return [
        NodeAction("Force in", partial(choice.force, True), "out"),
        NodeAction("Force out", partial(choice.force, False), "in"),
        NodeAction("Release", choice.release, "forced"),
        *([] if question.graph.problem == "group" else node_actions()),
    ]


def run(
    slot: str,
    question: Question,
    settings: object,
    work: Callable[[Question, Control], Result],
    waiting: jobs.Waiting,
) -> tuple[Result, Result]:
    """`jobs.run` for the graph as it is, and for the question.

    They are one object where nothing is forced, and after saying that no tree meets the demand.
    """
    unforced = Question(question.graph)
    free = jobs.run(slot, (unforced, settings), partial(work, unforced), waiting)
    if not question.forced:
        return free, free
    try:
        key = (question, settings)
        return free, jobs.run(f"{slot}.forced", key, partial(work, question), waiting)
    except InputError as error:
        cause = f"Not solved with {question.describe()}, since {error}."
        _bar(question, f":red[{plain(cause)}] Below, nothing is forced.")
        return free, free


def show_change(question: Question, solution: Solution | None, free: Solution | None) -> None:
    """A line on what is forced and what that does to the objective, if anything is."""
    if not question.forced or (solution is free and free is not None):
        return
    words = question.describe()
    text = plain(words[0].upper() + words[1:])
    if solution and free and not gap_between(solution.objective, free.objective):
        text += " · the objective **stays the same**"
    elif solution and free:
        change = solution.objective - free.objective
        verb = "rises" if change > 0 else "falls"
        text += f" · the objective **{verb} by {number(abs(change))}**"
        text += f" from {precise(free.objective)}"
    _bar(question, text)


def _bar(question: Question, markdown: str) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="forced"):
        st.markdown(markdown, width="stretch")
        release = _choice(question.graph).forced.clear
        st.button("Release all", on_click=release, type="tertiary", icon=":material/undo:")


def below(height: str, question: Question) -> str:
    """A picture's height, less the line of `show_change`."""
    return f"calc({height} - 42px)" if question.forced else height
