"""Scenes that set several answers to one instance side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Literal

import numpy as np

from pcst.model.claims import answer_noun, result_sentence
from pcst.model.runs.trace import Trace, TraceBuilder
from pcst.model.solution import Graph, Solution
from pcst.model.words import counted, precise
from pcst.view.layout.placement import Layout
from pcst.view.scenes.framing import close_frame
from pcst.view.scenes.groups import group_layout, group_scene
from pcst.view.scenes.scene import (
    Answer,
    Scene,
    bare_scene,
    difference_scene,
    scene_of,
    shared_layout,
)

_FEW_EDGES = 5
_PARTS: tuple[tuple[Literal["nodes", "edges"], str], ...] = (
    ("nodes", "node_indices"),
    ("edges", "edge_indices"),
)


def side_by_side(solutions: Mapping[str, Solution], forced: Mapping[int, bool]) -> list[Scene]:
    """For each name its animation, if it was traced; else its tree, marked where others differ."""
    everyone, scenes = list(solutions.values()), []
    # Only the first tree is sure to be drawn without crossings, so let that be the best.
    maximise = everyone[0].instance.problem == "mwcs"
    best, *others = sorted(everyone, key=lambda each: each.objective, reverse=maximise)
    shared = _layout([best, *others], forced)
    follows_tree = bool(shared.note) and best.instance.positions is None
    apart = follows_tree and any(_strays(other, best) for other in others)
    for name, solution in solutions.items():
        scene = _scene(solution, _layout([solution], forced) if apart else shared, everyone, forced)
        if solution.trace is None and others:
            scene = replace(scene, narration=_disputed(solution, everyone))
        scenes.append(replace(scene, title=f"{name} · {precise(solution.objective)}"))
    return scenes


def _layout(solutions: Sequence[Solution], forced: Mapping[int, bool]) -> Layout:
    grouped = solutions[0].instance.problem == "group"
    return (group_layout if grouped else shared_layout)(solutions, forced)


def _scene(
    solution: Solution, layout: Layout, beside: Sequence[Solution], forced: Mapping[int, bool]
) -> Scene:
    draw = group_scene if solution.instance.problem == "group" else scene_of
    return draw(solution, layout, beside, forced=forced)


def _strays(solution: Solution, best: Solution) -> bool:
    """Whether a tree would be a scribble on a layout made for the best one."""
    own = len(np.setdiff1d(solution.edge_indices, best.edge_indices))
    return own > max(_FEW_EDGES, len(solution.edge_indices) / 10)


def _disputed(solution: Solution, everyone: Sequence[Solution]) -> Trace:
    narration, pair = TraceBuilder(), len(everyone) == 2
    in_all = f"in all {answer_noun(solution.instance)}s"
    agreed, disputed = ("in both", "only in this one") if pair else (in_all, "not in all")
    for target, field in _PARTS:
        own = getattr(solution, field)
        shared = reduce(np.intersect1d, (getattr(other, field) for other in everyone))
        narration.mark(target, "tree", shared, 0, legend=agreed)
        narration.mark(target, "active", np.setdiff1d(own, shared), 0, legend=disputed)
    return narration.build(1.0, summary=result_sentence(solution))


def overlay(solutions: Mapping[str, Solution], forced: Mapping[int, bool]) -> Scene:
    """Two trees in one picture."""
    (first_name, first), (second_name, second) = solutions.items()

    def only(ours: Solution, theirs: Solution) -> str:
        nodes, edges = (np.setdiff1d(getattr(ours, f), getattr(theirs, f)) for _, f in _PARTS)
        return f"{counted(len(nodes), 'node')} and {counted(len(edges), 'edge')}"

    title = f"Only {first_name}: {only(first, second)}. Only {second_name}: {only(second, first)}."
    if all(np.array_equal(getattr(first, f), getattr(second, f)) for _, f in _PARTS):
        title = f"{first_name} and {second_name} have the same {answer_noun(first.instance)}."
    names = (first_name, second_name)
    layout = _layout([first, second], forced)
    narration = difference_scene(first, second, names, layout).narration
    return replace(_scene(first, layout, (), forced), narration=narration, title=title, focus=None)


def sweep_scenes(
    graph: Graph,
    moments: Sequence[str],
    trees: Mapping[str, Sequence[Solution | None]],
    forced: Mapping[int, bool],
) -> list[Scene]:
    """For each name, its trees one after another. `moments` introduces each in a few words."""
    found = [solution for series in trees.values() for solution in series if solution]
    if not found:
        return []
    layout = _layout(found, forced)
    if graph.problem == "group":
        graph = group_scene(found[0], layout).graph  # it calls people and films by name
    nodes, edges = (np.unique(np.concatenate([getattr(s, f) for s in found])) for _, f in _PARTS)
    blank = bare_scene(graph, layout, forced=forced)
    if close_frame(replace(blank, answer=Answer(nodes, edges))):
        blank = replace(blank, focus=nodes)
    scenes = []
    for name, series in trees.items():
        narration, before = TraceBuilder(), None
        for place, solution in enumerate(series):
            start = place / len(moments)
            end = (place + 1) / len(moments) if place + 1 < len(series) else np.inf
            narration.step(start, f"{moments[place]}: {_size(solution)}.", role="tree")
            if solution is not None:
                _mark_change(narration, solution, before or solution, start, end)
                before = solution
        scenes.append(replace(blank, narration=narration.build(1.0), title=name))
    return scenes


def _size(solution: Solution | None) -> str:
    if solution is None:
        return "no answer"
    return f"{counted(len(solution.node_indices), 'node')}, objective {precise(solution.objective)}"


def _mark_change(
    narration: TraceBuilder, now: Solution, before: Solution, start: float, end: float
) -> None:
    for target, field in _PARTS:
        new, old = getattr(now, field), getattr(before, field)
        narration.mark(target, "tree", np.intersect1d(new, old), start, end, legend="tree")
        narration.mark(
            target, "added", np.setdiff1d(new, old), start, end, legend="new in this step"
        )
