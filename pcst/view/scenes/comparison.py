"""Scenes that set several answers to one instance side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, Literal

import numpy as np

from pcst.model.groups import GroupQuery
from pcst.model.solution import Graph, Solution, result_sentence
from pcst.model.trace import Trace, TraceBuilder
from pcst.model.words import counted, precise
from pcst.view.layout.placement import Layout
from pcst.view.scenes.groups import group_scene, query_of
from pcst.view.scenes.scene import Scene, difference_scene, scene_of, shared_layout

_PARTS: tuple[tuple[Literal["nodes", "edges"], str], ...] = (
    ("nodes", "node_indices"),
    ("edges", "edge_indices"),
)


def side_by_side(solutions: Mapping[str, Solution], layout: Layout) -> list[Scene]:
    """For each name its animation, if it was traced; else its tree, marked where others differ."""
    everyone, scenes = list(solutions.values()), []
    for name, solution in solutions.items():
        title = f"{name} · {precise(solution.objective)}"
        scene = scene_of(solution, layout, title=title, **_extras(everyone, solution))
        if solution.trace is None and len(everyone) > 1:
            scene = replace(scene, story=_disputed(solution, everyone))
        scenes.append(scene)
    return scenes


def _disputed(solution: Solution, everyone: Sequence[Solution]) -> Trace:
    story = TraceBuilder()
    for target, field in _PARTS:
        own = getattr(solution, field)
        shared = reduce(np.intersect1d, (getattr(other, field) for other in everyone))
        story.mark(target, "tree", shared, 0, legend="in all trees")
        story.mark(target, "active", np.setdiff1d(own, shared), 0, legend="not in all")
    return story.build(1.0, summary=result_sentence(solution))


def overlay(solutions: Mapping[str, Solution], layout: Layout) -> Scene:
    """Two trees in one picture."""
    (first_name, first), (second_name, second) = solutions.items()

    def only(ours: Solution, theirs: Solution) -> str:
        nodes, edges = (np.setdiff1d(getattr(ours, f), getattr(theirs, f)) for _, f in _PARTS)
        return f"{counted(len(nodes), 'node')} and {counted(len(edges), 'edge')}"

    title = f"Only {first_name}: {only(first, second)}. Only {second_name}: {only(second, first)}."
    names = (first_name, second_name)
    return difference_scene(first, second, names, layout, title=title, **_extras([first, second]))


def sweep_scenes(
    graph: Graph, moments: Sequence[str], trees: Mapping[str, Sequence[Solution | None]]
) -> list[Scene]:
    """For each name, its trees one after another. `moments` introduces each in a few words."""
    found = [solution for series in trees.values() for solution in series if solution]
    if not found:
        return []
    layout, focus = shared_layout(found), _extras(found)
    scenes = []
    for name, series in trees.items():
        story, before = TraceBuilder(), None
        for place, solution in enumerate(series):
            start = place / len(moments)
            end = (place + 1) / len(moments) if place + 1 < len(series) else np.inf
            story.step(start, f"{moments[place]}: {_size(solution)}.", role="tree")
            if solution is not None:
                _mark_change(story, solution, before or solution, start, end)
                before = solution
        scenes.append(Scene(graph, layout, story.build(1.0), title=name, **focus))
    return scenes


def _size(solution: Solution | None) -> str:
    if solution is None:
        return "no answer"
    return f"{counted(len(solution.node_indices), 'node')}, objective {precise(solution.objective)}"


def _mark_change(
    story: TraceBuilder, now: Solution, before: Solution, start: float, end: float
) -> None:
    for target, field in _PARTS:
        new, old = getattr(now, field), getattr(before, field)
        story.mark(target, "tree", np.intersect1d(new, old), start, end, legend="tree")
        story.mark(target, "added", np.setdiff1d(new, old), start, end, legend="new in this step")


def _extras(everyone: Sequence[Solution], own: Solution | None = None) -> dict[str, Any]:
    """A group tree is a speck on its map, so zoom to all the trees, and name the members."""
    if not isinstance(everyone[0].instance, GroupQuery):
        return {}
    alone = [group_scene(replace(solution, trace=None)) for solution in everyone]
    seen = [scene.focus for scene in alone if scene.focus is not None]
    extras: dict[str, Any] = {"focus": np.unique(np.concatenate(seen)) if seen else None}
    for solution, scene in zip(everyone, alone, strict=True):
        if own is not None and solution is own:
            members = set().union(*query_of(own).cover(own.node_indices).values())
            extras["captions"] = {n: text for n, text in scene.captions.items() if n in members}
    return extras
