"""The best answer that a few seconds find, in the user's own terms."""

from dataclasses import replace
from functools import partial

import streamlit as st

import pcst
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Solution
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs, shell
from pcst.ui.controls import forcing, panel, results
from pcst.ui.solve import answer
from pcst.ui.sources.no_question import end_unless_a_question
from pcst.ui.sources.picker import pick_instance
from pcst.ui.widgets.player import play, prepared
from pcst.view.scenes.scene import Scene, shared_layout, tree_scene

shell.begin()

with st.sidebar:
    instance = pick_instance(default="genes")
end_unless_a_question(instance)
instance = panel.pick(instance)


def solve_and_draw(restriction: Restriction, monitor: Monitor) -> tuple[Solution, Scene]:
    solution = restriction.solve(partial(pcst.solve, algorithm="auto", control=monitor))
    monitor.report("drawing")
    # Laid out on the user's own graph, the picture stays put when a node is forced out.
    layout = shared_layout([replace(solution, instance=instance)], restriction.forced)
    return solution, prepared(tree_scene(solution, layout, forced=restriction.forced))


restriction = forcing.pick(instance)
waiting = jobs.Waiting(algorithm="auto", graph=instance)
(free, _), (solution, scene) = forcing.run("solve", restriction, None, solve_and_draw, waiting)
answer.show(solution, forced=solution is not free)
above = 266 + 76 * answer.explain_extreme(instance, solution)  # pixels
forcing.show_change(restriction, solution, free)
height = forcing.below(f"max(400px, calc(100vh - {above}px))", restriction)
height = results.show(restriction, solution, "auto", {}, height)
play(scene, "solve.player", height, actions=forcing.actions(restriction), start=1)
others = "" if instance.pairs else "to give it a prize, to make it a terminal or the root, "
st.caption(f"Click a node {others}to start a pair, or to force it out.")
