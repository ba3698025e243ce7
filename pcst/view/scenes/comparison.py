"""Scenes that set several answers to one instance side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Literal

import numpy as np

from pcst.model.solution import Graph, Solution, result_sentence
from pcst.model.trace import Trace, TraceBuilder
from pcst.model.words import counted, precise
from pcst.view.layout.placement import Layout
from pcst.view.scenes.framing import close_frame
from pcst.view.scenes.groups import group_scene
from pcst.view.scenes.scene import (
    Answer,
    Scene,
    bare_scene,
    difference_scene,
    scene_of,
    shared_layout,
)

_PARTS: tuple[tuple[Literal["nodes", "edges"], str], ...] = (
    ("nodes", "node_indices"),
    ("edges", "edge_indices"),
)


def side_by_side(
    solutions: Mapping[str, Solution],
    layout: Layout | None = None,
    forced: Mapping[int, bool] | None = None,
) -> list[Scene]:
    """For each name its animation, if it was traced; else its tree, marked where others differ."""
    everyone, scenes = list(solutions.values()), []
    draw = group_scene if everyone[0].instance.problem == "group" else scene_of
    if layout is None and draw is scene_of:
        layout = shared_layout(everyone, forced or ())
    for name, solution in solutions.items():
        title = f"{name} · {precise(solution.objective)}"
        scene = draw(solution, layout, beside=everyone, title=title, forced=forced or {})
        if solution.trace is None and len(everyone) > 1:
            scene = replace(scene, story=_disputed(solution, everyone))
        layout = scene.layout
        scenes.append(scene)
    return scenes


def _disputed(solution: Solution, everyone: Sequence[Solution]) -> Trace:
    story, pair = TraceBuilder(), len(everyone) == 2
    agreed, disputed = ("in both", "only in this one") if pair else ("in all trees", "not in all")
    for target, field in _PARTS:
        own = getattr(solution, field)
        shared = reduce(np.intersect1d, (getattr(other, field) for other in everyone))
        story.mark(target, "tree", shared, 0, legend=agreed)
        story.mark(target, "active", np.setdiff1d(own, shared), 0, legend=disputed)
    return story.build(1.0, summary=result_sentence(solution))


def overlay(solutions: Mapping[str, Solution], like: Scene) -> Scene:
    """Two trees in one picture, with the layout and names of one from `side_by_side`."""
    (first_name, first), (second_name, second) = solutions.items()

    def only(ours: Solution, theirs: Solution) -> str:
        nodes, edges = (np.setdiff1d(getattr(ours, f), getattr(theirs, f)) for _, f in _PARTS)
        return f"{counted(len(nodes), 'node')} and {counted(len(edges), 'edge')}"

    title = f"Only {first_name}: {only(first, second)}. Only {second_name}: {only(second, first)}."
    names = (first_name, second_name)
    scene = difference_scene(first, second, names, like.layout)
    return replace(
        like, story=scene.story, answer=scene.answer, title=title, focus=None, captions={}
    )


def sweep_scenes(
    graph: Graph,
    moments: Sequence[str],
    trees: Mapping[str, Sequence[Solution | None]],
    forced: Mapping[int, bool] | None = None,
) -> list[Scene]:
    """For each name, its trees one after another. `moments` introduces each in a few words."""
    found = [solution for series in trees.values() for solution in series if solution]
    if not found:
        return []
    layout = shared_layout(found, forced or ())
    nodes, edges = (np.unique(np.concatenate([getattr(s, f) for s in found])) for _, f in _PARTS)
    blank = bare_scene(graph, layout, forced=forced or {})
    if close_frame(replace(blank, answer=Answer(nodes, edges))):
        blank = replace(blank, focus=nodes)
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
        scenes.append(replace(blank, story=story.build(1.0), title=name))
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
