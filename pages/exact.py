"""Prove a tree optimal, and see how the proof went."""

from functools import partial
from typing import Any

import streamlit as st

import pcst
from pcst.model.runs.monitor import Monitor
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs, shell, url_state
from pcst.ui.controls import forcing, panel, results
from pcst.ui.exact import tabs
from pcst.ui.sources.no_question import end_unless_a_question
from pcst.ui.sources.picker import loaded, pick_instance
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_menu
from pcst.ui.widgets.options import pick_algorithm, pick_options
from pcst.ui.widgets.player import scene_files

shell.begin()

with st.sidebar:
    instance = pick_instance(default="shortcuts")
    names = ["auto"] if instance.pairs else ["branch-and-bound", "auto", "dual-ascent", "milp"]
    algorithm = pick_algorithm(names, "exact.algorithm")
    usual = int(algorithm.time_limit or 60)
    seconds = url_state.number(
        "time-limit", "Time limit in seconds", 1, 86_400, usual, key=f"exact.seconds.{usual}"
    )
    options: dict[str, Any] = {}
    if algorithm.options:
        with st.expander("Options"):
            options = pick_options(algorithm, "exact")
    instance = panel.pick(instance)
end_unless_a_question(instance)


def solve_and_draw(restriction: Restriction, monitor: Monitor) -> tabs.Result:
    settings: dict[str, Any] = {"algorithm": algorithm.name, "time_limit": seconds, **options}
    solver = partial(pcst.solve, trace=algorithm.name != "auto", control=monitor, **settings)
    solution = restriction.solve(solver, monitor)
    return tabs.Result.of(restriction, solution, monitor)


restriction = forcing.pick(instance)
waiting = jobs.Waiting(algorithm=algorithm.name, graph=instance, watch=tabs.live_bounds(instance))
free, result = forcing.run(
    "exact", restriction, (algorithm, seconds, options), solve_and_draw, waiting
)
result = result if result is free else tabs.against(result, free)
unit = loaded().terms.unit
remarks = [*results.remarks(result.solution), *result.remarks(unit)]
with figures.headline(result.solution, *remarks, forced=result is not free, unit=unit):
    download_menu(result.solution, scene_files(result.picture))
forcing.show_change(restriction, result.solution, free.solution)
height = forcing.below(tabs.HEIGHT, restriction)
tabs.show(result, results.show(restriction, result.solution, algorithm.name, options, height))
