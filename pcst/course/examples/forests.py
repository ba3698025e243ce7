"""Steiner trees and forests: from Kruskal and Dijkstra to the proof, and the integrality gap."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pcst.course.examples.run import Example, Run, edge_between
from pcst.course.small_trees import cheapest_forest
from pcst.model.runs.monitor import Monitor
from pcst.model.runs.trace import TraceBuilder
from pcst.model.sketch import SavedWork, Sketch, drawn
from pcst.model.solution import Solution
from pcst.model.words import number
from pcst.solvers.moats.fast.events import grow
from pcst.solvers.moats.forest.finish import finish_forest
from pcst.solvers.moats.scaled import as_scaled
from pcst.view.scenes.scene import Scene, marked_scene, scene_of


def _paired(places: Mapping[str, tuple[float, float]], edges: str, pairs: str) -> Sketch:
    return drawn({name: (x, y, 0) for name, (x, y) in places.items()}, edges, pairs=pairs)


def _circle(names: str, radius: float) -> dict[str, tuple[float, float]]:
    angles = [math.tau * place / len(names) for place in range(len(names))]
    points = [(radius * math.sin(angle), radius * math.cos(angle)) for angle in angles]
    return dict(zip(names, points, strict=True))


def steiner_tree() -> Example:
    """Beside the moats, Kruskal's algorithm takes each edge of the closure as two moats meet."""
    places = {"A": (0, 0), "B": (24, 0), "C": (12, 16), "D": (34, 0), "S": (12, 5)}
    run = Run(_paired(places, "AS BS CS AC BD", "ABCD"), "The graph", tells_bound=False)
    bare = replace(run.instance, pairs=())
    distance = {
        u + v: cheapest_forest(bare.with_pairs([(u, v)]))[0]
        for u, v in itertools.combinations("ABCD", 2)
    }
    closure = _paired(
        {"A": (-10, -10), "B": (17, 3), "C": (17, 26), "D": (44, -10)},
        " ".join(f"{pair}={cost}" for pair, cost in distance.items()),
        "ABCD",
    ).instance("closure")
    narration, spanning = TraceBuilder(), 0.0
    narration.step(0, "Each edge costs the distance between its two terminals.", role="muted")
    for pair, meeting in (("BD", "BD"), ("AC", "AC"), ("BC", "BS")):
        at, spanning = run.tight(meeting).at, spanning + distance[pair]
        narration.mark("edges", "tree", edge_between(closure, pair), at, legend="spanning tree")
        text = f"Kruskal's algorithm takes {'–'.join(pair)}, for {number(distance[pair])}."
        narration.step(at, text, role="tight")
    narration.step(1, f"The minimum spanning tree costs {number(spanning)}.", role="tree")
    scene = marked_scene(closure, narration.build(1.0), title="Its metric closure")
    facts = {"run": run, "distance": distance, "spanning": spanning}
    return Example([run.scene, scene], facts, run.work)


def one_pair() -> Example:
    places = {"A": (0, 0), "B": (30, 0), "C": (7, 6), "D": (9, -6), "E": (21, 6), "F": (24, -6)}
    edges = "AC=4 AD=12 CD=5 CE=13 DF=15 BE=7 BF=3 EF=9"
    return Run(_paired(places, edges, "AB")).example()


def each_pair_alone() -> Example:
    direct, trunk, feeder = 20.0, 19.0, 1.0
    places: dict[str, tuple[float, float]] = {"P": (0, 0), "Q": (30, 0)}
    for pair, inset, y in (("AB", 1, 11), ("CD", 7, 5), ("EF", 7, -5), ("GH", 1, -11)):
        places |= {pair[0]: (inset, y), pair[1]: (30 - inset, y)}
    pairs = "AB CD EF GH"
    edges = [f"{p}={direct} {p[0]}P={feeder} {p[1]}Q={feeder}" for p in pairs.split()]
    sketch = _paired(places, f"PQ={trunk} {' '.join(edges)}", pairs)
    instance = sketch.instance("lesson")
    best, shared = cheapest_forest(instance)
    narration = TraceBuilder()
    narration.step(0, "Each pair must be connected. The numbers are costs.", role="muted")
    alone = [edge_between(instance, pair) for pair in pairs.split()]
    narration.mark("edges", "tight", alone, np.linspace(0.4, 1, 4), 1.5, legend="shortest path")
    narration.step(1, f"A shortest path for each pair costs {number(4 * direct)} in all.")
    narration.mark("edges", "tree", shared, 1.5, legend="best forest")
    narration.mark("nodes", "tree", np.unique(instance.edges[shared]), 1.5)
    narration.step(1.5, f"The best forest costs {number(best)}.", role="tree")
    facts = {"direct": direct, "trunk": trunk, "feeder": feeder, "best": best}
    return Example([marked_scene(instance, narration.build(2))], dict(facts), SavedWork(sketch))


def one_moat() -> Example:
    others = "BCDEF"
    spokes = " ".join(f"A{other}" for other in others)
    together = Run(
        _paired({"A": (0, 0), **_circle(others, 8)}, spokes, "A" + others), "All at once"
    )
    alone, scene = _grown_from_one_node(together)
    facts = {"together": together, "alone": alone, "size": len(others)}
    return Example([scene, together.scene], facts, together.work)


def _grown_from_one_node(run: Run) -> tuple[Solution, Scene]:
    """The run in which only the first node's cluster grows, as the others have nothing to spend."""
    scaled = as_scaled(run.instance)
    scaled.prizes[1:] = 0
    found = finish_forest(run.instance, scaled, grow(scaled, Monitor().flag), "gw", trace=True)
    solution = Solution(
        run.instance, "gw", found.nodes, found.edges, found.bound, "feasible", 0, trace=found.trace
    )
    scene = scene_of(solution, run.scene.layout, title="One at a time")
    start, *later = scene.narration.steps
    start = replace(start, sentence="Each node starts as a cluster. Only A grows a moat.")
    return solution, replace(scene, narration=replace(scene.narration, steps=(start, *later)))


def growth() -> Example:
    """C and D serve A and B as a stepping stone, while J, K and P are reached in vain."""
    places = {
        "A": (0, 0),
        "B": (24, -2),
        "C": (8, 0),
        "D": (12, 3),
        "J": (24, -12),
        "K": (17, -12),
        "P": (0, -6),
    }
    sketch = _paired(places, "AC CD BD BJ JK AP CP CK", "AB CD JK")
    return Run(sketch).example(grown=Run(sketch, pruning="none").objective)


def ring() -> Example:
    names = "ABCDEFGH"
    edges = " ".join(f"{names[place - 1]}{name}=2" for place, name in enumerate(names))
    sketch = _paired(_circle(names, 1 / math.sin(math.pi / len(names))), edges, names)
    return Run(sketch).example(size=len(names))
