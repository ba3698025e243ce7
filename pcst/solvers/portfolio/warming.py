"""Compile or load the kernels of the additions. Easy instances need none, so this waits until a
search first asks.
"""

from dataclasses import replace

import numpy as np

from pcst.kernels.loading import names_of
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

_TINY = Instance(np.array([(0, 1)]), np.ones(1), np.full(2, 2.0))
_STEINER = replace(_TINY, terminals=_TINY.edges[0])


def _warm_up_lp() -> None:
    flag, reducer = Monitor().flag, Reducer.of(packed(rooted_at(transform(_TINY).graph, 0)))
    dual = Relaxation(reducer, None, flag).advance(INFINITE, INFINITE)
    assert dual is not None
    reducer.apply_bounds(Rules(flag), dual, INFINITE)


def _warm_up_subsets() -> None:
    list(DynamicProgram(transform(_STEINER).graph, Monitor().flag).turns(lambda: INFINITE))


def _warm_up_extended() -> None:
    reducer, rules = Reducer.of(transform(_STEINER).graph), Rules(Monitor().flag)
    ExtendedReductions(reducer, np.array([INFINITE]), id, Cores()).one_pass(rules, 1)
    fix_in_reach(reducer.graph)


def _warm_up_annealing() -> None:
    start = Forest(_TINY.edges[0], np.zeros(1, np.int32))
    list(Polisher(_TINY, Monitor()).anneal(start, np.ones(1), 100_000))


LONG_SEARCH = names_of(_warm_up_annealing, _warm_up_extended, _warm_up_lp, _warm_up_subsets)
