"""Watch Goemans-Williamson grow its moats and prune its tree."""

import streamlit as st

import pcst
from pcst.model.control import Control
from pcst.model.solution import Solution
from pcst.ui import jobs, shell
from pcst.ui.sources.picker import pick_instance
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_menu
from pcst.ui.widgets.options import pick_algorithm, pick_options
from pcst.ui.widgets.player import play, prepared, scene_files
from pcst.view.layout.placement import fits_whole, is_tangle, lay_out
from pcst.view.scenes.scene import MOST_NODES_ANIMATED, Scene, scene_of

shell.begin()

with st.sidebar:
    instance = pick_instance()
    algorithm = pick_algorithm(["gw", "gw-textbook", "gw-polish"], "moats.algorithm")
    options = pick_options(algorithm, "moats", skip=() if instance.problem == "pcst" else ["trees"])
    # Names are there to be read, so a named network opens on its tree.
    numbered = isinstance(instance.labels, range)
    whole = (
        is_tangle(instance)
        and fits_whole(instance)
        and st.toggle(
            "Draw the whole graph", numbered, help="Or only the tree and what is near it."
        )
    )
animated = instance.node_count <= MOST_NODES_ANIMATED


def solve_and_draw(control: Control) -> tuple[Solution, Scene]:
    solution = pcst.solve(instance, algorithm.name, trace=animated, control=control, **options)
    control.report("drawing")
    layout = lay_out(instance, solution.node_indices, solution.edge_indices, whole)
    return solution, prepared(scene_of(solution, layout))


key = (instance, algorithm, options, whole)
solution, scene = jobs.run(
    "moats", key, solve_and_draw, jobs.Waiting(algorithm=algorithm.name, graph=instance)
)
events = solution.stats.get("events_per_edge")
with figures.headline(solution, *([] if events is None else [f"{events:.2f} events per edge"])):
    download_menu(solution, scene_files(scene))
play(scene, "moats.player")
if not animated:
    st.caption(f"Beyond {MOST_NODES_ANIMATED:,} nodes the result is shown without its animation.")
