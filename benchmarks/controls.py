"""Hubs, sizes, budgets and stability on the interactome, and the instances with edge scores.

Targets: no node with more than a tenth of the edges, a size within 5 % in 2 s, 100 stability runs
(200 solves) in 5 s, and each instance with edge scores proven in 60 s.
"""

import time
import warnings
from typing import Any

import numpy as np

import pcst
from benchmarks import reference
from benchmarks.timing import print_table
from pcst.model.generators import generate
from pcst.model.runs.machine import core_count


def _timed(
    instance: pcst.Instance, algorithm: str = "gw", **controls: Any
) -> tuple[pcst.Solution, str]:
    start = time.perf_counter()
    solution = pcst.solve(instance, algorithm, **controls)
    return solution, f"{time.perf_counter() - start:.2f}"


def _setting_row(instance: pcst.Instance, algorithm: str, **controls: Any) -> list[str]:
    solution, seconds = _timed(instance, algorithm, **controls)
    degrees = np.bincount(instance.edges[solution.edge_indices].ravel())
    hub = f"{instance.labels[int(degrees.argmax())]}: {degrees.max()} of {len(solution.edges)}"
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in controls.items())
    size = f"{len(solution.nodes)} in {solution.tree_count}"
    return [f"`{flags}`" if flags else "None", algorithm, size, hub, solution.status, seconds]


def _budget_row(instance: pcst.Instance, budget: float) -> list[str]:
    quick, seconds = _timed(instance, budget=budget)
    best, longer = _timed(instance, "branch-and-bound", budget=budget, time_limit=10)
    prizes = (quick.stats["prize"], best.stats["prize"], best.stats["prize_bound"])
    first, second, bound = (f"{prize:.1f}" for prize in prizes)
    return [f"{budget:g}", f"{quick.stats['spent']:.2f}", first, seconds, second, bound, longer]


def _edge_score_row(instance: pcst.Instance) -> list[str]:
    solution, seconds = _timed(instance, "branch-and-bound", time_limit=60)
    cycles = len(solution.edges) - len(solution.nodes) + 1
    weights = (f"{each.objective:.6f}" for each in (pcst.solve(instance, "gw"), solution))
    return [instance.name, *weights, str(cycles), solution.status, seconds]


def main() -> None:
    if not reference.DATA.is_dir():
        raise SystemExit(reference.MISSING)
    warnings.simplefilter("ignore", pcst.InputWarning)
    network = pcst.read(*sorted((reference.DATA / "tables").glob("interactome_*")))
    pcst.solve(generate("geometric", 20, 0), "auto", nodes=5, stability=1)  # loads the code
    print(
        f"## Controls\n\nThe protein network has {network.node_count:,} nodes. The seconds are for "
        f"the whole call, on {core_count()} cores.\n"
    )
    settings: list[tuple[str, dict[str, Any]]] = [
        ("auto", {}),
        ("auto", {"tree_cost": 0.5}),
        *(("gw", {"nodes": size}) for size in (10, 100, 300)),
        *(("gw", {"hub_penalty": 0.5, "nodes": size}) for size in (100, 400)),
        ("auto", {"hub_penalty": 0.5, "nodes": 400}),
        ("gw", {"stability": 100}),
        ("gw", {"hub_penalty": 0.5, "nodes": 400, "stability": 100}),
    ]
    print_table(
        ["Controls", "Algorithm", "Nodes in trees", "Most edges", "Status", "s"],
        (_setting_row(network, algorithm, **controls) for algorithm, controls in settings),
    )
    print("Budgets on the same network.\n")
    print_table(
        ["Budget", "Spent by gw", "Prize of gw", "s", "Of branch-and-bound", "Its bound", "s"],
        (_budget_row(network, budget) for budget in (2, 20, 80)),
    )
    print("These MWCS instances have scores on their edges.\n")
    files = sorted((reference.DATA / "mwcs" / "edge-scores").iterdir())
    print_table(
        ["Instance", "gw", "branch-and-bound", "Cycles", "Status", "s"],
        (_edge_score_row(pcst.read(path)) for path in files),
    )


if __name__ == "__main__":
    main()
