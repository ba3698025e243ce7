"""What the groups page shows around its picture: figures, downloads, members and the trade-off."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

import pcst
from pcst.formats.results.geojson import tree_geojson
from pcst.model.control import Control
from pcst.model.solution import Solution
from pcst.model.words import counted
from pcst.ui import jobs
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_menu
from pcst.ui.widgets.player import scene_files
from pcst.ui.widgets.text import plain
from pcst.view.charts.groups import trade_off
from pcst.view.scenes.groups import cover_table, measured, query_of
from pcst.view.scenes.scene import Scene

ALGORITHM_KEY = "groups.algorithm"
_LAMBDAS = (0.0, 0.02, 0.05, 0.1, 0.2, 0.33, 0.5, 0.67, 0.8, 0.9, 1.0)
_QUICK_SECONDS = 0.6  # after a slower solve, the plot waits until it is asked for


def show_headline(solution: Solution, scene: Scene) -> None:
    graph = query_of(solution).graph
    facts = [counted(len(solution.node_indices), "node")]
    if graph.geographic and graph.edge_measure:
        facts.append(measured(graph.edge_measure, solution.edge_indices.tolist()))
    with figures.headline(solution, *facts):
        if solution.status != "optimal" and solution.algorithm != "group-exact":
            st.button(
                "Find the optimum",
                icon=":material/verified:",
                on_click=st.session_state.update,
                args=({ALGORITHM_KEY: "group-exact"},),
            )
        files = scene_files(scene)
        if graph.positions is not None:
            files = {"Map": {".geojson": partial(tree_geojson, solution)}, **files}
        download_menu(solution, files)


def show_cover(solution: Solution) -> None:
    st.markdown("**Who meets which group**")
    columns = cover_table(solution).items()
    table = {plain(title): list(map(plain, cells)) for title, cells in columns}
    st.table(table, border="horizontal", hide_index=True, height=330)


def show_trade_off(solution: Solution, settings: dict[str, Any]) -> None:
    """Solve again at other values of lambda, with the same `settings` for `pcst.solve`."""
    query, state = query_of(solution), st.session_state
    key = (query.graph, query.groups, solution.algorithm, settings)
    st.markdown("**Node weight against edge weight, as λ runs from 0 to 1**")
    if solution.seconds > _QUICK_SECONDS and state.get("groups.swept") != key:
        label = f"Solve for {len(_LAMBDAS)} values of λ"
        st.button(label, on_click=state.update, args=({"groups.swept": key},))
        return
    state["groups.swept"] = key

    def sweep(control: Control) -> list[Solution]:
        solutions: list[Solution] = []
        for lambda_ in _LAMBDAS:
            control.report(f"λ = {lambda_:g}", share=len(solutions) / len(_LAMBDAS))
            each = replace(query, lambda_=lambda_)
            found = pcst.solve(each, solution.algorithm, control=control, **settings)
            if control.stopped:
                break
            # A fresh query holds none of the arrays that solving cached on this one.
            solutions.append(replace(found, instance=replace(each)))
        return solutions

    solutions = jobs.run("groups.sweep", key, sweep, jobs.Waiting())
    figures.chart(trade_off(solutions, solution), "groups.trade_off", height=320)
