"""Scenes that set several answers to one instance side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from operator import itemgetter
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pcst.model.claims import answer_noun, controls_of, prize_and_cost, ranks
from pcst.model.runs.trace import TraceBuilder
from pcst.model.solution import Graph, Solution
from pcst.model.words import counted, precise
from pcst.view.layout.placement import Layout, has_many_crossings
from pcst.view.scenes import differences
from pcst.view.scenes.differences import Part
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
from pcst.view.scenes.support import support_scene

_FEW_CYCLES = 8
_MOST_NODES = 20_000  # that are placed by their distances
_CONTRASTING_SERIES = {0: 5, 1: 4}  # vermilion beside blue, light blue beside orange
_PARTS: tuple[tuple[Literal["nodes", "edges"], str], ...] = (
    ("nodes", "node_indices"),
    ("edges", "edge_indices"),
)


def side_by_side(
    solutions: Mapping[str, Solution],
    forced: Mapping[int, bool],
    upright: bool = False,
) -> list[Scene]:
    """For each name its animation, if it was traced; else its tree, with what all share faded.

    Where none was traced, the scenes step through the places at which they differ. All have one
    layout, which `upright` turns for narrow panels if the graph has no positions.
    """
    everyone = list(solutions.values())
    # At most the first tree is drawn without crossings, so let that be the best.
    order = [
        name for _, name in sorted(zip(ranks(everyone), solutions, strict=True), key=itemgetter(0))
    ]
    layout = _layout([solutions[name] for name in order], forced)
    if upright and everyone[0].instance.positions is None and not layout.grid:
        layout = replace(layout, positions=layout.positions[:, ::-1].copy())
    stills = {name: each for name, each in solutions.items() if each.trace is None}
    if len(stills) == len(solutions):
        narrations = differences.tours(solutions, order[0]) if len(stills) > 1 else {}
    else:
        narrations = {
            name: differences.still(each, everyone, solutions[order[0]])
            for name, each in stills.items()
        }
    scenes = []
    for name, solution in solutions.items():
        scene = _scene(solution, layout, everyone, forced)
        narration = narrations.get(name, scene.narration)
        scenes.append(replace(scene, narration=narration, title=f"{name} · {_figure(solution)}"))
    return _framed_alike(scenes) if len(stills) == len(solutions) else scenes


def _figure(solution: Solution) -> str:
    if not controls_of(solution).sets_size:
        return precise(solution.objective)
    text = "prize {}, cost {}".format(*map(precise, prize_and_cost(solution)))
    return text + ", fitted" * bool(solution.stats.get("fitted"))


def _framed_alike(scenes: list[Scene]) -> list[Scene]:
    """An animation zooms to a small answer only at its end, but these steps are all about it."""
    frames = [close_frame(scene) for scene in scenes]
    if not all(frames) or any(scene.focus is not None for scene in scenes):
        return scenes
    nodes = np.unique(np.concatenate([scene.answer.nodes for scene in scenes if scene.answer]))
    return [replace(scene, focus=nodes) for scene in scenes]


def supports_side_by_side(
    picture: Scene, supports: Mapping[str, Solution], truth: ArrayLike | None
) -> list[Scene]:
    """By title: the pixels of each support on a `picture_scene`, and then those of a true mask."""
    everyone = list(supports.values())
    near = differences.comparable(everyone, min(everyone, key=lambda each: each.objective))
    shared, (agreed, disputed) = (
        differences.shared_by(near).nodes,
        differences.legends(near, everyone),
    )
    base = support_scene(picture, "", [0])  # it picks a colour that stands out on this picture
    usual = int(base.narration.marks[0].series[0])
    other = _CONTRASTING_SERIES.get(usual, 2)

    def scene(title: str, *layers: tuple[ArrayLike, str, int]) -> Scene:
        narration = TraceBuilder()
        for nodes, legend, series in layers:
            narration.mark("nodes", "series", nodes, 0, legend=legend, series=series)
        return replace(base, title=title, narration=narration.build(1.0))

    scenes = [
        scene(
            title,
            (np.intersect1d(x.node_indices, shared), agreed, usual),
            (np.setdiff1d(x.node_indices, shared), disputed, other),
        )
        for title, x in supports.items()
    ]
    return scenes if truth is None else [*scenes, scene("True mask", (truth, "true", usual))]


def _layout(solutions: Sequence[Solution], forced: Mapping[int, bool]) -> Layout:
    graph = solutions[0].instance
    if graph.problem == "group":
        return group_layout(solutions, forced)
    union = reduce(Part.__or__, map(Part.of, solutions))
    cycles = len(union.edges) - len(union.nodes) + 1
    if cycles <= _FEW_CYCLES or len(union.nodes) > _MOST_NODES or not has_many_crossings(graph):
        return shared_layout(solutions, forced)
    # On a drawing of one tree, the other answers' edges would be long chords across it.
    from pcst.view.layout.embedding import embed

    nodes = np.union1d(union.nodes, np.fromiter(forced, np.int32))
    ends = np.searchsorted(nodes, graph.edges[union.edges]).astype(np.int32)
    is_shared = np.isin(union.edges, differences.shared_by(solutions).edges)
    note = f"All the answers together: {len(nodes):,} of {counted(graph.node_count, 'node')}"
    points = embed(len(nodes), ends, np.where(is_shared, 1, 1.6))
    # A few long branches would leave most of the panel empty, and crowd the middle.
    points = points - np.median(points, axis=0)
    reach = np.hypot(*(points / (points.std(axis=0) + 1e-9)).T)[:, None] + 1e-9
    return Layout(nodes, union.edges, points * np.tanh(reach / 2) / reach, note=note)


def _scene(
    solution: Solution, layout: Layout, beside: Sequence[Solution], forced: Mapping[int, bool]
) -> Scene:
    draw = group_scene if solution.instance.problem == "group" else scene_of
    return draw(solution, layout, beside, forced=forced)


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
