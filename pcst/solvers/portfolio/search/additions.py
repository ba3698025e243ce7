"""What a search may use beyond the settings of the plain one."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from pcst.solvers.portfolio.cores import Cores
from pcst.solvers.portfolio.search.phases import Phases

# The ticks for which dual ascent searches alone after the first subproblem. A longer head start
# spares more easy instances the other methods, and delays those methods on hard ones.
HEAD_START = 200_000_000
_COMPONENT_HEAD_START = HEAD_START // 10  # there may be hundreds of components


@dataclass(frozen=True, eq=False)
class Additions:
    cores: Cores = field(default_factory=Cores)
    threads: int = 1  # that take subproblems
    lp: bool = False
    head_start: int = HEAD_START
    # To be called before an addition first runs. It says whether the solve goes on.
    load_kernels: Callable[[], bool] = lambda: True
    # Is told, from any thread, of the search's ticks, and whether the search may yet end soon.
    interleave: Callable[[int, bool], None] | None = None
    counts: Counter[str] = field(default_factory=Counter)  # for the statistics, as is the next
    phases: Phases | None = None

    def nested(self, is_truncated: bool) -> "Additions":
        """For the search of a component, or for a truncated one, which must stay short."""
        nested = replace(self, threads=1, phases=None)
        if is_truncated:
            return replace(nested, lp=False, interleave=None)
        return replace(nested, head_start=min(self.head_start, _COMPONENT_HEAD_START))
