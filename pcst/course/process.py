"""How Goemans-Williamson runs: growth, deaths, pruning, and the root."""

from dataclasses import replace

from pcst.course.script import Lesson, Run
from pcst.model.sketch import drawn


def moats() -> Lesson:
    nodes = {"A": (0, 0, 20), "B": (6, 0, 15), "C": (6, 8, 18), "D": (18, 0, 16)}
    run = Run(drawn(nodes, "AB BC AC BD CD").instance("moats"))
    first, second, last = run.tight("AB"), run.tight("BC"), run.tight("BD")
    return Lesson(
        [run.scene],
        [
            (
                0.0,
                "Every node starts as a cluster of its own and spends its prize on a moat, a ring "
                "that widens by 1 per unit of time. The dark gauge around a node shows how much prize "
                "its cluster has left.",
            ),
            (
                first.at / 2,
                "A moat pays for every edge that it covers. Here costs are lengths, so you "
                "can see how much of each edge is still unpaid: that gap is its slack.",
            ),
            (
                first.at,
                f"At t = {first.time} two moats touch. Each has paid half of {first.edge}, "
                f"which costs {first.cost}. The edge is tight: it is taken, and A and B become one "
                f"cluster with their remaining prize, {first.left}, in one purse.",
            ),
            (
                second.at,
                "The new cluster grows one moat around both nodes, for the price of one. "
                f"At t = {second.time} it meets C's. From now on A–C lies inside a cluster, so nobody "
                "pays for it and no cycle can form.",
            ),
            (
                last.at,
                f"At t = {last.time}, {last.edge} is tight and one cluster is left. With prizes "
                "this large, edges go tight in order of cost: this is Kruskal's algorithm.",
            ),
            (
                1.0,
                f"The tree costs {run.objective} and loses no prize. Now open Predict below, and "
                "call each event before it happens.",
            ),
        ],
    )


def running_out() -> Lesson:
    nodes = {"A": (0, 0, 25), "B": (8, 0, 2), "C": (22, 0, 25), "D": (13, -12, 1.5)}
    run = Run(drawn(nodes, "AB BC BD CD").instance("running-out"))
    revival, last = run.tight("AB"), run.tight("BC")
    return Lesson(
        [run.scene],
        [
            (
                0.0,
                f"B and D have small prizes, {run.prize('B')} and {run.prize('D')}. A cluster may "
                "never spend more on moats than the prizes inside it. The table below keeps the books: "
                "d is the moat around a node, the surplus is the prize left.",
            ),
            (
                run.death("B").at,
                f"By t = {run.death('B').time} both have spent everything. They are "
                "dead: their moats turn grey and stop. What they have paid stays paid.",
            ),
            (
                revival.at,
                f"A had to pay the rest of {revival.edge} alone, so it took until "
                f"t = {revival.time}. The merged cluster still has {revival.left} of A's prize, so it is "
                "active: B is revived.",
            ),
            (
                last.at,
                f"Around B the moat grows again, and at t = {last.time} it meets C's. A poor "
                "node can be a good stepping stone.",
            ),
            (
                1.0,
                f"Nobody ever reached D, so its prize is lost: {run.prize('D')} of the score of "
                f"{run.objective}. That is exactly the width of its moat.",
            ),
        ],
        {"panel": "State"},
    )


def pruning() -> Lesson:
    nodes = {"A": (0, 0, 20), "B": (8, 0, 20), "C": (18, 0, 7), "D": (8, 6, 1.5), "E": (-14, 0, 30)}
    instance = drawn(nodes, "AB BC BD AE").instance("pruning")
    plain, strong = Run(instance, "GW pruning", pruning="gw"), Run(instance, "Strong pruning")
    unpruned = Run(instance, pruning="none")
    return Lesson(
        [plain.scene, strong.scene],
        [
            (
                0.0,
                "Growth takes every edge that goes tight, whether it is worth its cost or not. "
                "Both sides grow the same moats, and differ only in what they cut afterwards.",
            ),
            (
                plain.growth_ends,
                f"The grown tree scores {unpruned.objective}. But it pays "
                f"{plain.cost('BD')} to reach D's prize of {plain.prize('D')}, and {plain.cost('BC')} "
                f"for C's {plain.prize('C')}.",
            ),
            (
                plain.cut("BD"),
                "GW pruning looks at the history. It cuts each cluster that once died "
                "and now hangs on a single edge. D is one. C never died, so it stays.",
            ),
            (
                1.0,
                "Strong pruning looks at the numbers instead. From the leaves inwards it keeps a "
                "branch only if it earns more than it costs, which gives the best subtree there is: "
                f"{strong.objective} against {plain.objective}.",
            ),
        ],
    )


def root() -> Lesson:
    nodes = {"R": (0, 0, 0), "A": (0, -7, 9), "B": (24, -7, 8), "C": (24, -1, 8)}
    sketch = drawn(nodes, "RA AB BC")
    free = Run(sketch.instance("unrooted"), "Unrooted")
    rooted = Run(replace(sketch, root=0).instance("rooted"), "Rooted at R")
    joined = rooted.tight("RA")
    kept = " and ".join(map(str, free.solution.nodes))
    return Lesson(
        [free.scene, rooted.scene],
        [
            (
                0.0,
                "Often the tree must hold one given node, such as a power station: the root. On "
                "the right it is R. The root's cluster never grows a moat; everyone has to come to it.",
            ),
            (
                joined.at,
                f"On the right, A reaches the root at t = {joined.time}, having paid all of "
                f"{joined.edge} itself. It is connected now, so it stops growing and spending.",
            ),
            (
                rooted.growth_ends,
                "Without a root, growth ends as soon as one active cluster is left, "
                "for the tree may be anywhere. With a root it goes on until every cluster has reached "
                "the root or died.",
            ),
            (
                1.0,
                f"The unrooted tree settles on {kept} and scores {free.objective}. The rooted one "
                f"has to hold R, and scores {rooted.objective}.",
            ),
        ],
    )
