"""`gw-polish` against pcst_fast: the gap to the optimum, and the time."""

import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from statistics import mean

import pcst
from benchmarks import reference
from pcst.model.instance import Instance

_TARGET_SETS = ("jmp", "crr", "cologne", "i640", "random")
_LARGE = 5000  # edges from which the time counts


def _seconds(run: Callable[[], object]) -> float:
    times = []
    for _ in range(7):
        start = time.thread_time()
        run()
        times.append(time.thread_time() - start)
    return min(times)


def _time_ratio(instance: Instance) -> float:
    from pcst_fast import pcst_fast

    root = -1 if instance.root is None else instance.root
    arrays = instance.edges.astype("int64"), instance.prizes, instance.costs
    peer = _seconds(partial(pcst_fast, *arrays, root, 1, "strong", 0))
    return _seconds(partial(pcst.solve, instance, "gw-polish")) / peer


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
        f"pruning (best of 7) on instances of {_LARGE:,} edges or more. The target is at most half "
        "the gap in at most twice the time.\n"
    )
    print("| Set | pcst_fast gap | `gw-polish` gap | Time, mean | Time, worst | Target |")
    print("|---|--:|--:|--:|--:|---|")
    for name in gaps:
        ours, theirs, times = max(0.0, mean(gaps[name])), mean(peer_gaps[name]), ratios[name]
        met = ours <= theirs / 2 and max(times, default=0) <= 2
        verdict = ("met" if met else "missed") if name in _TARGET_SETS else "none"
        timing = f"{mean(times):.2f}× | {max(times):.2f}×" if times else "– | –"
        print(f"| {name} | {theirs:.2%} | {ours:.2%} | {timing} | {verdict} |")


if __name__ == "__main__":
    main()
