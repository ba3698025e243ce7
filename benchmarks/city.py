"""`gw-polish` and `auto` on the streets of a whole city, with nodes drawn at random.

Targets: `gw-polish` within 1 % of the optimum in 0.5 s; `auto` with a gap of at most 0.5 %, and of
at most 2 % with a budget and on one-way streets.
"""

from collections.abc import Iterable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

import pcst
from benchmarks import reference
from benchmarks.first_call import town
from benchmarks.groups import TORONTO
from benchmarks.timing import best_time, print_table
from pcst.model.arrays import Floats, Indices, Integers

_DRAWS = range(3)
_LONGEST_PROOF = 60  # seconds
_BUDGET = 50_000  # metres
_ONE_WAY = 0.1  # the share of the streets


@cache
def _streets() -> tuple[Indices, Floats]:
    graph = pcst.read_groups(TORONTO)
    assert graph.edge_measure is not None
    return graph.edges, np.rint(1000 * graph.edge_measure.values).clip(1)


def _drawn(arcs: Indices, count: int, random: np.random.Generator) -> Integers:
    """Nodes that can all reach each other."""
    links = csr_array((np.ones(len(arcs)), arcs.T), (arcs.max() + 1,) * 2)
    parts = connected_components(links, connection="strong")[1]
    return random.choice(np.flatnonzero(parts == np.bincount(parts).argmax()), count, False)


def question(count: int, largest_prize: int, seed: int, rooted: bool = False) -> pcst.Instance:
    """So many terminals or, with a `largest_prize`, so many prizes."""
    (edges, lengths), random = _streets(), np.random.default_rng(seed)
    both_ways, prizes = np.vstack([edges, edges[:, ::-1]]), np.zeros(edges.max() + 1)
    nodes = _drawn(both_ways, count, random).astype(np.int32)
    if not largest_prize:
        return pcst.Instance(edges, lengths, prizes, terminals=nodes)
    prizes[nodes] = random.integers(1, largest_prize + 1, count)
    root = int(_drawn(both_ways, 1, random)[0]) if rooted else None
    return pcst.Instance(edges, lengths, prizes, root)


def one_way_question(count: int, seed: int) -> pcst.Instance:
    (edges, lengths), random = _streets(), np.random.default_rng(seed)
    edges = np.where(random.random((len(edges), 1)) < 0.5, edges, edges[:, ::-1])
    two_way = random.random(len(edges)) >= _ONE_WAY
    arcs, costs = np.vstack([edges, edges[two_way, ::-1]]), np.append(lengths, lengths[two_way])
    stops, prizes = _drawn(arcs, count, random).astype(np.int32), np.zeros(arcs.max() + 1)
    return pcst.Instance(arcs, costs, prizes, int(stops[0]), stops, directed=True)


def _listed(figures: Iterable[float], form: str) -> str:
    return ", ".join(map(form.format, figures))


def _row(title: str, count: int, largest_prize: int = 0) -> list[str]:
    excesses, seconds, gaps, proofs = [], [], [], []
    for seed in _DRAWS:
        solve = partial(pcst.solve, question(count, largest_prize, seed))
        polished, automatic = solve("gw-polish"), solve("auto")
        exact = automatic
        if exact.status != "optimal":
            exact = solve("auto", time_limit=_LONGEST_PROOF)
        assert exact.bound is not None and automatic.gap is not None
        excesses.append(100 * (polished.objective / exact.bound - 1))
        seconds.append(best_time(partial(solve, "gw-polish"), 0.0))
        gaps.append(100 * automatic.gap)
        proofs.append(f"{exact.seconds:.0f}" if exact.status == "optimal" else "none")
    figures = (_listed(each, "{:.2f}") for each in (excesses, seconds, gaps))
    return [title, *figures, ", ".join(proofs)]


def _gap_within_budget(seed: int) -> float:
    stats = pcst.solve(question(1000, 1500, seed, rooted=True), "auto", budget=_BUDGET).stats
    return float(100 * (stats["prize_bound"] / stats["prize"] - 1))


def _gap(graph: Any, **options: Any) -> float:
    return 100 * (pcst.solve(graph, "auto", **options).gap or 0.0)


def _gap_in_town(seed: int) -> float:
    streets = town(seed=seed)
    nodes = list(streets)
    stops = np.random.default_rng(seed).choice(len(nodes), 200, False)
    return _gap(streets, terminals=[nodes[each] for each in stops])


def main() -> None:
    print("## A whole city\n")
    if not TORONTO.is_file():
        print(f"Skipped: {reference.MISSING}.\n")
        return
    print(
        "Toronto's streets have 46,073 junctions, and their lengths are rounded to whole metres. "
        f"Each cell lists {len(_DRAWS)} random draws of the nodes. `auto` has its default five "
        "seconds and two cores, and its gap is between its own tree and its own bound. The last "
        f"column is from a run with {_LONGEST_PROOF} s. Where that ends without a proof, its bound "
        "stands in for the optimum.\n"
    )
    print_table(
        ["Question", "`gw-polish` above the optimum, %", "Its s", "Gap of `auto`, %", "Proof, s"],
        [
            _row("30 terminals", 30),
            _row("100 terminals", 100),
            _row("1,000 terminals", 1000),
            _row("1,000 prizes of 1 to 1,500", 1000, 1500),
            _row("10,000 prizes of 1 to 400", 10_000, 400),
        ],
    )
    print(
        "With a budget, the gap is between the prize and its bound. In the other two rows a tenth "
        "of the streets is one-way.\n"
    )
    gaps = {
        "1,000 prizes, a root and a budget of 50 km": map(_gap_within_budget, range(8)),
        "A generated town of 10,000 junctions, 200 terminals": map(_gap_in_town, _DRAWS),
        "Toronto, 100 terminals and a root": (_gap(one_way_question(100, each)) for each in _DRAWS),
    }
    rows = ([title, _listed(figures, "{:.1f}")] for title, figures in gaps.items())
    print_table(["Question", "Gap of `auto`, %"], rows)


if __name__ == "__main__":
    main()
