"""What a first call gets: MWCS with no algorithm named, and the wait for the compiler.

Target: the README's first command in 15 s.
"""

import os
import subprocess
import sys
import tempfile
import time

import networkx as nx
import numpy as np

import pcst
from benchmarks import reference
from benchmarks.timing import print_table
from pcst.paths import SAMPLE_FOLDER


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


def _seconds_with_nothing_compiled(*words: str) -> float:
    with tempfile.TemporaryDirectory() as empty:
        started, command = time.perf_counter(), [sys.executable, "-m", "pcst", *words]
        environment = os.environ | {"NUMBA_CACHE_DIR": empty}
        subprocess.run(command, env=environment, check=True, capture_output=True)
        return time.perf_counter() - started


def main() -> None:
    print("## The first call\n\nThe gene networks of ACTMOD are solved with no algorithm named.\n")
    rows = [row for row in reference.rows("mwcs") if row.set.upper() == "ACTMOD"]
    print_table(["Instance", "Optimum", "gw", "Default", "Status", "s"], map(_module_row, rows))

    print("Whole commands on a machine where nothing is compiled yet:\n")
    solve = ("solve", str(SAMPLE_FOLDER / "graphs" / "shortcuts.stp"))
    commands = {
        "`pcst solve shortcuts.stp --algorithm auto`": (*solve, "--algorithm", "auto"),
        "`pcst solve shortcuts.stp`": solve,
        "`pcst compile`, for every solver": ("compile",),
    }
    times = (
        [title, f"{_seconds_with_nothing_compiled(*each):.0f}"] for title, each in commands.items()
    )
    print_table(["Command", "s"], times)


if __name__ == "__main__":
    main()
