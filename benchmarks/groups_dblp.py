"""Generated data of DBLP's form and size: `python -m benchmarks.groups_dblp [SHARE OF IT]`.

Targets: 90 s and 6 GB for loading, and 10 s for a query.
"""

import multiprocessing
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import pcst
from benchmarks.timing import peak_megabytes, print_table
from pcst.kernels.jaccard import jaccard_distances
from pcst.model.groups import GroupGraph

_AUTHORS, _LINKS, _FIELDS, _FIELDS_EACH = 2_497_782, 12_786_329, 127_726, 20
_GROUPS = 6


def generate(folder: Path, share: float) -> None:
    from sample_data.make_coauthors import write_coauthors

    fields = [f"Field {number}" for number in range(int(share * _FIELDS))]
    write_coauthors(folder, int(share * _AUTHORS), int(share * _LINKS), fields, _FIELDS_EACH)


def measure(folder: Path) -> None:
    jaccard_distances(2, np.array([[0, 1]], np.int32))  # so that no time includes compiling
    started = time.perf_counter()
    graph = pcst.read_groups(folder)
    loading = time.perf_counter() - started
    rows = [("Loading, with Jaccard weights", f"{loading:.1f} s")]
    rows.append(("Peak memory of loading", _peak_memory()))
    # The largest fields come first and by name, so that this query builds the adjacency lists.
    first = pcst.solve(graph.query(graph.groups_by_size[:_GROUPS]))
    rows.append(("`improvapp`, first query, the largest groups", f"{first.seconds:.1f} s"))
    for title, by_size in (("uniform", False), ("size-weighted", True)):
        rows.append((f"`improvapp`, slowest of 3 {title} queries", _slowest(graph, by_size)))
    rows.append(("Peak memory with the queries", _peak_memory()))
    size = sum(path.stat().st_size for path in folder.iterdir())
    print(
        f"Generated files of {size / 1e6:,.0f} MB: {graph.node_count:,} authors, "
        f"{graph.edge_count:,} links (up to {np.bincount(graph.edges.ravel()).max():,} an author) "
        f"and {len(graph.groups):,} fields. Queries have {_GROUPS} groups and λ = 0.33; Sun et al. "
        "report about 100 s for one on the real graph.\n"
    )
    print_table(("Step", "Measured"), rows)


def _slowest(graph: GroupGraph, by_size: bool) -> str:
    queries = (pcst.random_query(graph, _GROUPS, by_size=by_size, seed=seed) for seed in range(3))
    return f"{max(pcst.solve(query).seconds for query in queries):.1f} s"


def _peak_memory() -> str:
    return f"{peak_megabytes() / 1000:.1f} GB"


def main() -> None:
    share = float(sys.argv[1]) if len(sys.argv) > 1 else 1.0
    print("## Group Steiner trees at the size of DBLP\n", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        # The generator's memory must not count as the reader's.
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            pool.apply(generate, (Path(folder), share))
        measure(Path(folder))


if __name__ == "__main__":
    main()
