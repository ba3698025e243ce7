"""How Goemans-Williamson runs: growth, deaths, pruning, and the root.

These lessons come before that on bounds, so their runs keep quiet about theirs.
"""

from dataclasses import replace
from functools import partial

from pcst.course.examples.run import Example, Run
from pcst.model.sketch import drawn

_run = partial(Run, tells_bound=False)


def moats() -> Example:
    nodes = {"A": (0, 0, 20), "B": (6, 0, 15), "C": (6, 8, 18), "D": (21, 0, 16)}
    return _run(drawn(nodes, "AB BC AC BD CD")).example()


def running_out() -> Example:
    nodes = {"A": (0, 0, 25), "B": (8, 0, 2), "C": (22, 0, 25), "D": (13, -12, 1.5)}
    return _run(drawn(nodes, "AB BC BD CD")).example()


def pruning() -> Example:
    nodes = {"A": (0, 0, 20), "B": (8, 0, 20), "C": (18, 0, 7), "D": (8, 6, 1.5), "E": (-14, 0, 30)}
    sketch = drawn(nodes, "AB BC BD AE")
    plain, strong = _run(sketch, "GW pruning"), _run(sketch, "Strong pruning", "strong")
    facts = {"plain": plain, "strong": strong, "unpruned": _run(sketch, pruning="none")}
    return Example([plain.scene, strong.scene], dict(facts), plain.work)


def root() -> Example:
    nodes = {"R": (0, 0, 0), "A": (0, -10, 11), "B": (28, -10, 11), "C": (28, 0, 11)}
    sketch = drawn(nodes, "RA AB BC")
    free, rooted = _run(sketch, "Unrooted"), _run(replace(sketch, root=0), "Rooted at R")
    return Example([free.scene, rooted.scene], {"free": free, "rooted": rooted}, rooted.work)
