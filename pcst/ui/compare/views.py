"""The views of several answers to one question: trees, overlay, animations and sweep."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from pcst.batch import charts
from pcst.batch.rows import Row, ratio_in_words
from pcst.model.claims import answer_noun
from pcst.model.groups import GroupQuery
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph, Solution
from pcst.model.words import counted
from pcst.ui import jobs, url_state
from pcst.ui.compare.comparison import Comparison
from pcst.ui.compare.widgets import announce
from pcst.ui.controls import forcing
from pcst.ui.widgets import figures
from pcst.ui.widgets.player import play, prepared
from pcst.view.scenes import comparison as compare_scenes
from pcst.view.scenes.framing import close_frame, whole_frame
from pcst.view.scenes.scene import MOST_NODES_ANIMATED, Scene

# In pixels: the page around the player, the player's own bars, and the text of a panel.
_BESIDE, _ABOVE, _BARS, _TITLE_AND_LEGEND, _NARRATION = 340, 140, 84, 48, 66
_MULTIPLIERS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0)
_LAMBDAS = tuple(tenth / 10 for tenth in range(11))


def views_of(comparison: Comparison) -> dict[str, Callable[[Comparison, str], Sequence[Scene]]]:
    """By title. Each draws itself at about the given height, and returns its scenes."""
    graph, can_run = comparison.restriction.graph, bool(_runnable(comparison))
    if comparison.subject.support is not None:
        return {"Supports": _trees}
    scalable = (
        isinstance(graph, Instance) and graph.prizes.max() > 0 and not graph.controls.sets_size
    )
    offered = {
        f"{answer_noun(graph).title()}s": (_trees, True),
        "Overlay": (_overlay, len(comparison.solutions) > 1),
        "Animation": (_animation, can_run and graph.node_count <= MOST_NODES_ANIMATED),
        "Sweep": (_sweep, can_run and (scalable or isinstance(graph, GroupQuery))),
    }
    return {title: view for title, (view, possible) in offered.items() if possible}


def _runnable(comparison: Comparison) -> list[str]:
    return [label for label in comparison.solutions if label in comparison.settings]


def _columns(count: int) -> int:
    return 2 if count == 4 else min(3, count)


def tree_scenes(comparison: Comparison) -> list[Scene]:
    """One for each answer, in their order. An image's true mask follows them."""

    def draw(_: Monitor) -> list[Scene]:
        titles = {row.algorithm: _title(row) for row in comparison.rows}
        if comparison.subject.support is not None:
            from pcst.ui.compare import image  # the image code is slow to import

            return list(map(prepared, image.scenes(comparison, titles)))
        solutions, forced = comparison.solutions, comparison.restriction.forced
        scenes = compare_scenes.side_by_side(solutions, forced, upright=len(solutions) == 3)
        pairs = zip(solutions, scenes, strict=True)
        return [
            prepared(replace(x, title=x.title.replace(name, titles[name], 1))) for name, x in pairs
        ]

    return jobs.run("compare.scenes", comparison, draw, "Drawing")


def _title(row: Row) -> str:
    ratio = None if row.ratio is None else ratio_in_words(row.ratio, row.gap_to == "optimum")
    score = None if row.f1 is None else f"F1 {row.f1:.3f}"
    pixels = None if row.pixels is None else counted(row.pixels, "pixel")
    return " · ".join(filter(None, (row.algorithm, score or pixels, ratio)))


def _trees(comparison: Comparison, _: str) -> Sequence[Scene]:
    scenes, is_image = tree_scenes(comparison), comparison.subject.support is not None
    actions = () if is_image else forcing.actions(comparison.restriction)
    columns = _columns(len(scenes))
    play(
        scenes, "compare.trees", _fitted(scenes, columns), actions=actions, columns=columns, start=1
    )
    return scenes


