"""Compile or load the kernels of the additions. Easy instances need none, so this waits until a
search first asks.
"""

import threading
from concurrent.futures import wait
from dataclasses import replace

import numpy as np

from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.ascent.problem.graph import INFINITE, packed, rooted_at
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.moats.pruning import Forest
from pcst.solvers.polish.search import Polisher
from pcst.solvers.portfolio.cores import Cores
from pcst.solvers.portfolio.cut_lp.lp import Relaxation
from pcst.solvers.portfolio.extended.presolve import ExtendedReductions
from pcst.solvers.portfolio.extended.reach import fix_in_reach
from pcst.solvers.portfolio.subsets.program import DynamicProgram

_is_ready = threading.Event()
_PATIENCE_SECONDS = 0.05  # between looks at the stop flag


def warm_up_long_searches() -> None:
    monitor = Monitor()
    instance = Instance(np.array([(0, 1)]), np.ones(1), np.full(2, 2.0))
    reducer = Reducer.of(packed(rooted_at(transform(instance).graph, 0)))
    dual = Relaxation(reducer, None, monitor.flag).advance(INFINITE, INFINITE)
    assert dual is not None
    reducer.apply_bounds(Rules(monitor.flag), dual, INFINITE)
    steiner = replace(instance, terminals=instance.edges[0])
    list(DynamicProgram(transform(steiner).graph, monitor.flag).turns(lambda: INFINITE))
    undirected = Reducer.of(transform(steiner).graph)
    ExtendedReductions(undirected, np.array([INFINITE]), id, Cores()).one_pass(
        Rules(monitor.flag), 1
    )
    fix_in_reach(undirected.graph)
    start = Forest(instance.edges[0], np.zeros(1, np.int32))
    list(Polisher(instance, monitor).anneal(start, np.ones(1), 100_000))
    _is_ready.set()


class KernelLoader:
    """Loads them for one solve, with its clock stopped. Safe from any thread."""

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
