"""Choose groups, and get the lightest tree that holds a member of each."""

import streamlit as st

import pcst
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Solution
from pcst.solvers.registry import serving
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs, shell, url_state
from pcst.ui.controls import forcing
from pcst.ui.groups import optimum, result
from pcst.ui.groups.query import pick_query
from pcst.ui.groups.sources import pick_graph
from pcst.ui.widgets.options import pick_algorithm, pick_options

shell.begin()

with st.sidebar:
    query = pick_query(pick_graph())
    names = [entry.name for entry in serving("group")]
    algorithm = pick_algorithm(names, result.ALGORITHM_KEY)
    settings = pick_options(algorithm, "groups")
    usual = algorithm.time_limit or 60.0
    settings["time_limit"] = url_state.number(
        "time-limit",
        "Time limit in seconds",
        0.0,
        None,
        usual,
        key=f"groups.time_limit.{usual}",
        step=10.0,
        format="%g",
    )
if query is None:
    st.info("Choose the groups that the tree must meet.")
    shell.end()


def solve(restriction: Restriction, monitor: Monitor) -> Solution:
    return pcst.solve(
        restriction.restricted, algorithm.name, trace=True, control=monitor, **settings
    )


restriction = forcing.pick(query)
waiting = jobs.Waiting(algorithm=algorithm.name, graph=query)
free, solution = forcing.run("groups", restriction, (algorithm, settings), solve, waiting)
with optimum.attempt(solution) as exact:
    in_view = result.show(restriction, solution, free, exact)
left, right = st.columns(2, gap="medium")
with left:
    result.show_cover(in_view)
with right:
    result.show_trade_off(solution, settings)