def _fitted(scenes: Sequence[Scene], columns: int) -> str:
    """The height at which the pictures fill their panels, as far as the window allows."""
    first, rows = scenes[0], math.ceil(len(scenes) / columns)
    frame = whole_frame(first)
    # Around a part that is zoomed to, the rest of the graph fills any panel.
    aspect = 0.8 if close_frame(first) else frame.width / frame.height
    text = _TITLE_AND_LEGEND + _NARRATION * bool(first.narration.steps)
    room = f"(100vh - {_ABOVE + _BARS}px) / {min(rows, 2)} - {text}px"
    picture = f"max(220px, min((100vw - {_BESIDE}px) / {columns * aspect:.3f} + 12px, {room}))"
    return f"calc({rows} * ({picture} + {text}px) + {_BARS}px)"


def _pick_two(names: Sequence[str], usual_second: Callable[[str], str]) -> list[str]:
    if len(names) <= 2:
        return list(names)
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", width=600):
        first = _menu("first", names, names[0])
        st.caption("against", width="content")
        others = [name for name in names if name != first]
        return [first, _menu("second", others, usual_second(first))]


def _menu(name: str, options: Sequence[str], default: str) -> str:
    key = f"compare.{name}.{options}.{default}"
    return url_state.choice(
        name,
        name.capitalize(),
        options,
        default,
        key=key,
        width="stretch",
        label_visibility="collapsed",
    )


def _below_menus(names: Sequence[str], height: str) -> str:
    return height if len(names) <= 2 else f"calc({height} - 50px)"


def _overlay(comparison: Comparison, height: str) -> Sequence[Scene]:
    names = list(comparison.solutions)

    def best_other(first: str) -> str:
        return next(name for name in (*comparison.winners, *names) if name != first)

    pair = {name: comparison.solutions[name] for name in _pick_two(names, best_other)}
    scene = jobs.run(
        "compare.overlay",
        (comparison, list(pair)),
        lambda _: prepared(compare_scenes.overlay(pair, comparison.restriction.forced)),
        "Drawing",
    )
    actions = forcing.actions(comparison.restriction)
    play(scene, "compare.overlay", _below_menus(names, height), actions=actions)
    return [scene]


def _animation(comparison: Comparison, height: str) -> Sequence[Scene]:
    names, restriction = _runnable(comparison), comparison.restriction

    def most_unlike(first: str) -> str:
        """The variants of `gw` would show the same moats twice."""
        others = [name for name in names if name != first]
        return min(others, key=lambda name: name[:2] == first[:2] == "gw")

    pair = _pick_two(names, most_unlike)

    def work(monitor: Monitor) -> list[Scene]:
        # The timed runs record nothing, so these are runs of their own.
        runs = {n: comparison.run(comparison.settings[n], monitor, trace=True) for n in pair}
        traced = {name: run.solution or comparison.solutions[name] for name, run in runs.items()}
        return list(map(prepared, compare_scenes.side_by_side(traced, restriction.forced)))

    scenes = jobs.run("compare.animation", (comparison, pair), work, jobs.Waiting("Recording"))
    actions = forcing.actions(restriction)
    play(scenes, "compare.animation", _below_menus(names, height), actions=actions)
    return scenes


def _sweep(comparison: Comparison, height: str) -> Sequence[Scene]:
    graph = comparison.restriction.graph
    title, values = ("λ", _LAMBDAS) if isinstance(graph, GroupQuery) else ("Prizes ×", _MULTIPLIERS)
    settings = [comparison.settings[name] for name in _runnable(comparison)]

    def at(value: float) -> Graph:
        if isinstance(graph, GroupQuery):
            return replace(graph, lambda_=value)
        assert isinstance(graph, Instance)
        return graph.with_scaled_prizes(value)

    def work(monitor: Monitor) -> tuple[list[Scene], dict[str, list[int | None]]]:
        trees: dict[str, list[Solution | None]] = {setting.label: [] for setting in settings}
        for place, value in enumerate(values):
            varied = at(value)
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
        least = 330 * math.ceil(len(scenes) / _columns(len(scenes))) + 30
        height = f"max({least}px, calc(100vh - 370px))"
        play(scenes, "compare.sweep", height, columns=_columns(len(scenes)))
    axis = "λ" if isinstance(graph, GroupQuery) else "Prize multiplier"
    figures.chart(charts.sweep_sizes(axis, values, sizes), "compare.sizes.chart", 230)
    return scenes
