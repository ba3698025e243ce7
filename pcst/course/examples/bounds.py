"""Why the answer is good: moats as a bound, the two programs, and the factor 2."""

import math
import string

from pcst.course.examples.run import Example, Run
from pcst.model.sketch import Edge, Node, Sketch, drawn
from pcst.solvers import running
from pcst.view.scenes.scene import bare_scene

_PROGRAMS = drawn(
    {"R": (0, 0, 0), "A": (8, 0, 9), "B": (8, 6, 7), "C": (16, 6, 2)}, "RA AB RB BC AC", root="R"
)
_RIM = 8.0


def lower_bound() -> Example:
    nodes = {"R": (0, 0, 0), "A": (9, 0, 12), "B": (15, 0, 10), "C": (-5, -12, 3.5)}
    return Run(drawn(nodes, "RA AB RC", root="R")).example()


def program() -> Example:
    """The graph of the next two lessons, with no moats yet."""
    run = Run(_PROGRAMS)
    return Example([bare_scene(run.instance)], {"run": run}, run.work)


def dual() -> Example:
    return Run(_PROGRAMS).example()


def proof() -> Example:
    """C dies and is kept, F and K die together and are pruned, and G is never reached."""
    nodes = {
        "R": (2, 0, 0),
        "A": (14, 0, 12),
        "B": (18, 3, 8),
        "C": (26, 9, 2),
        "D": (35, 9, 20),
        "E": (14, -9, 10),
        "F": (26, -9, 2.5),
        "G": (-6, 6, 8),
        "K": (26, -13, 3),
    }
    return Run(drawn(nodes, "RA AB BC CD AE RE EF CF RG FK", root="R")).example()


def unrooted() -> Example:
    """The moats add up to more than the optimum, and B lies dead between two active clusters."""
    nodes = {"A": (0, 0, 30), "B": (8, 0, 2), "C": (15.2, -9.6, 24), "D": (39.2, 0.4, 11)}
    return Run(drawn(nodes, "AB BC CD")).example()


def _wheel(size: int, spoke: float) -> Sketch:
    """Rich nodes in a ring, around a hub without a prize."""
    angles = [2 * math.pi * node / size for node in range(size)]
    names = string.ascii_uppercase if size < 18 else [str(node) for node in range(size)]
    ring = [
        Node(name, round(10 * math.sin(angle), 1), round(10 * math.cos(angle), 1), 30)
        for name, angle in zip(names, angles, strict=False)
    ]
    spokes = [Edge(node, size, spoke) for node in range(size)]
    rim = [Edge(node, (node + 1) % size, _RIM) for node in range(size)]
    return Sketch((*ring, Node("S", 0, 0, 0)), (*spokes, *rim))


def _ratio(size: int, spoke: float) -> float:
    """The objective that GW finds, over the cost of all spokes."""
    return running.run(_wheel(size, spoke).instance()).objective / (size * spoke)


def factor_two() -> Example:
    size = 8
    return Run(_wheel(size, 5)).example(size=size, ratio=_ratio)
