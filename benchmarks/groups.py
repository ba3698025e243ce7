"""The Toronto queries, beside the times of the authors' C++: `python -m benchmarks.groups`.

Targets: 1 s to read the files, and for each query 0.1 s with `improvapp` and 3 s with `group-
exact`.
"""

import json
import math
import statistics
import subprocess
import sys
from typing import Any

import pcst
from benchmarks import reference
from benchmarks.timing import print_table
from pcst.model.groups import GroupGraph
from pcst.model.solution import Solution

TORONTO = reference.DATA / "groups" / "toronto.zip"
_ALGORITHMS = (
    "improvapp",
    "fastapp",
    "exihlera",
    "exensteiner",
    "partialopt",
    "gka",
    "group-exact",
    "basic-plus",
    "basic",
    "dpbf",
)
_LOADING = """
import sys, time, pcst
started = time.perf_counter()
pcst.read_groups(sys.argv[1])
print(time.perf_counter() - started)
"""


def toronto_queries() -> list[dict[str, Any]]:
    """The reference queries with their optima; none where the data is absent."""
    path = TORONTO.with_name("toronto_queries.json")
    return json.loads(path.read_text()) if path.is_file() else []


def _row(name: str, graph: GroupGraph, queries: list[dict[str, Any]]) -> list[str]:
    solutions = [pcst.solve(graph.query(each["groups"], each["lambda"]), name) for each in queries]
    ratios = [s.objective / each["optimum"] for s, each in zip(solutions, queries, strict=True)]
    optima = sum(math.isclose(ratio, 1, rel_tol=1e-8) for ratio in ratios)
    if pcst.ALGORITHMS[name].exact and optima < len(queries):
        raise SystemExit(f"{name} found only {optima} of the {len(queries)} optima")
    theirs = [
        each["authors_cpp"][name]["seconds"] for each in queries if name in each["authors_cpp"]
    ]
    return [
        name,
        str(optima),
        f"{max(0.0, statistics.mean(ratios) - 1):.1%}",
        _times([solution.seconds for solution in solutions]),
        _times(theirs) if theirs else "",
    ]


def _times(seconds: list[float]) -> str:
    return f"{statistics.median(seconds):.3g} / {max(seconds):.3g}"


def _many_groups(graph: GroupGraph, count: int) -> list[str]:
    solutions: list[Solution] = [
        pcst.solve(pcst.random_query(graph, count, seed=seed), "group-exact", time_limit=10)
        for seed in range(5)
    ]
    proven = sum(solution.status == "optimal" for solution in solutions)
    return [str(count), str(proven), _times([solution.seconds for solution in solutions])]


def main() -> None:
    print("## Group Steiner trees on Toronto\n")
    queries = toronto_queries()
    if not queries:
        print(f"Not run: {reference.MISSING}.")
        return
    loading = float(subprocess.check_output([sys.executable, "-c", _LOADING, TORONTO]))
    graph = pcst.read_groups(TORONTO)
    print(
        f"A new process reads the zipped files in {loading:.2f} s. Each of the "
        f"{len(queries)} reference queries, of 3 to 8 groups, is solved once. The authors' times "
        "come with the queries and are not measured in this run.\n"
    )
    header = ("Algorithm", "Optima", "Mean excess", "Median / most s", "Authors' C++ s")
    print_table(header, (_row(name, graph, queries) for name in _ALGORITHMS))
    print("`group-exact` on five uniform random queries of each size, given 10 s each:\n")
    rows = (_many_groups(graph, count) for count in (12, 16, 24))
    print_table(("Groups", "Proven", "Median / most s"), rows)


if __name__ == "__main__":
    main()
