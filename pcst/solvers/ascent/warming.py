"""Compile or load the kernels of this package, by calling each on a tiny graph. A kernel that
Python calls must be reached from here, or it would be compiled on a solve's clock.
"""

from dataclasses import replace

import numpy as np

from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.ascent.dual_ascent import dual_ascent
from pcst.solvers.ascent.heuristics.construction import best_single, find_tree, grow_tree
from pcst.solvers.ascent.problem.graph import INFINITE, exclude_root, packed, rooted_at
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.reductions.history import mark_fates
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rounds import RoundSettings
from pcst.solvers.ascent.reductions.rules import ReductionContext, Rules
from pcst.solvers.ascent.reductions.voronoi import apply_voronoi_tests
from pcst.solvers.ascent.search.branching import BRANCHING_RULES, choose_root
from pcst.solvers.ascent.search.decomposition import label_components


def load_kernels() -> None:
    flag = Monitor().flag
    instance = Instance(np.array([(0, 1)]), np.ones(1), np.full(2, 2.0))
    graph = transform(instance).graph
    dual = dual_ascent(graph, flag)
    grow_tree(graph, dual.slack, 0, True, flag)
    find_tree(graph, dual.slack, 0, flag)
    best_single(graph)
    choose_root(graph)
    label_components(rooted_at(graph.copy(), 0))
    exclude_root(graph.copy(), 0)
    for rule in BRANCHING_RULES.values():
        rule(packed(rooted_at(graph.copy(), 0)), np.zeros(2, np.int32))
    reducer = Reducer.of(graph).child([(0, True)])
    mark_fates(reducer.history.all_links(), np.zeros(2, np.int8), np.zeros(2, np.int8))
    reducer.reduce(Rules(flag), INFINITE)
    reducer.reduce_and_bound(Rules(flag), RoundSettings(np.array([INFINITE]), 0))
    steiner = transform(replace(instance, terminals=instance.edges[0])).graph
    apply_voronoi_tests(steiner, ReductionContext.of(Rules(flag), reducer.history, 0))
