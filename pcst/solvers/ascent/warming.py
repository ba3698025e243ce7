"""Compile or load the kernels of this package: at once those that every solve needs, and the rest
when a search first gets long.
"""

import threading
from concurrent.futures import wait
from dataclasses import replace

import numpy as np

from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.ascent.ascent import NO_LOG, ascend
from pcst.solvers.ascent.cores import Cores
from pcst.solvers.ascent.problem.graph import INFINITE, exclude_root, packed, rooted_at
from pcst.solvers.ascent.problem.pieces import label_branches
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.reductions.history import mark_fates
from pcst.solvers.ascent.reductions.log import ALL_TESTS, new_reduction_log
from pcst.solvers.ascent.reductions.reach import fix_in_reach
from pcst.solvers.ascent.reductions.reducer import Reducer, Rules
from pcst.solvers.ascent.reductions.regions import apply_regions
from pcst.solvers.ascent.relaxation.lp import Relaxation
from pcst.solvers.ascent.search.tighten import Plan, choose_node, choose_root
from pcst.solvers.ascent.search.undirected import Undirected
from pcst.solvers.ascent.subsets.program import Program
from pcst.solvers.ascent.trees.primal import best_single, find_tree, grow
from pcst.solvers.moats.pruning import Forest
from pcst.solvers.polish.search import Polisher

_is_ready = threading.Event()  # for long searches
_PATIENCE_SECONDS = 0.05


def warm_up() -> None:
    flag = Monitor().flag
    instance = Instance(np.array([(0, 1)]), np.ones(1), np.full(2, 2.0))
    graph = transform(instance).graph
    dual = ascend(graph, 0.0, 0, INFINITE, NO_LOG, flag)
    grow(graph, dual.slack, 0, True, flag)
    find_tree(graph, dual.slack, 0, flag)
    best_single(graph)
    choose_root(graph)
    label_branches(rooted_at(graph.copy(), 0))
    exclude_root(graph.copy(), 0)
    choose_node(graph, np.zeros(2, np.int32), True)
    reducer = Reducer.of(graph).child([(0, True)])
    mark_fates(reducer.history.all_links(), np.zeros(2, np.int8), np.zeros(2, np.int8))
    reducer.reduce(Rules(flag), INFINITE)
    reducer.tighten(Rules(flag), Plan(np.array([INFINITE]), 0, 1, 0, 0, 0))
    steiner = transform(replace(instance, terminals=instance.edges[0])).graph
    apply_regions(steiner, new_reduction_log(ALL_TESTS, reducer.history, 0, flag))


def warm_up_long_searches() -> None:
    monitor = Monitor()
    instance = Instance(np.array([(0, 1)]), np.ones(1), np.full(2, 2.0))
    reducer = Reducer.of(packed(rooted_at(transform(instance).graph, 0)))
    dual = Relaxation(reducer, None, monitor.flag).advance(INFINITE, INFINITE)
    assert dual is not None
    reducer.apply_bounds(Rules(monitor.flag), dual, INFINITE)
    steiner = replace(instance, terminals=instance.edges[0])
    list(Program(transform(steiner).graph, monitor.flag).turns(lambda: INFINITE))
    undirected = Reducer.of(transform(steiner).graph)
    Undirected(undirected, np.array([INFINITE]), id, Cores()).extend(Rules(monitor.flag), 1)
    fix_in_reach(undirected.graph)
    start = Forest(instance.edges[0], np.zeros(1, np.int32))
    list(Polisher(instance, monitor).anneal(start, np.ones(1), 100_000))
    _is_ready.set()


class Preparation:
    """Gets one solve ready for a long search, with its clock stopped. Safe from any thread."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._lock = monitor, threading.Lock()

    def __call__(self) -> bool:
        """Says whether the solve goes on. A stop does not wait for the compiler."""
        monitor = self._monitor
        with self._lock:
            if not (_is_ready.is_set() or monitor.flag[0]):
                with monitor.paused():
                    future = monitor.start(lambda _: warm_up_long_searches())
                    while not (wait([future], _PATIENCE_SECONDS).done or monitor.flag[0]):
                        pass
                if future.done():
                    future.result()
        return not monitor.flag[0]
