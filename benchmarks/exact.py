"""`branch-and-bound` against the reference seconds of dapcstp, the C++ solver of Leitner et al.

Targets: all proven within the limit, a ratio of at most 1, and under 2 GB.
"""

import math
from collections import defaultdict
from statistics import geometric_mean

import pcst
from benchmarks import reference
from benchmarks.timing import peak_megabytes, print_table
from pcst.model.solution import Solution

LIMIT = 60  # seconds
ALLOWANCE = 0.1  # seconds added to both times, so that tiny instances do not decide
TOLERANCE = 2e-6  # the reference optima have six decimals


def solve(row: reference.Row) -> Solution:
    return pcst.solve(pcst.read(row.path), "branch-and-bound", time_limit=LIMIT)


def is_proven(row: reference.Row, solution: Solution) -> bool:
    close = math.isclose(solution.objective, row.optimum, rel_tol=TOLERANCE)
    return solution.status == "optimal" and close


def main() -> None:
    print("## Proven optima\n")
    if not reference.rows():
        print(f"Skipped: {reference.MISSING}.\n")
        return
    print(
        "`branch-and-bound` runs once on each instance, in two threads. dapcstp is the C++ solver "
        "of Leitner et al. Its seconds come with the reference data, are for one thread, and are "
        f"good to about ±30 %. The ratio is the geometric mean of (our seconds + {ALLOWANCE}) / "
        f"(dapcstp's + {ALLOWANCE}).\n"
    )
    runs: dict[str, list[tuple[bool, float, float]]] = defaultdict(list)
    for row in reference.rows():
        if row.dapcstp_seconds is not None:
            solution = solve(row)
            run = (is_proven(row, solution), solution.seconds, row.dapcstp_seconds)
            runs[f"{row.set} ({row.problem})"].append(run)
    runs["**all**"] = [run for group in runs.values() for run in group]
    table = []
    for name, group in runs.items():
        proven, ours, theirs = zip(*group, strict=True)
        ratio = geometric_mean((our + ALLOWANCE) / (their + ALLOWANCE) for _, our, their in group)
        times = (f"{x:.3f}" for x in (max(ours), sum(ours), sum(theirs)))
        table.append((name, f"{sum(proven)} of {len(group)}", *times, f"{ratio:.2f}"))
    print_table(("Set", "Proven", "Slowest, s", "Total, s", "dapcstp total, s", "Ratio"), table)
    print(f"The process took at most {peak_megabytes():,.0f} MB of memory.\n")
    for row in reference.rows():
        if row.dapcstp_seconds is None:
            solution = solve(row)
            print(
                f"{row.name}, which dapcstp does not finish in {LIMIT} s: status "
                f"`{solution.status}` after {solution.seconds:.2f} s, with a tree of "
                f"{solution.objective:g} and a bound of {solution.bound:g}; the optimum is "
                f"{row.optimum:g}. Peak memory by then: {peak_megabytes():,.0f} MB.\n"
            )


if __name__ == "__main__":
    main()
