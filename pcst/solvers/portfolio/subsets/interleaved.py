"""The dynamic program as an `InterleavedSolver`."""

from collections.abc import Callable, Iterator

from pcst.solvers.ascent.incumbent import Incumbent
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.portfolio.graph_kinds import is_large
from pcst.solvers.portfolio.subsets.program import DynamicProgram

# Its time grows exponentially with the terminals, and that of the search does not. At this many it
# gets as much time as the search, and twice as much for every two fewer. It suffers less
# than the LP from a large graph.
_EVEN_TERMINALS, _EVEN_TERMINALS_IF_LARGE = 27, 36
_LEAST_SHARE, _MOST_SHARE = 0.3, 4.0  # so that a wrong guess starves neither side
_TICKS_AN_ARC = 1000  # to reduce a graph


class InterleavedProgram:
    """It takes turns only if the reductions of the undirected graph leave few terminals. `reduced`
    may have a graph on which they have run already.
    """

    def __init__(
        self, incumbent: Incumbent, rules: Rules, reduced: Callable[[], Reducer | None]
    ) -> None:
        self._incumbent, self._rules, self._reduced = incumbent, rules, reduced
        self._spare_terminals = 0

    def share(self, may_end_soon: bool) -> float:
        return min(max(2 ** (self._spare_terminals / 2), _LEAST_SHARE), _MOST_SHARE)

    def turns(self) -> Iterator[int]:
        incumbent, known = self._incumbent, self._reduced()
        reducer = Reducer.of(incumbent.problem.graph) if known is None else known.child(())
        if not reducer.has_voronoi_regions:
            return
        flag, ticks = incumbent.monitor.flag, _TICKS_AN_ARC * len(reducer.graph.arcs)
        if known is None:
            reducer.exhaust(self._rules.uncounted(), INFINITE)
            yield ticks
        even = _EVEN_TERMINALS_IF_LARGE if is_large(reducer.graph) else _EVEN_TERMINALS
        self._spare_terminals = even - int((reducer.graph.nodes["status"] == FIXED).sum())
        program = DynamicProgram(reducer.graph, flag)
        for ticks in program.turns(lambda: incumbent.cutoff):
            incumbent.raise_bound(program.bound, "subsets")
            yield ticks
        if program.tree is not None:
            incumbent.offer(reducer.lift(program.tree), "subsets")
        incumbent.raise_bound(program.bound, "subsets")
