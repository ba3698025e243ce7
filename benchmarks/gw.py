"""`gw` beside the C++ of pcst-fast2, on the reference instances.

Targets: a mean gap at most 1 point above the peer's in each set, and a speed-up of 4 in the
geometric mean and nowhere under 2.
"""

from collections import defaultdict
from functools import partial
from statistics import geometric_mean, mean
from typing import NamedTuple

import numpy as np
from pcst_fast import pcst_fast

import pcst
from benchmarks import reference
from benchmarks.plots import log_plot
from benchmarks.timing import best_time, print_table

_LEAST_EDGES = 5_000


class Result(NamedTuple):
    edges: int
    gap: float
    peer_gap: float
    events: float
    seconds: float
    peer_seconds: float


def _measure(row: reference.Row) -> Result:
    instance = pcst.read(row.path)
    root = -1 if instance.root is None else instance.root
    edges = instance.edges.astype(np.int64)
    peer = partial(pcst_fast, edges, instance.prizes, instance.costs, root, 1, "strong", 0)
    solution, peer_objective = pcst.solve(instance), sum(instance.objective_parts(*peer()).values())
    timed = instance.edge_count >= _LEAST_EDGES
    return Result(
        instance.edge_count,
        solution.objective / row.optimum - 1,
        peer_objective / row.optimum - 1,
        solution.stats["events_per_edge"],
        best_time(partial(pcst.solve, instance)) if timed else 0.0,
        best_time(peer) if timed else 0.0,
    )


def _speedups(results: list[Result]) -> list[float]:
    return [result.peer_seconds / result.seconds for result in results if result.seconds]


def _line(name: str, results: list[Result]) -> list[object]:
    speedups = _speedups(results)
    return [
        name,
        len(results),
        f"{mean(result.gap for result in results):.2%}",
        f"{mean(result.peer_gap for result in results):.2%}",
        f"{mean(result.events for result in results):.2f}",
        len(speedups),
        f"{geometric_mean(speedups):.1f}" if speedups else "",
        f"{min(speedups):.1f}" if speedups else "",
    ]


def main() -> None:
    by_set = defaultdict(list)
    for row in reference.rows("pcst"):
        by_set[row.set].append(_measure(row))
    everything = [result for results in by_set.values() for result in results]
    print("## gw against pcst_fast\n")
    print(
        "Both programs run in one process, with strong pruning. The gaps are means over each set, "
        f"and are to the optimum. The instances of {_LEAST_EDGES:,} edges or more are timed, by "
        "the best wall time of at least three whole calls. The speed-up is the time of pcst_fast "
        "divided by that of `gw`, as a geometric mean and at its least.\n"
    )
    print_table(
        ["Set", "Instances", "Gap", "pcst_fast", "Events per edge", "Timed", "Speed-up", "Least"],
        [_line(name, results) for name, results in [*by_set.items(), ("all", everything)]],
    )
    timed = [result for result in everything if result.seconds]
    series = {
        "gw": [(result.edges, result.seconds) for result in timed],
        "pcst_fast": [(result.edges, result.peer_seconds) for result in timed],
    }
    log_plot("gw", series, ("edges", "seconds"))


if __name__ == "__main__":
    main()
