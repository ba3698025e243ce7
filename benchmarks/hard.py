"""`branch-and-bound` and `gw-polish` on instances that are mostly beyond a quick proof.

Targets: at most two of SCIP-Jack's proofs missed, a mean gap of at most 0.12 %, and `gw-polish` at
most 15 % above the best known tree.
"""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from statistics import mean
from typing import Any

import numpy as np

import pcst
from benchmarks import reference
from benchmarks.timing import best_time, print_table
from pcst.model.instance import Instance
from pcst.model.solution import Solution

FOLDER = reference.DATA / "hard"
LIMIT = 10  # seconds


@dataclass(frozen=True)
class Case:
    """A row of the folder's `reference.csv`. Seconds are None where there was no proof."""

    file: str
    best_known: float
    is_optimum: bool
    scip_jack_seconds: float | None
    prized: bool = False  # terminals become prizes that no best tree can do without

    @property
    def name(self) -> str:
        return self.file.split(".")[0]

    @property
    def family(self) -> str:
        track = re.match(r"pace(\d)", self.file)
        return f"PACE 2018, track {track[1]}" if track else "DIMACS, with prizes"

    def read(self) -> Instance:
        instance = pcst.read(FOLDER / self.file)
        if self.prized:
            prizes = np.zeros(instance.node_count)
            prizes[instance.terminals] = self.best_known
            return Instance(instance.edges, instance.costs, prizes)
        return instance

    def gap(self, objective: float) -> float:
        return objective / self.best_known - 1

    def solve(self, limit: float = LIMIT, threads: int = 1, **options: Any) -> Solution:
        """Ends the benchmark if the answer contradicts the reference."""
        found = pcst.solve(
            self.read(), "branch-and-bound", time_limit=limit, threads=threads, **options
        )
        assert found.bound is not None
        if found.bound > self.best_known or (self.is_optimum and found.objective < self.best_known):
            raise SystemExit(f"{self.name}: {found} contradicts the value {self.best_known}")
        return found


def cases() -> list[Case]:
    if not FOLDER.is_dir():
        return []
    with (FOLDER / "reference.csv").open(newline="") as file:
        return [
            Case(
                row["file"],
                float(row["best_known"]),
                row["proven"] == "1",
                float(row["scip_jack_seconds"]) if row["scip_jack_seconds"] else None,
            )
            for row in csv.DictReader(file)
        ]


def _summary(runs: list[tuple[Case, Solution]]) -> list[object]:
    return [
        len(runs),
        sum(found.status == "optimal" for _, found in runs),
        sum(case.scip_jack_seconds is not None for case, _ in runs),
        f"{mean(max(case.gap(found.objective), 0) for case, found in runs):.3%}",
    ]


def _listed(names: list[str]) -> str:
    return ", ".join(names) or "none"


def _print_search(runs: list[tuple[Case, Solution]]) -> None:
    print(
        f"`branch-and-bound` runs once on each instance, with one thread and {LIMIT} s. The "
        "figures of SCIP-Jack (SCIP 8.0.2, SoPlex) come with the reference data, from another "
        "machine, which may be slower. Gaps are to the best known tree, and a better tree counts "
        "as 0.\n"
    )
    families = defaultdict(list)
    for run in runs:
        families[run[0].family].append(run)
    header = ("Set", "Instances", "Proven", "Proven by SCIP-Jack", "Mean gap")
    rows = [(name, *_summary(group)) for name, group in (families | {"**all**": runs}).items()]
    print_table(header, rows)
    missed: list[str] = []
    beyond: list[str] = []
    both = []
    for case, found in runs:
        is_known = case.scip_jack_seconds is not None
        if is_known != (found.status == "optimal"):
            (missed if is_known else beyond).append(case.name)
        if case.scip_jack_seconds is not None and found.status == "optimal":
            both.append((found.seconds, case.scip_jack_seconds))
    better = [
        f"{case.name} ({found.objective:g} for {case.best_known:g})"
        for case, found in runs
        if found.objective < case.best_known
    ]
    print(
        f"Proven only by SCIP-Jack: {_listed(missed)}. Proven only here: "
        f"{_listed(beyond)}. Better than the reference's best known tree: {_listed(better)}. The "
        f"{len(both)} instances that SCIP-Jack proves too take {sum(t for t, _ in both):.1f} s in "
        f"all, against its {sum(t for _, t in both):.1f} s; it is the faster on "
        f"{sum(theirs < ours for ours, theirs in both)} of them.\n"
    )


def _print_cube() -> None:
    nodes = np.arange(2**12)
    edges = np.array([(u, u | 1 << bit) for u in nodes for bit in range(12) if not u >> bit & 1])
    costs = np.random.default_rng(0).integers(100, 111, len(edges)).astype(float)
    even = np.flatnonzero([int(node).bit_count() % 2 == 0 for node in nodes]).astype(np.int32)
    cube = Instance(edges, costs, terminals=even)
    quick, best = pcst.solve(cube, "gw-polish"), pcst.solve(cube, "auto", time_limit=LIMIT)
    print(
        "On a generated cube of 12 dimensions with costs from 100 to 110, it ends "
        f"{quick.objective / best.objective - 1:.1%} above the tree that `auto` has after "
        f"{LIMIT} s, in {1000 * quick.seconds:.0f} ms.\n"
    )


def _print_polish(all_cases: list[Case]) -> None:
    gaps, seconds = {}, []
    for case in all_cases:
        solve = partial(pcst.solve, case.read(), "gw-polish")
        gaps[case.name] = case.gap(solve().objective)
        seconds.append(best_time(solve, 0.0))
    worst = max(gaps, key=gaps.__getitem__)
    print(
        f"`gw-polish` ends {mean(gaps.values()):.1%} above the best known tree in the mean and "
        f"{gaps[worst]:.1%} at most ({worst}), in {1000 * mean(seconds):.1f} ms in the mean and "
        f"{1000 * max(seconds):.0f} ms at most.\n"
    )


def main() -> None:
    print("## Hard instances\n")
    if not (all_cases := cases()):
        print(f"Skipped: {reference.MISSING}.\n")
        return
    _print_search([(case, case.solve()) for case in all_cases])
    _print_polish(all_cases)
    _print_cube()


if __name__ == "__main__":
    main()
