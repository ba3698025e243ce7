"""Prove a tree optimal, and see how the proof went."""

import streamlit as st

import pcst
from pcst.model.control import Control
from pcst.ui import jobs, shell
from pcst.ui.exact import tabs
from pcst.ui.sources.picker import pick_instance
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_menu
from pcst.ui.widgets.options import pick_algorithm, pick_options
from pcst.ui.widgets.player import scene_files

shell.begin()

with st.sidebar:
    instance = pick_instance(default="shortcuts")
    algorithm = pick_algorithm(["branch-and-bound", "dual-ascent", "milp"], "exact.algorithm")
    seconds = st.number_input(
        "Time limit in seconds", 1, 86_400, 60, key="exact.seconds", persist_state="session"
    )
    with st.expander("Options"):
        options = pick_options(algorithm, "exact")


def solve_and_draw(control: Control) -> tabs.Result:
    solution = pcst.solve(
        instance, algorithm.name, time_limit=seconds, trace=True, control=control, **options
    )
    return tabs.Result.of(instance, solution, control)


result = jobs.run(
    "exact",
    (instance, algorithm, seconds, options),
    solve_and_draw,
    jobs.Waiting(algorithm=algorithm.name, graph=instance, watch=tabs.live_bounds(instance)),
)
with figures.headline(result.solution, *result.remarks()):
    download_menu(result.solution, scene_files(result.picture))
tabs.show(result)
