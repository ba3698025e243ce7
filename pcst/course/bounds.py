"""Why the answer is good: moats as a bound, the factor 2, and dual ascent."""

import numpy as np

from pcst.course.script import Lesson, Run
from pcst.model.instance import Instance
from pcst.model.sketch import drawn
from pcst.model.words import number
from pcst.solvers import running
from pcst.view.scenes.scene import scene_of

_SPOKE = 1.02


def lower_bound() -> Lesson:
    nodes = {"R": (0, 0, 0), "A": (9, 0, 12), "B": (15, 0, 10), "C": (-5, -12, 3.5)}
    run = Run(drawn(nodes, "RA AB RC", root="R").instance("lower-bound"))
    merge, death, last = run.tight("AB"), run.death("C"), run.tight("RA")
    widths = " + ".join(number(width) for width in run.trace.stopped - run.trace.born if width > 0)
    return Lesson(
        [run.scene],
        [
            (
                0.0,
                "Moats do a second job: they prove that no tree can be much better. Here the tree "
                "must hold the root R. Think of any such tree, and of what each moat costs it.",
            ),
            (
                merge.at,
                f"A's moat is {merge.time} wide. A tree that holds A must cross it on the way "
                "to R, and pays at least that width in edge cost. No stretch of an edge lies under two "
                "moats, so nothing is counted twice.",
            ),
            (
                death.at,
                f"A tree may leave C out instead of crossing its moat. Then it loses C's "
                f"prize, {run.prize('C')}, and that covers the moat too, since no cluster spends more "
                "than its prizes.",
            ),
            (
                last.at,
                f"So every tree pays for every moat, one way or the other: {widths} = "
                f"{run.bound}. The chart below adds them up as they grow.",
            ),
            (
                1.0,
                f"Our tree scores {run.objective}, and the optimum is at least {run.bound}. Without "
                "a root, a tree need not cross the moats that surround it whole, so the widest nest "
                "around one node is subtracted.",
            ),
        ],
        {"panel": "Charts"},
    )


def _wheel(size: int, rim: bool = True) -> Instance:
    """Rich nodes in a ring of edges that cost 2, around a hub without a prize."""
    ring = np.arange(size)
    edges = [(node, size) for node in ring] + [(node, (node + 1) % size) for node in ring] * rim
    costs = np.where(np.arange(len(edges)) < size, _SPOKE, 2.0)
    angles = 2 * np.pi * ring / size
    positions = np.vstack([np.column_stack([np.sin(angles), np.cos(angles)]), [0, 0]])
    labels = [*(str(node + 1) for node in ring), "S"]
    prizes = np.append(np.full(size, 9.0), 0)
    return Instance(
        np.array(edges, np.int32), costs, prizes, labels=labels, positions=positions, name="wheel"
    )


def _ratio(size: int) -> str:
    """GW's tree over the star, which is what is found when there is no ring."""
    ring, star = (running.run(_wheel(size, rim)).objective for rim in (True, False))
    return f"{ring / star:.2f}"


def factor_two() -> Lesson:
    size = 11
    run, star = Run(_wheel(size)), running.run(_wheel(size, rim=False))
    first = run.moats.event_at[1]
    return Lesson(
        [run.scene],
        [
            (
                0.0,
                "How far above the bound can the tree be? Each of its edges is paid by moats, and "
                "a moat is charged once for each tree edge that crosses it. In a tree, clusters have "
                "fewer than 2 edges on average, so the score is at most twice the bound.",
            ),
            (
                first,
                f"This wheel comes close to that. Rim edges cost {number(run.trace.costs[-1])} "
                "and are paid from both ends; spokes cost "
                f"{number(run.trace.costs[0])} and are paid from one. Costs are not lengths here, so "
                "moats are drawn as bars. The rim wins by a hair.",
            ),
            (
                run.growth_ends,
                f"The hub S is never reached, and the rim costs {run.objective}. The "
                f"moats prove only {run.bound}, and rightly so: the {size} spokes would have cost "
                f"{number(star.objective)}.",
            ),
            (
                1.0,
                f"That is {_ratio(size)} times the star's cost. With 30 nodes on the rim it is "
                f"{_ratio(30)} times, and with 300 it is {_ratio(300)}. Spokes nearer to 1 bring it as "
                "close to 2 as you like, so the guarantee cannot be improved for this algorithm.",
            ),
        ],
        {"panel": "Charts"},
    )


def dual_ascent() -> Lesson:
    nodes = {"R": (-5, 0, 0), "S": (0, 0, 0), "A": (8, 6, 30), "B": (8, -6, 30)}
    instance = drawn(nodes, "RS SA SB AB", root="R").instance("dual-ascent")
    moats = Run(instance, "Moats")
    ascent = running.run(instance, "dual-ascent", trace=True)
    scene = scene_of(ascent, moats.scene.layout, title="Dual ascent")
    steps = [step.time for step in scene.story.steps]
    verdict = "which proves it optimal" if ascent.status == "optimal" else "which leaves a gap"
    return Lesson(
        [moats.scene, scene],
        [
            (
                0.0,
                "Dual ascent also builds a bound from cuts that every tree must cross. But it "
                "directs the tree away from the root, and treats each edge as two arcs with a full "
                "cost each.",
            ),
            (
                steps[len(steps) // 3],
                "It takes one node's turn at a time: the set of nodes that reach "
                "it over paid arcs pays for all arcs that enter the set, until one more is paid in "
                "full. Moats share an edge between its two ends; here an end pays only for the arc "
                "that points at it.",
            ),
            (
                steps[2 * len(steps) // 3],
                "Sets from different nodes may overlap, which moats never "
                "do. More cuts fit into the same costs, so the bound climbs higher.",
            ),
            (
                1.0,
                f"The moats prove {moats.bound} for a tree of {moats.objective}. Dual ascent proves "
                f"{number(ascent.bound or 0)} for a tree of {number(ascent.objective)}, {verdict}. It has "
                "no factor-2 guarantee, but such bounds drive the search on the Exact page.",
            ),
        ],
    )
