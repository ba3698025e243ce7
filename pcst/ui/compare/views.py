"""The views of several answers to one question: trees, overlay, animations and sweep."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import streamlit as st

from pcst.batch import charts
from pcst.batch.attempts import Result, attempt
from pcst.batch.rows import Row, with_gaps
from pcst.batch.settings import Setting
from pcst.model.groups import GroupQuery
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph, Solution
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs, url_state
from pcst.ui.compare.widgets import announce
from pcst.ui.widgets import figures, forcing
from pcst.ui.widgets.player import play, prepared
from pcst.view.scenes import comparison as compare_scenes
from pcst.view.scenes.scene import MOST_NODES_ANIMATED, Scene

_MULTIPLIERS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0)
_LAMBDAS = tuple(tenth / 10 for tenth in range(11))


@dataclass(frozen=True, eq=False)
class Comparison:
    restriction: Restriction
    time_limit: float
    results: dict[Setting, Result]

    @cached_property
    def rows(self) -> list[Row]:
        return with_gaps([result.row for result in self.results.values()])

    @cached_property
    def solutions(self) -> dict[str, Solution]:
        return {key.label: each.solution for key, each in self.results.items() if each.solution}

    @property
    def best(self) -> Solution | None:
        """Of the answers that are trees or forests like the first."""
        found = [(key.trees, each.solution) for key, each in self.results.items() if each.solution]
        alike = [solution for trees, solution in found if trees == found[0][0]]
        sign = -1 if self.restriction.graph.problem == "mwcs" else 1
        return min(alike, key=lambda solution: sign * solution.objective, default=None)

    @cached_property
    def trees(self) -> list[Scene]:
        if not self.solutions:
            return []
        scenes = compare_scenes.side_by_side(self.solutions, self.restriction.forced)
        return [prepared(each) for each in scenes]

    def run(
        self, setting: Setting, monitor: Monitor, restriction: Restriction, trace: bool = False
    ) -> Result:
        blank = Row(
            instance=restriction.graph.name,
            algorithm=setting.label,
            time_limit=self.time_limit,
            question=f"trees={setting.trees}",
        )
        if monitor.stopped:
            return Result(replace(blank, status="stopped", message="it was not started"))
        return attempt(restriction, setting, blank, monitor, trace)


def views_of(comparison: Comparison) -> dict[str, Callable[[Comparison, str], Sequence[Scene]]]:
    """By title. Each draws itself at about the given height, and returns its scenes."""
    graph = comparison.restriction.graph
    scalable = isinstance(graph, Instance) and graph.prizes.max() > 0
    offered = {
        "Trees": (_trees, True),
        "Overlay": (_overlay, len(comparison.solutions) > 1),
        "Animation": (_animation, graph.node_count <= MOST_NODES_ANIMATED),
        "Sweep": (_sweep, scalable or isinstance(graph, GroupQuery)),
    }
    return {title: view for title, (view, possible) in offered.items() if possible}


def _columns(scenes: Sequence[Scene]) -> int:
    return 2 if len(scenes) == 4 else min(3, len(scenes))


def _trees(comparison: Comparison, height: str) -> Sequence[Scene]:
    scenes = comparison.trees
    columns = _columns(scenes)
    if len(scenes) > columns:
        height = f"{300 * math.ceil(len(scenes) / columns) + 80}px"
    play(
        scenes,
        "compare.trees",
        height,
        actions=forcing.actions(comparison.restriction),
        columns=columns,
    )
    return scenes


def _pick_two(comparison: Comparison) -> list[str]:
    names = list(comparison.solutions)
    if len(names) <= 2:
        return names
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", width=600):
        first = _menu("first", names)
        st.caption("against", width="content")
        return [first, _menu("second", [name for name in names if name != first])]


def _menu(name: str, options: Sequence[str]) -> str:
    key = f"compare.{name}.{options}"
    return url_state.choice(
        name, name.capitalize(), options, key=key, label_visibility="collapsed", width="stretch"
    )


def _below_menus(comparison: Comparison, height: str) -> str:
    return height if len(comparison.solutions) <= 2 else f"calc({height} - 50px)"


def _overlay(comparison: Comparison, height: str) -> Sequence[Scene]:
    pair = {name: comparison.solutions[name] for name in _pick_two(comparison)}
    scene = jobs.run(
        "compare.overlay",
        (comparison, list(pair)),
        lambda _: prepared(compare_scenes.overlay(pair, comparison.restriction.forced)),
        "Drawing",
    )
    play(
        scene,
        "compare.overlay",
        _below_menus(comparison, height),
        actions=forcing.actions(comparison.restriction),
    )
    return [scene]


def _animation(comparison: Comparison, height: str) -> Sequence[Scene]:
    names, restriction = _pick_two(comparison), comparison.restriction

    def work(monitor: Monitor) -> list[Scene]:
        # The timed runs record nothing, so these are runs of their own.
        runs = {n: comparison.run(Setting.parse(n), monitor, restriction, True) for n in names}
        traced = {name: run.solution or comparison.solutions[name] for name, run in runs.items()}
        scenes = compare_scenes.side_by_side(traced, restriction.forced)
        return [prepared(each) for each in scenes]

    scenes = jobs.run("compare.animation", (comparison, names), work, jobs.Waiting("Recording"))
    play(
        scenes,
        "compare.animation",
        _below_menus(comparison, height),
        actions=forcing.actions(restriction),
    )
    return scenes


def _sweep(comparison: Comparison, height: str) -> Sequence[Scene]:
    graph = comparison.restriction.graph
    title, values = ("λ", _LAMBDAS) if isinstance(graph, GroupQuery) else ("Prizes ×", _MULTIPLIERS)
    settings = [Setting.parse(name) for name in comparison.solutions]

    def at(value: float) -> Graph:
        if isinstance(graph, GroupQuery):
            return replace(graph, lambda_=value)
        assert isinstance(graph, Instance)
        return graph.with_scaled_prizes(value)

    def work(monitor: Monitor) -> tuple[list[Scene], dict[str, list[int | None]]]:
        trees: dict[str, list[Solution | None]] = {setting.label: [] for setting in settings}
        for place, value in enumerate(values):
            varied = replace(comparison.restriction, graph=at(value))
            for setting in settings:
                announce(monitor, setting, place / len(values), f" at {title} {value:g}")
                trees[setting.label].append(comparison.run(setting, monitor, varied).solution)
        moments = [f"{title} {value:g}" for value in values]
        sizes = {
            name: [None if tree is None else len(tree.node_indices) for tree in series]
            for name, series in trees.items()
        }
        scenes = compare_scenes.sweep_scenes(graph, moments, trees, comparison.restriction.forced)
        return [prepared(scene) for scene in scenes], sizes

    scenes, sizes = jobs.run("compare.sweep", comparison, work, jobs.Waiting("Sweeping"))
    if scenes:
        least = 330 * math.ceil(len(scenes) / _columns(scenes)) + 30
        height = f"max({least}px, calc(100vh - 370px))"
        play(scenes, "compare.sweep", height, columns=_columns(scenes))
    axis = "λ" if isinstance(graph, GroupQuery) else "Prize multiplier"
    figures.chart(charts.sweep_sizes(axis, values, sizes), "compare.sizes.chart", 230)
    return scenes
