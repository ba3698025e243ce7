"""`gw` with pairs against `gw` with the same nodes as terminals, and `auto` on small forests."""

import statistics
import time
from dataclasses import replace

import numpy as np

import pcst
from pcst.model.generators import generate
from pcst.model.instance import Instance

_LARGE = (("geometric", 280_000), ("grid", 500_000), ("hypercube", 131_072))
_SMALL = ("geometric", "clustered", "grid", "incidence")


def with_random_pairs(family: str, nodes: int, pairs: int, seed: int = 0) -> Instance:
    graph = generate(family, nodes, seed)
    chosen = np.random.default_rng(seed).choice(graph.node_count, (pairs, 2), replace=False)
    return replace(graph, prizes=np.zeros(graph.node_count), pairs=chosen.tolist())


def cpu_seconds(instance: Instance, algorithm: str) -> tuple[float, str]:
    start = time.process_time()
    status = pcst.solve(instance, algorithm).status
    return time.process_time() - start, status


def main() -> None:
    print("## Steiner forest\n")
    print("`gw` with 1,000 random pairs, and with their 2,000 nodes as the terminals of one tree.")
    print("CPU time of `pcst.solve`, the least of five runs. The graphs are generated.\n")
    print("| Graph | Edges | Pairs | Terminals | Ratio |\n|---|--:|--:|--:|--:|")
    for family, nodes in _LARGE:
        forest = with_random_pairs(family, nodes, 1_000)
        tree = replace(forest, pairs=(), terminals=forest.required)
        ours, theirs = (
            min(cpu_seconds(each, "gw")[0] for _ in range(5)) for each in (forest, tree)
        )
        print(
            f"| {family} | {forest.edge_count:,} | {ours:.3f} s | {theirs:.3f} s "
            f"| {ours / theirs:.2f} |"
        )
    print("\n`auto` with its limit of 5 s, on five graphs of about 100 nodes with 10 pairs each.\n")
    print("| Graph | Proven | Median CPU time | Longest |\n|---|--:|--:|--:|")
    pcst.solve(with_random_pairs("geometric", 100, 3), "auto")
    for family in _SMALL:
        runs = [cpu_seconds(with_random_pairs(family, 100, 10, seed), "auto") for seed in range(5)]
        seconds, proven = [run[0] for run in runs], sum(run[1] == "optimal" for run in runs)
        print(
            f"| {family} | {proven} of 5 | {statistics.median(seconds):.2f} s "
            f"| {max(seconds):.2f} s |"
        )


if __name__ == "__main__":
    main()
