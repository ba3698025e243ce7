"""What the groups page shows: figures, pictures, downloads, members and the trade-off."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

import pcst
from pcst.batch.rows import gap_between
from pcst.formats.results.geojson import tree_geojson
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Solution
from pcst.model.words import counted
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs, url_state
from pcst.ui.controls import forcing
from pcst.ui.groups.optimum import EXACT
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_menu
from pcst.ui.widgets.player import WINDOW_HEIGHT, play, prepared, scene_files
from pcst.ui.widgets.text import plain
from pcst.view.charts.groups import trade_off
from pcst.view.scenes.comparison import side_by_side
from pcst.view.scenes.groups import cover_table, group_scene, measured, query_of
from pcst.view.scenes.scene import Scene

ALGORITHM_KEY = "groups.algorithm"
_LAMBDAS = (0.0, 0.02, 0.05, 0.1, 0.2, 0.33, 0.5, 0.67, 0.8, 0.9, 1.0)
_QUICK_SECONDS = 0.6  # after a slower solve, the plot waits until it is asked for


def show(
    restriction: Restriction, solution: Solution, free: Solution, exact: Solution | None
) -> Solution:
    """The headline and the picture, with the optimum if `exact` has a better tree and a proof.

    Returns the answer that is in view, or the first of the two.
    """
    proven = exact is not None and exact.status == "optimal"
    shown, answers, facts = solution, {solution.algorithm: solution}, _facts(solution)
    if exact and proven and gap_between(solution.objective, exact.objective):
        answers["optimum"] = exact
    elif proven:
        shown = replace(solution, status="optimal", bound=solution.objective)
        facts.append(f"proof by {EXACT}")
    with figures.headline(shown, *facts, forced=solution is not free, judge=exact):
        names = list(answers)
        if len(answers) > 1:
            view = url_state.switch(
                "view", "View", ["both", *names], key="groups.view", label_visibility="collapsed"
            )
            names = names if view == "both" else [view]
        elif shown.status != "optimal" and solution.algorithm != EXACT:
            st.button(
                "Find the optimum",
                icon=":material/verified:",
                on_click=st.session_state.update,
                args=({ALGORITHM_KEY: EXACT},),
            )
        menu = st.container(width="content")
    forced = {} if solution is free else restriction.forced

    def draw(_: Monitor) -> list[Scene]:
        if len(answers) == 1:
            return [prepared(group_scene(solution, forced=forced))]
        return [prepared(scene) for scene in side_by_side(answers, forced)]

    forcing.show_change(restriction, solution, free)
    drawn = jobs.run("groups.scenes", tuple(answers.values()), draw, "Drawing")
    scenes = [scene for name, scene in zip(answers, drawn, strict=True) if name in names]
    height = forcing.below(WINDOW_HEIGHT, restriction)
    play(scenes, "groups.player", height, actions=forcing.actions(restriction), start=1, table=True)
    with menu:
        _downloads(answers[names[0]], scenes[0])
    return answers[names[0]]


def _facts(solution: Solution) -> list[str]:
    graph = query_of(solution).graph
    facts = [counted(len(solution.node_indices), "node")]
    if graph.geographic and graph.edge_measure:
        facts.append(measured(graph.edge_measure, solution.edge_indices.tolist()))
    return facts


def _downloads(solution: Solution, scene: Scene) -> None:
    files = scene_files(scene)
    if solution.instance.positions is not None and query_of(solution).geography is None:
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

    def sweep(monitor: Monitor) -> list[Solution]:
        solutions: list[Solution] = []
        for lambda_ in _LAMBDAS:
            monitor.report(f"λ = {lambda_:g}", share=len(solutions) / len(_LAMBDAS))
            each = replace(query, lambda_=lambda_)
            found = pcst.solve(each, solution.algorithm, control=monitor, **settings)
            if monitor.stopped:
                break
            # A fresh query holds none of the arrays that solving cached on this one.
            solutions.append(replace(found, instance=replace(each)))
        return solutions

    solutions = jobs.run("groups.sweep", key, sweep, jobs.Waiting())
    figures.chart(trade_off(solutions, solution), "groups.trade_off", height=320)
