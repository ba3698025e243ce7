"""Small tools that benchmarks share."""

import math
import sys
import time
from collections.abc import Callable, Iterable, Sequence


def best_time(work: Callable[[], object], budget: float = 0.3, least_runs: int = 3) -> float:
    """The least wall time of several runs: as many as fit the budget."""
    best, runs, started = math.inf, 0, time.perf_counter()
    while runs < least_runs or time.perf_counter() - started < budget:
        before = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - before)
        runs += 1
    return best


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    import resource  # Windows lacks it, and tests import this module there

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(header) + " |")
    print("|---" + "|--:" * (len(header) - 1) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |")
    print()
