"""The tabs of /exact. Each draws only when it is open."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import count as count_from
from typing import Any

import streamlit as st

import pcst
from pcst.batch.rows import gap_between
from pcst.model.claims import (
    answer_noun,
    controls_of,
    cost_unit,
    multiplier_of,
    objective_at,
    prize_and_cost,
)
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor, Progress
from pcst.model.runs.trace import Trace
from pcst.model.solution import Solution
from pcst.model.words import counted, precise
from pcst.solvers import running
from pcst.solvers.registry import ALGORITHMS
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs, url_state
from pcst.ui.controls import forcing
from pcst.ui.exact import milp_panel
from pcst.ui.widgets import figures
from pcst.ui.widgets.player import play, prepared
from pcst.view.charts import exact
from pcst.view.scenes.scene import Scene, difference_scene, scene_of, tree_scene
from pcst.view.scenes.search_tree import search_scene

HEIGHT = "max(430px, calc(100vh - 200px))"
_CHART_HEIGHT = 500
_ASCENT_SECONDS = 20
_DUMMY_NODE = " The counts include one more node, from which all trees start, and its edges."

Draw = Callable[[Scene, str], None]  # a player, under a key
View = Callable[["Result", Draw], None]


@dataclass(frozen=True, eq=False)
class Result:
    restriction: Restriction
    solution: Solution
    history: Sequence[Progress]
    gw: Solution | None  # where it serves the problem, and nothing is forced
    picture: Scene
    over_gw: Scene | None = None  # where that is not the picture

    @classmethod
    def of(cls, restriction: Restriction, solution: Solution, monitor: Monitor) -> "Result":
        history = list(monitor.history)
        monitor.report("drawing")
        graph = restriction.graph
        assert isinstance(graph, Instance)
        gw = None
        is_restricted = restriction.forced or "node_limits" in solution.stats
        if not is_restricted and ALGORITHMS["gw"].serves(graph):
            with suppress(InputError):  # GW may not join the terminals within a budget
                gw = running.run(graph, "gw")
        if gw is None:
            return cls(restriction, solution, history, None, prepared(tree_scene(solution)))
        ours = "in the optimum" if solution.status == "optimal" else "in the best tree"
        if graph.controls.nodes is not None:  # of two trees of about one size, neither is the best
            ours = "in this answer"
        picture = difference_scene(solution, gw, (ours, f"in the GW {answer_noun(graph)}"))
        if graph.positions is None and picture.layout.note:
            # Laid out as the tree that it is, the answer would be crossed all over by GW's edges.
            return cls(restriction, solution, history, gw, prepared(tree_scene(solution)), picture)
        return cls(restriction, solution, history, gw, prepared(picture))

    @property
    def instance(self) -> Instance:
        assert isinstance(self.restriction.restricted, Instance)
        return self.restriction.restricted

    def remarks(self, unit: str) -> list[str]:
        """For the headline. `unit` is that of the edge costs."""
        remarks = []
        if self.gw is not None:
            remarks.append(_against_gw(self.solution, self.gw, unit))
        if ran := self.solution.stats.get("ran"):
            remarks.append(f"ran {' and '.join(ran)}")
        if subproblems := self.solution.stats.get("subproblems"):
            remarks.append(counted(subproblems, "subproblem"))
        return remarks


def against(result: Result, free: Result) -> Result:
    """The result under forcing, with a picture of what has changed."""

    def draw(_: Monitor) -> Result:
        # On the user's own graph, where a node forced out still has its edges.
        now, forced = replace(result.solution, instance=free.instance), result.restriction.forced
        picture = difference_scene(now, free.solution, ("now", "before forcing"), forced=forced)
        return replace(result, picture=prepared(picture))

    return jobs.run("exact.change", (result, free), draw, "Drawing")


def _against_gw(solution: Solution, gw: Solution, unit: str) -> str:
    controls = controls_of(solution)
    if controls.budget is not None:
        prize, cost = prize_and_cost(gw)
        paid = precise(cost) + cost_unit(gw, unit)
        return f"the quick algorithm, GW, collects {precise(prize)} for {paid}"
    if controls.nodes is not None:
        # Each found a multiplier of its own, so only at one multiplier can the two be compared.
        ours, theirs = (objective_at(each, multiplier_of(solution)) for each in (solution, gw))
        measure = "weight" if solution.instance.problem == "mwcs" else "objective"
        return (
            f"at those prizes its {measure} is {precise(ours)}, and that of GW's "
            f"{counted(len(gw.node_indices), 'node')} {precise(theirs)}"
        )
    if not gap_between(gw.objective, solution.objective):
        return "GW is as good"
    return f"GW has {precise(gw.objective)}, {figures.gap_to_bound(gw.objective, solution)}"


def live_bounds(instance: Instance) -> Callable[[Monitor], None]:
    """Draws the bounds of a running solve, again and again."""
    frames = count_from()

    def draw(monitor: Monitor) -> None:
        if monitor.history and not instance.controls.sets_size:  # those have no bound to close
            chart = exact.closing_bounds(monitor.history, monitor.elapsed, instance.maximise)
            figures.chart(chart, f"exact.live.{next(frames)}", _CHART_HEIGHT)

    return draw


def show(result: Result, height: str) -> None:
    views = _views_of(result)
    name, tab = url_state.tabs("tab", list(views), key=f"exact.view.{'.'.join(views)}")
    with tab:
        views[name](
            result, partial(play, height=height, actions=forcing.actions(result.restriction))
        )


def _views_of(result: Result) -> dict[str, View]:
    instance, solution = result.instance, result.solution
    views: dict[str, View] = {answer_noun(instance).title(): _tree}
    views |= {"Against GW": _over_gw} if result.over_gw else {}
    if instance.controls.sets_size or instance.pairs:  # many solves, of which none is the proof
        return views
    if solution.trace is not None or solution.algorithm == "auto" or solution.status != "optimal":
        views |= _VIEWS[solution.algorithm]
    if instance.controls.adds_terms or instance.variant not in (None, "terminals beside prizes"):
        views.pop("Root bounds", None)  # the paper's LPs have no such terms
    if "node_limits" in solution.stats:
        views.pop("Root bounds", None)  # those LPs know no limits
    return views | {"Bounds": _bounds}


def _tree(result: Result, draw: Draw) -> None:
    draw(result.picture, "exact.tree")


def _over_gw(result: Result, draw: Draw) -> None:
    assert result.over_gw is not None
    draw(result.over_gw, "exact.gw")


def _bounds(result: Result, _: Draw) -> None:
    chart = exact.closing_bounds(result.history, 0, result.instance.maximise)
    figures.chart(chart, "exact.bounds", _CHART_HEIGHT)
    st.caption("The optimum lies between the two lines. It is proven when they meet.")


def _ascent(result: Result, draw: Draw) -> None:
    def work(monitor: Monitor) -> Scene:
        solution = result.solution
        if solution.algorithm != "dual-ascent":
            plain: dict[str, Any] = {"perturbations": 0, "subgraphs": False, "stability": 0}
            solution = result.restriction.solve(
                partial(
                    pcst.solve,
                    algorithm="dual-ascent",
                    trace=True,
                    time_limit=_ASCENT_SECONDS,
                    control=monitor,
                    **plain,
                )
            )
        return prepared(scene_of(solution, result.picture.layout, forced=result.restriction.forced))

    scene = jobs.run(
        "exact.ascent", result, work, jobs.Waiting("Ascending", algorithm="dual-ascent", again=None)
    )
    draw(scene, "exact.ascent.player")


def _reductions(result: Result, draw: Draw) -> None:
    def work(_: Monitor) -> Scene:
        return prepared(
            scene_of(result.solution, result.picture.layout, forced=result.restriction.forced)
        )

    draw(jobs.run("exact.shrinking", result, work, "Drawing"), "exact.shrinking.player")
    if not (sizes := _details(result, "sizes")):
        return
    if len(sizes) > 1:
        kinds = len({title for title, _, _ in sizes[1:]})
        figures.chart(exact.shrinking(sizes), "exact.sizes", 90 + 40 * kinds)
    st.caption(
        f"Before any branching, {counted(sizes[-1][1], 'node')} of {sizes[0][1]:,} and "
        f"{counted(sizes[-1][2], 'arc')} of {sizes[0][2]:,} are left. An edge counts as two arcs."
        + _DUMMY_NODE
        * (result.instance.controls.tree_cost is not None)
    )


def _search_tree(result: Result, _: Draw) -> None:
    visits, solution = _details(result, "visits"), result.solution
    if len(visits) > 1:
        labels = result.instance.labels
        scene = jobs.run(
            "exact.search", result, lambda _: prepared(search_scene(visits, labels)), "Drawing"
        )
        play(scene, "exact.search", "max(430px, calc(100vh - 250px))", start=1, explore=False)
        total = solution.stats["subproblems"]
        part = f"The first {len(visits):,} of {total:,} subproblems. " * (total > len(visits))
        terms = solution.trace.details.get("terms", "") if isinstance(solution.trace, Trace) else ""
        st.caption(
            f"{part}Left branches take a node, right ones go without. Hover for the bounds. {terms}"
        )
    elif solution.status == "optimal":
        st.info(
            "Reductions and bounds proved this tree optimal without any branching. "
            "Switch some off under *Without*, or pick a cube among the samples, to see a search."
        )
    else:
        st.info("The run ended before the first branching.")


def _milp(view: str, result: Result, _: Draw) -> None:
    milp_panel.show(result.instance, result.solution, view)


def _details(result: Result, name: str) -> list[Any]:
    """Empty where the run was stopped before it could record anything."""
    trace = result.solution.trace
    return trace.details[name] if isinstance(trace, Trace) else []


_VIEWS: dict[str, dict[str, View]] = {
    "branch-and-bound": {
        "Dual ascent": _ascent,
        "Reductions": _reductions,
        "Search tree": _search_tree,
    },
    "auto": {"Dual ascent": _ascent},
    "dual-ascent": {"Dual ascent": _ascent},
    "milp": {view: partial(_milp, view) for view in milp_panel.VIEWS},
}
