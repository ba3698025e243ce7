"""Watch Goemans-Williamson grow its moats and prune its tree."""

from dataclasses import replace
from functools import partial

import streamlit as st

import pcst
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Solution
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs, shell, url_state
from pcst.ui.controls import forcing, panel, results
from pcst.ui.sources.no_question import end_unless_a_question
from pcst.ui.sources.picker import loaded, pick_instance
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_menu
from pcst.ui.widgets.options import pick_algorithm, pick_options
from pcst.ui.widgets.player import WINDOW_HEIGHT, play, prepared, scene_files
from pcst.view.layout.placement import fits_whole, has_many_crossings
from pcst.view.scenes.scene import MOST_NODES_ANIMATED, Scene, scene_of, shared_layout

shell.begin()

with st.sidebar:
    instance = pick_instance()
    names = ["gw", "gw-textbook", *([] if instance.pairs else ["gw-polish"])]
    algorithm = pick_algorithm(names, "moats.algorithm")
    place = st.container()
    instance = panel.pick(instance)
    controls = instance.controls
    countable = instance.problem == "pcst" and not instance.variant and controls.tree_cost is None
    with place:
        options = pick_options(algorithm, "moats", skip=() if countable else ["trees"])
    whole = (
        has_many_crossings(instance)
        and fits_whole(instance)
        and url_state.flag(
            "whole",
            "Draw the whole graph",
            key="moats.whole",
            help="Or only the tree and what is near it.",
        )
    )
end_unless_a_question(instance)
animated = instance.node_count <= MOST_NODES_ANIMATED


def solve_and_draw(restriction: Restriction, monitor: Monitor) -> tuple[Solution, Scene]:
    solution = restriction.solve(
        partial(pcst.solve, algorithm=algorithm.name, trace=animated, control=monitor, **options)
    )
    monitor.report("drawing")
    # Laid out on the user's own graph, the picture stays put when a node is forced out.
    layout = shared_layout([replace(solution, instance=instance)], restriction.forced, whole)
    return solution, prepared(scene_of(solution, layout, forced=restriction.forced))


restriction = forcing.pick(instance)
waiting = jobs.Waiting(algorithm=algorithm.name, graph=instance)
(free, _), (solution, scene) = forcing.run(
    "moats", restriction, (algorithm, options, whole), solve_and_draw, waiting
)
events = solution.stats.get("events_per_edge")
remarks = results.remarks(solution) + ([] if events is None else [f"{events:.2f} events per edge"])
with figures.headline(solution, *remarks, forced=solution is not free, unit=loaded().terms.unit):
    download_menu(solution, scene_files(scene))
forcing.show_change(restriction, solution, free)
height = forcing.below(WINDOW_HEIGHT, restriction)
height = results.show(restriction, solution, algorithm.name, options, height)
# Who has asked for a certain tree wants to see it, not the start of its animation.
start = 1 if restriction.forced or controls.sets_size or controls.stability else 0
play(scene, "moats.player", height, actions=forcing.actions(restriction), start=start)
if not animated:
    st.caption(f"Beyond {MOST_NODES_ANIMATED:,} nodes the result is shown without its animation.")
