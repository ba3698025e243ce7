"""`gw-polish` against pcst_fast: the gap to the optimum, and the time.

Target: on jmp, crr, cologne, i640 and random, half the peer's gap in at most twice its time.
"""

from collections import defaultdict
from functools import partial
from statistics import mean

import pcst
from benchmarks import reference
from benchmarks.timing import best_time, print_table
from pcst.model.instance import Instance

_BUDGET = 0.15  # seconds of repeats for each timing
_LARGE = 5000  # edges from which the time counts


def _time_ratio(instance: Instance) -> float:
    from pcst_fast import pcst_fast

    root = -1 if instance.root is None else instance.root
    arrays = instance.edges.astype("int64"), instance.prizes, instance.costs
    peer = best_time(partial(pcst_fast, *arrays, root, 1, "strong", 0), _BUDGET)
    return best_time(partial(pcst.solve, instance, "gw-polish"), _BUDGET) / peer


def main() -> None:
    print("## Local search after GW\n")
    if not reference.rows():
        print(f"Skipped: {reference.MISSING}.")
        return
    gaps, peer_gaps, ratios = defaultdict(list), defaultdict(list), defaultdict(list)
    for row in reference.rows("pcst"):
        instance = pcst.read(row.path)
        assert row.pcst_fast_objective is not None
        gaps[row.set].append(pcst.solve(instance, "gw-polish").objective / row.optimum - 1)
        peer_gaps[row.set].append(row.pcst_fast_objective / row.optimum - 1)
        if instance.edge_count >= _LARGE:
            ratios[row.set].append(_time_ratio(instance))
    print(
        "The gaps are means over each set, and are to the optimum. The time of `gw-polish` is "
        "given as a multiple of that of pcst_fast with strong pruning. It is the best of several "
        f"runs, on the instances of {_LARGE:,} edges or more.\n"
    )
    table = []
    for name in gaps:
        ours, theirs, times = max(0.0, mean(gaps[name])), mean(peer_gaps[name]), ratios[name]
        timing = [f"{summary(times):.2f}×" if times else "–" for summary in (mean, max)]
        table.append([name, f"{theirs:.2%}", f"{ours:.2%}", *timing])
    header = ["Set", "pcst_fast gap", "`gw-polish` gap", "Time, mean", "Time, worst"]
    print_table(header, table)


if __name__ == "__main__":
    main()
