"""`gw-polish` against pcst_fast: the gap to the optimum, and the time."""

from collections import defaultdict
from functools import partial
from statistics import mean

import pcst
from benchmarks import reference
from benchmarks.timing import best_time, print_table
from pcst.model.instance import Instance

_TARGET_SETS = ("jmp", "crr", "cologne", "i640", "random")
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
        assert isinstance(instance, Instance)
        assert row.pcst_fast_objective is not None
        gaps[row.set].append(pcst.solve(instance, "gw-polish").objective / row.optimum - 1)
        peer_gaps[row.set].append(row.pcst_fast_objective / row.optimum - 1)
        if instance.edge_count >= _LARGE:
            ratios[row.set].append(_time_ratio(instance))
    print(
        "Mean gap to the optimum, and the time of `gw-polish` over that of pcst_fast with strong "
        f"pruning (best of several runs) on instances of {_LARGE:,} edges or more. The target is "
        "at most half the gap in at most twice the time.\n"
    )
    table = []
    for name in gaps:
        ours, theirs, times = max(0.0, mean(gaps[name])), mean(peer_gaps[name]), ratios[name]
        met = ours <= theirs / 2 and max(times, default=0) <= 2
        verdict = ("met" if met else "missed") if name in _TARGET_SETS else "none"
        timing = [f"{summary(times):.2f}×" if times else "–" for summary in (mean, max)]
        table.append([name, f"{theirs:.2%}", f"{ours:.2%}", *timing, verdict])
    header = ["Set", "pcst_fast gap", "`gw-polish` gap", "Time, mean", "Time, worst", "Target"]
    print_table(header, table)


if __name__ == "__main__":
    main()
