"""Beyond moats: dual ascent, cutting planes and group Steiner trees."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcst.course.examples.run import Example, Run, letters
from pcst.course.small_trees import subtrees
from pcst.model.arrays import Floats, Indices
from pcst.model.groups import GroupGraph
from pcst.model.instance import Instance
from pcst.model.runs.trace import TraceBuilder
from pcst.model.sketch import drawn
from pcst.model.words import number
from pcst.solvers import running
from pcst.view.layout.placement import lay_out
from pcst.view.scenes.scene import Scene, marked_scene, scene_of


class Raise(NamedTuple):
    at: float
    nodes: str


def dual_ascent() -> Example:
    nodes = {"R": (-5, 0, 0), "P": (0, 0, 0), "A": (8, 6, 30), "B": (8, -6, 30)}
    sketch = drawn(nodes, "RP PA PB AB", root="R")
    # Bars show how moats share an edge, and leave the graph more room than discs would.
    moats = Run(sketch, "Moats", layout=replace(lay_out(sketch.instance()), length_per_cost=None))
    ascent = running.run(moats.instance, "dual-ascent", trace=True)
    scene = scene_of(ascent, moats.scene.layout, title="Dual ascent")
    raises = _raises(scene)
    overlapping = next(
        (earlier, later)
        for later in raises
        for earlier in raises[: raises.index(later)]
        if set() < set(earlier.nodes) & set(later.nodes) < set(earlier.nodes)
    )
    facts = {"moats": moats, "ascent": ascent, "raises": raises, "overlapping": overlapping}
    return Example([moats.scene, scene], facts, moats.work)


def _raises(scene: Scene) -> list[Raise]:
    """The sets whose turn it is, as the animation marks them."""
    marks = next(m for m in scene.narration.marks if (m.target, m.role) == ("nodes", "active"))
    return [
        Raise(at, letters(scene.graph, marks.items[marks.start == at]))
        for at in np.unique(marks.start).tolist()
    ]


class Round(NamedTuple):
    value: float
    arcs: Floats  # the LP's solution; arc 2e runs along edge e, and 2e + 1 against it
    violated: str  # the nodes of a set that too little enters; none in the last round
    entering: float

    @property
    def bought(self) -> Indices:
        return np.flatnonzero(self.arcs > 1e-9).astype(np.int32)

    @property
    def fractions(self) -> list[float]:
        return sorted({x for x in self.arcs.round(9).tolist() if 0 < x < 1})


def cutting_planes() -> Example:
    nodes = {"R": (0, 0, 0), "P": (8, 0, 0), "A": (20, 0, 0), "B": (20, 9, 0), "C": (0, 6, 0)}
    graph = drawn(nodes, "RP PA PB AB RC PC", root="R").instance("lesson")
    graph = replace(graph, terminals=np.array([graph.index_of(name) for name in "ABC"], np.int32))
    rounds, sets = _cutting_rounds(graph)
    narration = TraceBuilder()
    narration.step(0, "No constraints yet, so buying nothing is best.", role="muted")
    for place, each in enumerate(rounds, 1):
        ends, weights = place + 1 if each.violated else np.inf, each.arcs[each.bought]
        narration.mark("arcs", "tree", each.bought, place, ends, legend="bought", weight=weights)
        narration.step(place, f"Round {place}: the LP's optimum is {number(each.value)}.")

    scene = marked_scene(graph, narration.build(len(rounds)))
    return Example([scene], {"rounds": rounds, "sets": sets})


def _cutting_rounds(graph: Instance) -> tuple[list[Round], int]:
    """From the cuts around single terminals, add the smallest violated one a round.

    Also returns how many cuts there are in all.
    """
    from scipy.optimize import linprog  # slow to import

    tails, heads = graph.edges.ravel(), graph.edges[:, ::-1].ravel()
    others = [node for node in range(graph.node_count) if node != graph.root]
    entering = {
        letters(graph, nodes): 1.0 * (np.isin(heads, nodes) & ~np.isin(tails, nodes))
        for size in range(1, len(others) + 1)
        for nodes in itertools.combinations(others, size)
        if np.isin(nodes, graph.terminals).any()
    }
    chosen, rounds = [name for name in entering if len(name) == 1], list[Round]()
    while not rounds or rounds[-1].violated:
        rows = np.array([entering[name] for name in chosen])
        best = linprog(graph.costs.repeat(2), -rows, -np.ones(len(rows)))
        violated = next((name for name, row in entering.items() if row @ best.x < 1 - 1e-9), "")
        amount = entering[violated] @ best.x if violated else 1.0
        rounds.append(Round(best.fun, best.x, violated, amount))
        chosen.append(violated)
    return rounds, len(entering)


def groups() -> Example:
    places = {
        "A": (0, 0),
        "B": (4, 3),
        "C": (12, 9),
        "D": (17, 9),
        "E": (23, 9),
        "F": (17, 2),
        "G": (17, -3),
        "H": (4, -3),
    }
    streets = drawn({name: (*xy, 0) for name, xy in places.items()}, "AB BC CD DE DF FG GH AH BH")
    town = streets.instance()
    members = {"Café": "AC", "Pool": "BE", "Library": "F"}
    query = GroupGraph(
        town.edges,
        town.costs,
        np.zeros(town.node_count),
        {group: np.array(list(map(town.index_of, nodes))) for group, nodes in members.items()},
        town.labels,
        town.positions,
        name="lesson",
    ).query(members, lambda_=1.0)
    found = running.run(query, "improvapp", trace=True)
    captions = {town.index_of(node): group for group, nodes in members.items() for node in nodes}
    scene = scene_of(found, captions=captions)
    optimum = min(
        town.costs[edges].sum()
        for nodes, edges in subtrees(town)
        if all(set(letters(town, nodes)) & set(each) for each in members.values())
    )
    joins = [step.time for step in scene.narration.steps if step.role == "added"]
    return Example([scene], {"found": found, "optimum": optimum, "joins": joins})
