"""Choose groups, and get the lightest tree that holds a member of each."""

import streamlit as st

import pcst
from pcst.model.control import Control
from pcst.model.solution import Solution
from pcst.solvers.registry import serving
from pcst.ui import jobs, shell
from pcst.ui.groups import result
from pcst.ui.groups.query import pick_query
from pcst.ui.groups.sources import pick_graph
from pcst.ui.widgets.options import pick_algorithm, pick_options
from pcst.ui.widgets.player import play, prepared
from pcst.view.scenes.groups import group_scene
from pcst.view.scenes.scene import Scene

shell.begin()

with st.sidebar:
    query = pick_query(pick_graph())
    names = [entry.name for entry in serving("group")]
    algorithm = pick_algorithm(names, result.ALGORITHM_KEY)
    settings = pick_options(algorithm, "groups")
    settings["time_limit"] = st.number_input(
        "Time limit in seconds",
        0.0,
        value=60.0,
        step=10.0,
        format="%g",
        key="groups.time_limit",
        persist_state="session",
    )
if query is None:
    st.info("Choose the groups that the tree must meet.")
    st.stop()


def solve_and_draw(control: Control) -> tuple[Solution, Scene]:
    solution = pcst.solve(query, algorithm.name, trace=True, control=control, **settings)
    control.report("drawing")
    return solution, prepared(group_scene(solution))


key = (query, algorithm, settings)
solution, scene = jobs.run(
    "groups", key, solve_and_draw, jobs.Waiting(algorithm=algorithm.name, graph=query)
)
result.show_headline(solution, scene)
play(scene, "groups.player", start=1)
left, right = st.columns(2, gap="medium")
with left:
    result.show_cover(solution)
with right:
    result.show_trade_off(solution, settings)
