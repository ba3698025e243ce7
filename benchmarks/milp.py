"""Branch-and-cut: proofs, formulations, reductions and the path-graph heuristic.

SteinerPy runs beside it where that is installed, as `make bench` does, and takes minutes.
"""

import importlib.util
import math
import multiprocessing
import time
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import pcst
from benchmarks import reference
from benchmarks.timing import print_table
from pcst.model.instance import Instance
from pcst.solvers.milp import reductions
from pcst.solvers.milp.options import FORMULATIONS, RULES
from pcst.solvers.milp.reducible_graph import ReducibleGraph

_PAPER_SECONDS = {"C13-A": 42, "D03-B": 707, "lymphoma": 322}
# Nodes and edges after the mirrored-hub and the neighbourhood-subset rule (Table 1), and the path
# graph's nodes, paths, optimum and final weight (Table 2).
_PAPER_TABLES = {
    "HCMV": ((2963, 24883), (2659, 21414), (50, 1225), 5.17, 5.50),
    "drosophila005": ((3856, 66922), (2802, 43859), (130, 8385), 132.01, 154.56),
    "lymphoma": ((1544, 7160), (1461, 6895), (52, 1326), 45.53, 49.43),
    "metabol_expr_mice_1": ((1813, 2741), (1813, 2741), (106, 4308), 421.19, 460.63),
}
_PEER_SECONDS = 40
_FORMULATION_SECONDS = 5


class Case(NamedTuple):
    name: str
    instance: Instance
    optimum: float


def _case(row: reference.Row) -> Case:
    instance = pcst.read(row.path)
    return Case(row.name, instance, row.optimum)


def _named(name: str) -> Case:
    rows = {row.name: row for row in reference.rows() if row.set != "actmodpc"}
    if name in rows or name != "D03-B":
        return _case(rows[name])
    # The series differ only in their prizes: 1 to 10 in A, 1 to 100 in B.
    graph = _case(rows["D03-A"]).instance
    prizes = (graph.prizes > 0) * np.random.default_rng(0).integers(1, 101, graph.node_count)
    instance = replace(graph, prizes=prizes.astype(float))
    return Case("D03-B, regenerated", instance, pcst.solve(instance, "branch-and-bound").objective)


def _seconds(case: Case, limit: float, **options: Any) -> float:
    """Infinite without a proof."""
    solution = pcst.solve(case.instance, "milp", time_limit=limit, **options)
    if solution.status != "optimal":
        return math.inf
    if not math.isclose(solution.objective, case.optimum, rel_tol=1e-6):
        raise AssertionError(f"{case.name}: proved {solution.objective}, not {case.optimum}")
    return solution.seconds


def _shown(seconds: float, limit: float) -> str:
    return f"{seconds:.2f}" if seconds <= limit else f"> {limit:g}"


def _proofs() -> None:
    print("Seconds to a proof with the default settings, checked against the known optimum.\n")
    table: list[list[object]] = []
    for family in ("jmp", "jmpalmk"):
        times = [_seconds(_case(row), 30) for row in reference.rows() if row.set == family]
        table.append([f"{family.upper()}, slowest of {len(times)}", _shown(max(times), 30), "–"])
    for name in ("C13-A", "D03-B", "D04-B", "lymphoma"):
        case = _named(name)
        table.append([case.name, _shown(_seconds(case, 60), 60), _PAPER_SECONDS.get(name, "–")])
    print_table(["Instance", "`milp`", "Paper, on Gurobi"], table)
    if any("regenerated" in str(row[0]) for row in table):
        print(
            "The reference data lacks D03-B. In its place stand D03-A with prizes drawn anew "
            "from 1 to 100, and its neighbour D04-B.\n"
        )


def _formulations() -> None:
    print("Seconds to a proof by formulation.\n")
    settings: dict[str, dict[str, Any]] = {
        title: {"formulation": name} for name, title in FORMULATIONS.items()
    }
    settings["Cuts, unseeded"] = {"seed_cuts": False}
    settings["Cuts, not tightened"] = {"tighten": False}
    limit = _FORMULATION_SECONDS
    table = [
        [case.name, *(_shown(_seconds(case, limit, **each), limit) for each in settings.values())]
        for case in map(_named, ("K100", "P400.3", "C13-A", "lymphoma"))
    ]
    print_table(["Instance", *settings], table)


