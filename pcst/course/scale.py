"""Why it is fast, and what speed is good for."""

import numpy as np

from pcst.course.script import Lesson, Run
from pcst.model.grid import as_nodes, grid_edges
from pcst.model.instance import Instance
from pcst.model.sketch import drawn
from pcst.model.words import number
from pcst.solvers import running
from pcst.view.layout.placement import pixel_layout


def edge_splitting() -> Lesson:
    from pcst.model.generators import generate  # SciPy is slow to import

    nodes = {"A": (0, 0, 40), "B": (14, 0, 3.5), "C": (14, 6, 3.5), "D": (32, 0, 40)}
    run = Run(drawn(nodes, "AB BC BD").instance("edge-splitting"))
    death, moved, again = run.death("BC"), run.moved_splits("AB")[0], run.moved_splits("BD")[-1]
    large = generate("geometric", 2000)
    events = running.run(large).stats["events_per_edge"]
    return Lesson(
        [run.scene],
        [
            (
                0.0,
                "When will an edge go tight? That changes whenever a cluster at either end dies or "
                "is revived, and updating all its edges each time is slow. The fast variant splits each "
                "edge at the purple tick, and lets each end watch its own part.",
            ),
            (
                death.at,
                f"At t = {death.time}, B and C die, so A–B and B–D will go tight later than "
                "planned. Nobody tells those edges. A cluster's parts all wait in one heap, which simply "
                "pauses.",
            ),
            (
                moved.at,
                f"At t = {moved.time}, A's moat reaches the old split point, and only now is "
                "the edge looked at. B is dead, so the tick moves to the rim of B's moat.",
            ),
            (
                again.at,
                f"At t = {again.time}, B is revived and its part of B–D is due at once. Both "
                "ends grow again, so the tick moves to the middle of what is unpaid. Each such move "
                "halves the gap, so there cannot be many.",
            ),
            (
                1.0,
                "The events are exactly those of the slow algorithm. On a random graph with "
                f"{large.edge_count:,} edges, an edge is handled {events:.2f} times on average, so the "
                "time grows nearly linearly.",
            ),
        ],
        {"splits": True},
    )


def images() -> Lesson:
    picture = np.array([[2.6, 0.1, 0.2, 0.8], [2.2, 0.3, 2.4, 0.1], [0.2, 0.1, 2.0, 2.8]])
    edges, prizes = grid_edges(3, 4), as_nodes(picture)
    pixels = pixel_layout((3, 4))
    instance = Instance(
        edges,
        np.ones(len(edges)),
        prizes,
        labels="ABCDEFGHIJKL",
        positions=pixels.positions * [1, -1],
        name="pixels",
    )
    graph, image = Run(instance, "As a graph"), Run(instance, "As pixels", pixels)
    size = len(graph.solution.nodes)
    dearer = running.run(Instance(edges, np.full(len(edges), 2.0), prizes))
    return Lesson(
        [graph.scene, image.scene],
        [
            (
                0.0,
                "An image is a graph: a node a pixel, an edge between neighbours. The prize is the "
                f"amount of ink, and all edges cost the same, here {number(instance.costs[0])}. This "
                f"stroke has a faint gap at E, and J is a speck of noise.",
            ),
            (
                graph.death("E").at,
                f"Faint pixels die early, E at t = {graph.death('E').time}. A "
                f"threshold that keeps E ({graph.prize('E')}) would keep the speck J "
                f"({graph.prize('J')}) as well.",
            ),
            (
                graph.growth_ends,
                "Strong pixels merge and pool their prizes, and together they can "
                "afford to cross the gap.",
            ),
            (
                1.0,
                f"The tree keeps {size} pixels, with the gap and without the speck. The edge cost "
                f"sets the size: at twice the cost it keeps {len(dearer.nodes)}. The Images page does "
                "this with up to millions of pixels.",
            ),
        ],
    )
