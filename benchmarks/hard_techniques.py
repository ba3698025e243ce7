"""What each technique for hard instances brings, by its switch, on instances that it is for."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from statistics import mean
from typing import Any

import numpy as np

import pcst
from benchmarks import hard, reference
from benchmarks.timing import print_table
from pcst.model.instance import Instance
from pcst.model.solution import Solution
from pcst.solvers.portfolio.subsets.program import MOST_TERMINALS
from sample_data.make_cubes import hypercube

_LIMIT, _LIMIT_FOR_TREES = 10, 6  # seconds
_CHAINS = (4, 10, 30)  # cubes in each


def _is_large(case: hard.Case) -> bool:
    instance = case.read()
    is_sparse = instance.edge_count < 2 * instance.node_count
    return case.file.startswith("pace") and instance.node_count > 1000 and is_sparse


def _has_few_terminals(case: hard.Case) -> bool:
    return len(case.read().terminals) <= MOST_TERMINALS


_SETS: dict[str, Callable[[hard.Case], bool]] = {
    "sparse": lambda case: _is_large(case) and not _has_few_terminals(case),
    "prized": lambda case: case.file.startswith("pace3") and _SETS["sparse"](case),
    "few terminals": lambda case: _is_large(case) and _has_few_terminals(case),
    "open": lambda case: case.scip_jack_seconds is None and not _is_large(case),
}
_REDUCTIONS = (
    "star",
    "extension",
    "star,extension",
    "bottleneck",
    "short-link",
)
_TECHNIQUES: dict[str, tuple[str, dict[str, Any]]] = {
    "lp": ("sparse", {"lp": False}),
    **{name: ("sparse", {"without": name}) for name in _REDUCTIONS},
    "reach": ("prized", {"without": "reach"}),
    "subsets": ("few terminals", {"subsets": False}),
    "annealing": ("open", {"annealing": False}),
    "unions": ("open", {"unions": False}),
}


@cache
def _cases(kind: str) -> list[hard.Case]:
    return [replace(case, prized=kind == "prized") for case in hard.cases() if _SETS[kind](case)]


@cache
def _runs(kind: str, **options: Any) -> list[Solution]:
    limit = _LIMIT_FOR_TREES if kind == "open" else _LIMIT
    return [case.solve(limit, **options) for case in _cases(kind)]


def _summary(kind: str, **options: Any) -> str:
    runs = _runs(kind, **options)
    proven = sum(found.status == "optimal" for found in runs)
    pairs = zip(_cases(kind), runs, strict=True)
    gap = mean(max(case.gap(found.objective), 0) for case, found in pairs)
    return f"{proven}, {sum(found.seconds for found in runs):.1f} s, {gap:.3%}"


def _work(kind: str, **options: Any) -> str:
    subproblems = sum(found.stats["subproblems"] for found in _runs(kind, **options))
    return _summary(kind, **options) + f"; {subproblems:,} subproblems" * (kind == "open")


def _chain_of_cubes(count: int) -> Instance:
    """Hard blocks in a row, each joined to the next at one terminal."""
    cube = hypercube(5)
    shifts = (cube.node_count - 1) * np.arange(count)[:, None, None]
    edges = (cube.edges + shifts).reshape(-1, 2)
    terminals = np.unique(np.flatnonzero(cube.prizes) + shifts)
    costs = np.random.default_rng(0).integers(100, 111, len(edges)).astype(float)
    return Instance(edges, costs, np.zeros(edges.max() + 1), terminals=terminals)


def _on_chains(**options: Any) -> str:
    """No optimum is known beforehand, so this gives no gap."""
    runs = [
        pcst.solve(chain, "branch-and-bound", time_limit=_LIMIT, threads=1, **options)
        for chain in map(_chain_of_cubes, _CHAINS)
    ]
    proven = sum(found.status == "optimal" for found in runs)
    return f"{proven}, {sum(found.seconds for found in runs):.1f} s"


def main() -> None:
    print("## What each technique brings\n")
    if not hard.cases():
        print(f"Skipped: {reference.MISSING}.\n")
        return
    print(
        "`branch-and-bound` in one thread, with everything on and with one switch off: the proofs, "
        "the time in all, and the mean gap to the best known tree. The hard instances of PACE with "
        f"over 1,000 nodes and under two edges a node have *few terminals* up to {MOST_TERMINALS}, "
        "and are otherwise *sparse*; *prized* are the sparse ones of track 3, with large prizes in "
        f"place of the terminals. Each gets {_LIMIT} s. *Open* are the rest that SCIP-Jack does "
        f"not prove, with {_LIMIT_FOR_TREES} s each. *Chained* are generated: rows of up to "
        f"{max(_CHAINS)} hypercubes of 32 nodes, each joined to the next at one terminal.\n"
    )
    titles = {kind: f"{len(_cases(kind))} {kind}" for kind in _SETS}
    rows = [
        (f"`{switch}`", titles[kind], _summary(kind), _summary(kind, **options))
        for switch, (kind, options) in _TECHNIQUES.items()
    ]
    chains = (_on_chains(), _on_chains(without="articulation"))
    rows.append(("`articulation`", f"{len(_CHAINS)} chained", *chains))
    print_table(("Switch", "Instances", "On", "Off"), rows)
    by_threads = [(titles[kind], _work(kind), _work(kind, threads=2)) for kind in _SETS]
    print_table(("Instances", "One thread", "Two threads"), by_threads)


if __name__ == "__main__":
    main()
