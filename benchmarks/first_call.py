"""What a first call gets: MWCS with no algorithm named, and `auto` on streets."""

import time
from typing import Any

import networkx as nx
import numpy as np

import pcst
from benchmarks import reference
from benchmarks.timing import print_table


def town(side: int = 100, seed: int = 0) -> "nx.MultiDiGraph":
    """A generated street grid in the form that OSMnx gives, with a tenth of the streets one-way."""
    rng = np.random.default_rng(seed)
    grid = nx.grid_2d_graph(side, side)
    places = {node: 100 * np.array(node) + rng.normal(0, 20, 2) for node in grid}
    streets = nx.MultiDiGraph()
    for ends in grid.edges:
        if rng.random() < 0.85:
            ways = [ends, ends[::-1]] if rng.random() > 0.1 else [ends[:: rng.choice([1, -1])]]
            streets.add_edges_from(ways, length=np.linalg.norm(places[ends[0]] - places[ends[1]]))
    return streets.subgraph(max(nx.strongly_connected_components(streets), key=len)).copy()


def _module_row(row: reference.Row) -> list[str]:
    instance = pcst.read(row.path)
    moats, default = pcst.solve(instance, "gw"), pcst.solve(instance)
    figures = (f"{value:.6g}" for value in (row.optimum, moats.objective, default.objective))
    return [row.name, *figures, default.status, f"{default.seconds:.2f}"]


def _street_row(title: str, graph: "nx.Graph", **question: Any) -> list[str]:
    start = time.perf_counter()
    solution = pcst.solve(graph, "auto", **question)
    seconds = time.perf_counter() - start
    return [title, f"{solution.objective:.0f}", f"{solution.gap:.1%}", f"{seconds:.1f}"]


def main() -> None:
    print("## The first call\n\nThe gene networks of ACTMOD are solved with no algorithm named.\n")
    rows = [row for row in reference.rows("mwcs") if row.set.upper() == "ACTMOD"]
    print_table(["Instance", "Optimum", "gw", "Default", "Status", "s"], map(_module_row, rows))

    streets = town()
    nodes = list(streets)
    stops = [nodes[each] for each in np.random.default_rng(1).choice(len(nodes), 200, False)]
    print(
        f"Next, `auto` solves a NetworkX graph of {len(nodes):,} generated junctions with 200 "
        "stops.\n"
    )
    cases = [
        _street_row("One-way streets", streets, terminals=stops),
        _street_row(
            "Two stops required, the others prized",
            streets.to_undirected(),
            terminals=stops[:2],
            prize=dict.fromkeys(stops[2:], 600),
        ),
    ]
    print_table(["Question", "Objective", "Gap", "s for the whole call"], cases)


if __name__ == "__main__":
    main()
