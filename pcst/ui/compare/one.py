"""Several settings on one instance: trees, overlay, animations and sweep, over their figures."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import streamlit as st

from pcst.batch import charts, tables
from pcst.batch.attempts import Result, attempt
from pcst.batch.rows import Row, with_gaps
from pcst.batch.settings import Setting
from pcst.formats.results.trees import EXPORTS
from pcst.model.control import Control
from pcst.model.groups import GroupQuery
from pcst.model.instance import Instance
from pcst.model.solution import Graph, Solution
from pcst.model.words import precise
from pcst.ui import jobs
from pcst.ui.compare.widgets import (
    announce,
    show_table,
    table_downloads,
)
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_row
from pcst.ui.widgets.player import play, prepared, scene_files
from pcst.ui.widgets.text import plain
from pcst.view.layout.placement import Layout
from pcst.view.scenes import comparison as compare_scenes
from pcst.view.scenes.scene import MOST_NODES_ANIMATED, Scene, shared_layout

_MULTIPLIERS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0)
_LAMBDAS = tuple(tenth / 10 for tenth in range(11))


@dataclass(frozen=True, eq=False)
class Comparison:
    graph: Graph
    time_limit: float
    results: dict[Setting, Result]

    @cached_property
    def rows(self) -> list[Row]:
        return with_gaps([result.row for result in self.results.values()])

    @cached_property
    def solutions(self) -> dict[str, Solution]:
        return {key.label: each.solution for key, each in self.results.items() if each.solution}

    @cached_property
    def layout(self) -> Layout:
        return shared_layout(list(self.solutions.values()))

    @cached_property
    def trees(self) -> list[Scene]:
        if not self.solutions:
            return []
        return [prepared(each) for each in compare_scenes.side_by_side(self.solutions, self.layout)]

    def run(self, setting: Setting, control: Control, graph: Graph, trace: bool = False) -> Result:
        blank = Row(
            instance=graph.name,
            algorithm=setting.label,
            time_limit=self.time_limit,
            question=f"trees={setting.trees}",
        )
        if control.stopped:
            return Result(replace(blank, status="stopped", message="it was not started"))
        return attempt(graph, setting, blank, control, trace)


def compare(graph: Graph, settings: Sequence[Setting], time_limit: float) -> Comparison:
    """Run one setting at a time, so that none slows another, and show the rows as they come."""
    known: dict[Setting, Result] = jobs.remembered("compare.known", (graph, time_limit), dict)

    def work(control: Control) -> Comparison:
        comparison = Comparison(graph, time_limit, {})
        for place, setting in enumerate(settings):
            announce(control, setting, place / len(settings))
            result = known.get(setting) or comparison.run(setting, control, graph)
            comparison.results[setting] = result
            if result.row.status != "stopped":
                known[setting] = result
        control.report("drawing", share=1)
        _ = comparison.trees
        return comparison

    def so_far(_: Control) -> None:
        show_table(tables.shown_rows(with_gaps([known[s].row for s in settings if s in known])))

    key = (graph, settings, time_limit)
    return jobs.run("compare", key, work, jobs.Waiting("Running", again="Resume", watch=so_far))


def show(comparison: Comparison) -> None:
    graph, rows = comparison.graph, comparison.rows
    views: dict[str, Callable[[Comparison, str], Sequence[Scene]]] = {"Trees": _trees}
    if len(comparison.solutions) > 1:
        views["Overlay"] = _overlay
    if graph.node_count <= MOST_NODES_ANIMATED:
        views["Animation"] = _animation
    if isinstance(graph, GroupQuery) or (isinstance(graph, Instance) and graph.prizes.max() > 0):
        views["Sweep"] = _sweep
    with figures.two_lines(*_headline(rows)):
        wanted = st.session_state.get("compare.view")
        st.session_state["compare.view"] = wanted if wanted in views else "Trees"
        view = st.segmented_control(
            "View", list(views), required=True, key="compare.view", label_visibility="collapsed"
        )
        menu = st.popover("Download", icon=":material/download:")
    # The table stays in view below the pictures.
    height = f"max(380px, calc(100vh - {200 + 28 * min(len(rows), 5)}px))"
    scenes = views[view or "Trees"](comparison, height) if comparison.solutions else []
    table = tables.shown_rows(rows)
    show_table(table)
    if comparison.solutions:
        left, right = st.columns(2, gap="medium")
        with left:
            figures.chart(charts.objective_parts(rows), "compare.parts", 320)
        with right:
            figures.chart(charts.gap_against_time(rows), "compare.time", 320)
    with menu:
        table_downloads("Table", f"{graph.name}-compare", partial(tables.rows_csv, rows), table)
        if view == "Overlay":
            download_row(
                "Overlay", f"{graph.name}-overlay", scene_files(scenes[0])["Picture"], view
            )
        if comparison.solutions:
            _tree_downloads(comparison)


def _headline(rows: Sequence[Row]) -> tuple[str, str]:
    answered = [row for row in rows if row.objective is not None]
    if not answered:
        return "No algorithm gave an answer", "The table says why."
    # Where trees and forests are mixed, speak of those like the first.
    answered = [row for row in answered if row.question == answered[0].question]
    sign = -1 if answered[0].problem == "mwcs" else 1
    best = min(answered, key=lambda row: sign * (row.objective or 0))
    ties = [row for row in answered if math.isclose(row.objective or 0, best.objective or 0)]
    proven = " :green-badge[proven optimal]" if best.gap_to == "optimum" else ""
    who = "all" if len(ties) == len(answered) > 1 else ", ".join(row.algorithm for row in ties)
    quickest = min(answered, key=lambda row: row.seconds or 0)
    return (
        f"Best objective **{precise(best.objective or 0)}**{proven}",
        f"Found by {plain(who)} · quickest: {plain(quickest.algorithm)}",
    )


def _tree_downloads(comparison: Comparison) -> None:
    names = list(comparison.solutions)
    name = st.selectbox("Answer of", names, key=f"compare.download.{names}")
    solution, stem = comparison.solutions[name], f"{comparison.graph.name}-{name}"
    files = {suffix: partial(export.make, solution) for suffix, export in EXPORTS.items()}
    del files[".stp"]
    download_row("Tree", stem, files, "compare")
    pictures = scene_files(comparison.trees[names.index(name)])["Picture"]
    download_row("Picture", stem, pictures, "compare")


def _columns(scenes: Sequence[Scene]) -> int:
    return 2 if len(scenes) == 4 else min(3, len(scenes))


def _trees(comparison: Comparison, height: str) -> Sequence[Scene]:
    scenes = comparison.trees
    columns = _columns(scenes)
    if len(scenes) > columns:
        height = f"{300 * math.ceil(len(scenes) / columns) + 40}px"
    elif columns > 1 and scenes[0].focus is None:
        # Narrow pictures need no more height than their shape asks for.
        width, tall = np.ptp(comparison.layout.positions, axis=0) + 1e-9
        shape = min(2.0, max(0.6, tall / width))
        height = f"min({height}, calc((100vw - 340px) * {shape / columns:.3f} + 110px))"
    play(scenes, "compare.trees", height, columns=columns)
    return scenes


def _pick_two(comparison: Comparison) -> list[str]:
    names = list(comparison.solutions)
    if len(names) <= 2:
        return names
    with st.container(horizontal=True, vertical_alignment="center"):
        menu: Callable[..., Any] = partial(st.selectbox, label_visibility="collapsed", width=260)
        first = menu("First", names, key=f"compare.first.{names}")
        st.caption("against", width="content")
        others = [name for name in names if name != first]
        return [first, menu("Second", others, key=f"compare.second.{others}")]


def _below_menus(comparison: Comparison, height: str) -> str:
    return height if len(comparison.solutions) <= 2 else f"calc({height} - 50px)"


def _overlay(comparison: Comparison, height: str) -> Sequence[Scene]:
    pair = {name: comparison.solutions[name] for name in _pick_two(comparison)}
    scene = jobs.run(
        "compare.overlay",
        (comparison, list(pair)),
        lambda _: prepared(compare_scenes.overlay(pair, comparison.layout)),
        "Drawing",
    )
    play(scene, "compare.overlay", _below_menus(comparison, height))
    return [scene]


def _animation(comparison: Comparison, height: str) -> Sequence[Scene]:
    names = _pick_two(comparison)

    def work(control: Control) -> list[Scene]:
        # The timed runs record nothing, so these are runs of their own.
        runs = {n: comparison.run(Setting.parse(n), control, comparison.graph, True) for n in names}
        traced = {name: run.solution or comparison.solutions[name] for name, run in runs.items()}
        return [prepared(each) for each in compare_scenes.side_by_side(traced, comparison.layout)]

    scenes = jobs.run("compare.animation", (comparison, names), work, jobs.Waiting("Recording"))
    play(scenes, "compare.animation", _below_menus(comparison, height))
    return scenes


def _sweep(comparison: Comparison, height: str) -> Sequence[Scene]:
    graph = comparison.graph
    title, values = ("λ", _LAMBDAS) if isinstance(graph, GroupQuery) else ("Prizes ×", _MULTIPLIERS)
    settings = [Setting.parse(name) for name in comparison.solutions]

    def at(value: float) -> Graph:
        if isinstance(graph, GroupQuery):
            return replace(graph, lambda_=value)
        assert isinstance(graph, Instance)
        return graph.with_scaled_prizes(value)

    def work(control: Control) -> tuple[list[Scene], dict[str, list[int | None]]]:
        trees: dict[str, list[Solution | None]] = {setting.label: [] for setting in settings}
        for place, value in enumerate(values):
            varied = at(value)
            for setting in settings:
                announce(control, setting, place / len(values), f" at {title} {value:g}")
                trees[setting.label].append(comparison.run(setting, control, varied).solution)
        moments = [f"{title} {value:g}" for value in values]
        sizes = {
            name: [None if tree is None else len(tree.node_indices) for tree in series]
            for name, series in trees.items()
        }
        scenes = compare_scenes.sweep_scenes(graph, moments, trees)
        return [prepared(scene) for scene in scenes], sizes

    scenes, sizes = jobs.run("compare.sweep", comparison, work, jobs.Waiting("Sweeping"))
    if scenes:
        least = 330 * math.ceil(len(scenes) / _columns(scenes)) + 30
        height = f"max({least}px, calc(100vh - 370px))"
        play(scenes, "compare.sweep", height, columns=_columns(scenes))
    axis = "λ" if isinstance(graph, GroupQuery) else "Prize multiplier"
    figures.chart(charts.sweep_sizes(axis, values, sizes), "compare.sizes.chart", 230)
    return scenes
