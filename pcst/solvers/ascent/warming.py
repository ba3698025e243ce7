"""Compile or load the kernels of this package, by calling each on a tiny graph. A kernel that
Python calls must be reached from here, or it would be compiled on a solve's clock.
"""

import numpy as np

from pcst.kernels.loading import names_of
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.ascent.dual_ascent import dual_ascent
from pcst.solvers.ascent.heuristics.construction import best_single, find_tree, grow_tree
from pcst.solvers.ascent.problem.graph import INFINITE, Graph, exclude_root, packed, rooted_at
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.reductions.history import mark_fates
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rounds import RoundSettings
from pcst.solvers.ascent.reductions.rules import ReductionContext, Rules
from pcst.solvers.ascent.reductions.voronoi import apply_voronoi_tests
from pcst.solvers.ascent.search.branching import BRANCHING_RULES, choose_root
from pcst.solvers.ascent.search.decomposition import label_components


def _tiny(terminals: tuple[int, ...] = ()) -> Graph:
    edges = np.array([(0, 1)])
    return transform(
        Instance(edges, np.ones(1), np.full(2, 2.0), terminals=np.array(terminals))
    ).graph


def _warm_up_ascent() -> None:
    dual_ascent(_tiny(), Monitor().flag)


def _warm_up_local_tests() -> None:
    Reducer.of(_tiny()).child([(0, True)]).reduce(Rules(Monitor().flag), INFINITE)


def _warm_up_trees() -> None:
    graph, flag = _tiny(), Monitor().flag
    find_tree(graph, np.zeros(2, np.int64), 0, flag)
    grow_tree(graph, np.zeros(2, np.int64), 0, True, flag)
    best_single(graph)


def _warm_up_rounds() -> None:
    """They call the kernels of the three above, and so come after them."""
    Reducer.of(_tiny()).reduce_and_bound(
        Rules(Monitor().flag), RoundSettings(np.array([INFINITE]), 0)
    )


def _warm_up_search() -> None:
    graph = _tiny()
    choose_root(graph)
    label_components(rooted_at(graph.copy(), 0))
    exclude_root(graph.copy(), 0)
    for rule in BRANCHING_RULES.values():
        rule(packed(rooted_at(graph.copy(), 0)), np.zeros(2, np.int32))
    history = Reducer.of(graph).history
    mark_fates(history.all_links(), np.zeros(2, np.int8), np.zeros(2, np.int8))
    apply_voronoi_tests(_tiny((0, 1)), ReductionContext.of(Rules(Monitor().flag), history, 0))


WARM_UPS = names_of(
    _warm_up_local_tests, _warm_up_ascent, _warm_up_trees, _warm_up_rounds, _warm_up_search
)
