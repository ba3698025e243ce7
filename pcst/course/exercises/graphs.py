"""Random planar graphs whose whole costs are their drawn lengths, so that moats are true discs."""

import cmath
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from pcst.course.exercises.by_hand import ExerciseGraph, WorkedRun, work_through
from pcst.model.sketch import Edge, Node, Sketch

LEVELS = {1: "no cluster dies", 2: "a death costs a prize", 3: "a revival and a pruning"}
_LENGTHS = range(6, 17)
_SHORT = 8
_CLEARANCE = 4.5  # between a node and any edge that is not its own
_PRIZES_TRIED = 25  # on one drawing


def runs(random: Random, level: int) -> Iterator[WorkedRun]:
    """Endless runs without ties, in which what the level promises happens."""
    size, rooted = 3 + level, random.random() < 0.5
    while True:
        sketch = drawing(random, size, rooted)
        for _ in range(_PRIZES_TRIED):
            poor = random.sample(range(rooted, size), random.randint(level - 1, 2 * level - 2))
            small = dict(zip(poor, random.sample(range(1, 7), len(poor)), strict=True))  # no ties
            prizes = [small.get(node) or random.randint(7, 24) for node in range(size)]
            run = work_through(_with_prizes(sketch, prizes))
            if run and len(run.tree) >= 2 and _suits(run, level) and moats_keep_apart(run):
                yield run
                break


def runs_that_prune_a_cluster(random: Random, level: int) -> Iterator[WorkedRun]:
    """The ends of a short edge are poor, so that they merge and then die together.

    Level 1 has a root and level 2 has none. Level 3 has a root, and one more poor node.
    """
    size, rooted = 5 + (level == 3), level != 2
    while True:
        sketch = drawing(random, size, rooted)
        for edge in (e for e in sketch.edges if e.u != sketch.root and (e.cost or 0) <= _SHORT):
            prizes = [random.randint(20, 40) for _ in range(size)]
            if level == 3:
                others = [node for node in range(1, size) if node not in (edge.u, edge.v)]
                prizes[random.choice(others)] = random.randint(1, 3)
            for end in (edge.u, edge.v):
                prizes[end] = int(edge.cost or 0) // 2 + random.randint(1, 2)
            run = work_through(_with_prizes(sketch, prizes))
            if not run or not any(len(cluster) > 1 for cluster, _ in run.pruned):
                continue
            if len(run.tree) >= 2 and moats_keep_apart(run):
                yield run
                break


def _with_prizes(sketch: Sketch, prizes: list[int]) -> ExerciseGraph:
    nodes = tuple(
        replace(node, prize=0 if place == sketch.root else prizes[place])
        for place, node in enumerate(sketch.nodes)
    )
    return ExerciseGraph(replace(sketch, nodes=nodes))


def _suits(run: WorkedRun, level: int) -> bool:
    if level == 1:
        return not run.last.died
    if level == 2:
        return run.lost > 0
    return bool(run.pruned) and any(cluster & run.kept for cluster in run.last.died)


def moats_keep_apart(run: WorkedRun) -> bool:
    """Moats that met where there is no edge would make the picture misleading."""
    nodes = run.graph.sketch.nodes
    return all(
        sum(width for cluster, width in run.last.widths.items() if (u in cluster) != (v in cluster))
        < math.dist((nodes[u].x, nodes[u].y), (nodes[v].x, nodes[v].y)) - 0.5
        for u, v in itertools.combinations(run.graph.nodes, 2)
        if (u, v) not in run.graph.ends
    )


def drawing(random: Random, size: int, rooted: bool) -> Sketch:
    """Triangles with whole sides, each set on an outer side of the last ones; some sides go."""
    first = random.choice(_LENGTHS)
    points, lengths, outer = [0j, complex(first)], {(0, 1): first}, [(0, 1), (1, 0)]
    while len(points) < size:
        u, v = side = random.choice(outer)
        near, far, base = *random.choices(_LENGTHS, k=2), abs(points[v] - points[u])
        along = (base**2 + near**2 - far**2) / (2 * base)
        height = math.sqrt(max(0.0, near**2 - along**2))
        tip, new = points[u] + complex(along, height) * (points[v] - points[u]) / base, len(points)
        if not _is_clear([*points, tip], [*lengths, (u, new), (v, new)]):
            return drawing(random, size, rooted)
        points.append(tip)
        lengths |= {(u, new): near, (v, new): far}
        outer = [*(each for each in outer if each != side), (u, new), (new, v)]
    # The outer sides make one cycle through all nodes, so without one of them it stays connected.
    inner = [pair for pair in lengths if pair not in outer and pair[::-1] not in outer]
    spare = [random.choice([pair for pair in lengths if pair not in inner]), random.choice(inner)]
    for pair in spare[: size - 4]:
        del lengths[pair]
    return _lettered(points, lengths, random.randrange(size) if rooted else None)


def _is_clear(points: list[complex], pairs: list[tuple[int, int]]) -> bool:
    def beside(node: int, u: int, v: int) -> complex:
        """A node where the edge runs from 0 to 1."""
        return (points[node] - points[u]) / (points[v] - points[u])

    def gap(node: int, u: int, v: int) -> float:
        place = beside(node, u, v)
        return abs(place - min(1, max(0, place.real))) * abs(points[v] - points[u])

    def straddles(one: tuple[int, int], other: tuple[int, int]) -> bool:
        return beside(one[0], *other).imag * beside(one[1], *other).imag < -1e-9

    return all(
        gap(node, *pair) >= _CLEARANCE
        for pair in pairs
        for node in range(len(points))
        if node not in pair
    ) and not any(straddles(a, b) and straddles(b, a) for a, b in itertools.combinations(pairs, 2))


def _lettered(
    points: list[complex], lengths: dict[tuple[int, int], int], root: int | None
) -> Sketch:
    """Turned to lie flat, and named from left to right. The root is R, and comes first."""
    middle = sum(points) / len(points)
    turn = cmath.rect(1, -cmath.phase(sum((point - middle) ** 2 for point in points)) / 2)
    places = [(point - middle) * turn for point in points]
    order = sorted(range(len(points)), key=lambda node: (node != root, round(places[node].real, 3)))
    names = "ABCDEF" if root is None else "RABCDE"
    nodes = tuple(
        Node(name, round(places[node].real, 3), round(places[node].imag, 3), 0)
        for name, node in zip(names, order, strict=False)
    )
    edges = sorted((*sorted(map(order.index, pair)), cost) for pair, cost in lengths.items())
    return Sketch(nodes, tuple(Edge(*edge) for edge in edges), None if root is None else 0)