def _size_without(instance: Instance, *rules: str) -> tuple[int, int]:
    monitor = pcst.Control()
    graph = ReducibleGraph(instance, monitor)
    list(reductions.reduce(graph, [rule for rule in RULES if rule not in rules], monitor))
    return graph.size


def _beside(ours: tuple[int, int], theirs: tuple[int, int] | None = None) -> str:
    return "{:,} / {:,}".format(*ours) + (f" ({_beside(theirs)})" if theirs else "")


def _actmod() -> None:
    sizes, values = [], []
    for name, (hubs, subsets, paths, path_weight, weight) in _PAPER_TABLES.items():
        _, instance, optimum = _named(name)
        narrow = _size_without(instance, "degree-two", "neighbourhood-subsets")
        wide, full = _size_without(instance, "degree-two"), _size_without(instance)
        sizes.append([name, _beside(narrow, hubs), _beside(wide, subsets), _beside(full)])
        found = pcst.solve(instance, "path-graph", time_limit=60)
        stats = found.stats
        values.append(
            [
                name,
                _beside((stats["path_nodes"], stats["paths"]), paths),
                f"{stats['path_weight']:.2f} ({path_weight:.2f})",
                f"{found.objective:.2f} ({weight:.2f})",
                f"{optimum:.2f}",
                f"{found.seconds:.1f}",
            ]
        )
    print(
        "Nodes / edges after the reductions, with the paper's Table 1 in brackets. The first two "
        "columns leave out `degree-two`. [The differences](algorithms/milp.md#beside-the-papers-"
        "tables) are explained with the algorithm.\n"
    )
    print_table(["Instance", "Mirrored hubs", "Neighbourhood subsets", "All rules"], sizes)
    print("`path-graph`, with the paper's Table 2 in brackets. Larger weights are better.\n")
    header = ["Instance", "Nodes / paths", "Path graph's optimum", "Answer", "Optimum", "Seconds"]
    print_table(header, values)


def _run_peer(instance: Instance, sink: Any) -> None:
    import steinerpy

    graph, prizes = nx.Graph(), dict(enumerate(instance.prizes.tolist()))
    graph.add_nodes_from(prizes)
    graph.add_weighted_edges_from(zip(*instance.edges.T.tolist(), instance.costs, strict=True))
    fastest = {"pc_transform": True, "pc_reduce": True}
    started = time.perf_counter()
    if instance.maximise:
        problem = steinerpy.MaxWeightConnectedSubgraph(graph, prizes, **fastest)
    else:
        prized = [node for node in prizes if prizes[node] > 0]
        problem = steinerpy.PrizeCollectingProblem(graph, [prized], prizes, 0, **fastest)
    solution = problem.get_solution(time_limit=_PEER_SECONDS)
    sink.send((solution.objective, solution.gap, time.perf_counter() - started))


def _peer_result(case: Case) -> str:
    """In a process of its own, because it can overrun its time limit."""
    context = multiprocessing.get_context("spawn")
    source, sink = context.Pipe(duplex=False)
    process = context.Process(target=_run_peer, args=(case.instance, sink))
    process.start()
    sink.close()
    try:
        if not source.poll(_PEER_SECONDS + 5):
            return _shown(math.inf, _PEER_SECONDS)
        objective, gap, seconds = source.recv()
    except EOFError:
        return "failed"
    finally:
        process.kill()
        process.join()
    if gap > 1e-6:
        return _shown(math.inf, _PEER_SECONDS)
    right = math.isclose(objective, case.optimum, rel_tol=1e-6)
    return _shown(seconds, _PEER_SECONDS) + ("" if right else f" (ends at {objective:g})")


def _peer() -> None:
    if importlib.util.find_spec("steinerpy") is None:
        print("SteinerPy is not installed, so it was not run.\n")
        return
    print("Seconds to a proof beside SteinerPy on HiGHS, with `pc_transform` and `pc_reduce`.\n")
    cases = map(_named, ("K100", "P100", "P400.3", "C13-A", "D03-B", "lymphoma"))
    limit = _PEER_SECONDS
    table = [
        [case.name, _shown(_seconds(case, limit), limit), _peer_result(case)] for case in cases
    ]
    print_table(["Instance", "`milp`", "SteinerPy"], table)


def main() -> None:
    print("## Branch-and-cut\n")
    if not reference.rows():
        print(f"Skipped: {reference.MISSING}.")
        return
    _proofs()
    _formulations()
    _actmod()
    _peer()


if __name__ == "__main__":
    main()
