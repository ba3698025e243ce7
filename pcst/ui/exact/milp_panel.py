"""What /exact shows of a `milp` run: its rounds, the three root bounds, and the reductions."""

import streamlit as st

from pcst.batch.rows import gap_between
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.runs.trace import Trace
from pcst.model.solution import Solution
from pcst.model.words import counted, precise
from pcst.solvers.milp.options import FORMULATIONS, STAGES
from pcst.ui import jobs
from pcst.ui.widgets import figures
from pcst.ui.widgets.player import play, prepared
from pcst.view.charts import milp
from pcst.view.scenes.scene import Scene, marked_scene, scene_of

_SECONDS_A_BOUND = 20
VIEWS = ("Rounds", "Root bounds", "Reductions")


def show(instance: Instance, solution: Solution, view: str = VIEWS[0]) -> None:
    """Draw one of the `VIEWS`. `solution` comes from `milp`, with a trace."""
    if view == "Reductions":
        _show_reductions(solution)
        return
    scene = jobs.run("milp.scene", solution, lambda _: prepared(scene_of(solution)), "Drawing")
    if view == "Root bounds":
        _show_root_bounds(instance, solution, scene)
    else:
        play(scene, "milp.rounds", "max(430px, calc(100vh - 230px))")
        st.caption(_work_done(solution))


def _work_done(solution: Solution) -> str:
    stats = solution.stats
    if "rounds" not in stats:
        return "The run ended before SCIP was needed."
    text = (
        f"{counted(stats['rounds'], 'round')} added {counted(stats['cuts'], 'cut')} "
        f"in {counted(stats['search_nodes'], 'search node')}."
    )
    if stats["seeded_cuts"]:
        text += (
            f" Dual ascent supplied {counted(stats['seeded_cuts'], 'cut')} beforehand; "
            "switch *Seed cuts* off to watch max-flow find them."
        )
    return text


def _show_root_bounds(instance: Instance, solution: Solution, run: Scene) -> None:
    def work(monitor: Monitor) -> tuple[dict[str, float], list[Scene]]:
        from pcst.solvers.milp.root_bounds import relax_all  # loads Numba, so on the job's thread

        bounds, scenes = {}, []
        for name, outcome in relax_all(instance, _SECONDS_A_BOUND, monitor).items():
            assert outcome.bound is not None and isinstance(outcome.trace, Trace)
            title = FORMULATIONS[name] + (" (unfinished)" if outcome.interrupted else "")
            bounds[title] = outcome.bound
            title += f": {precise(outcome.bound)}"
            scenes.append(prepared(marked_scene(instance, outcome.trace, run.layout, title=title)))
        return bounds, scenes

    bounds, scenes = jobs.run("milp.bounds", solution, work, jobs.Waiting("Solving three LPs"))
    against = "the optimum" if solution.status == "optimal" else "the best tree"
    play(scenes, "milp.relaxations", "max(360px, calc(100vh - 385px))", start=1, columns=3)
    gaps = [gap_between(solution.objective, bound) for bound in bounds.values()]
    figures.chart(milp.root_gaps(bounds, gaps, solution.objective, against), "milp.gaps", 150)
    st.caption(
        "Each LP is solved as the paper states it, on the unreduced graph, with all its cuts "
        f"and for at most {_SECONDS_A_BOUND} s. An unfinished bound is true but weaker."
    )


def _show_reductions(solution: Solution) -> None:
    sizes = [(STAGES[stage], nodes, edges) for stage, nodes, edges in solution.stats["sizes"]]
    figures.chart(milp.shrinking(sizes), "milp.sizes", 110 + 38 * len(sizes))
    st.caption(
        "What is left after each sweep that changed the graph."
        if len(sizes) > 1
        else "No reduction changed the graph."
    )
