"""The lessons in order."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from pcst.course import bounds, problem, process, scale
from pcst.course.script import Lesson


class Chapter(NamedTuple):
    title: str
    make: Callable[[], Lesson]
    algorithm: str | None = "gw"  # the one that it may have to wait for


COURSE = {
    "problem": Chapter("The problem", problem.the_problem, None),
    "moats": Chapter("Moats and tight edges", process.moats),
    "prizes": Chapter("Running out of prize", process.running_out),
    "pruning": Chapter("Why prune", process.pruning),
    "bound": Chapter("Moats as a lower bound", bounds.lower_bound),
    "factor-two": Chapter("The factor 2", bounds.factor_two),
    "root": Chapter("Rooted or unrooted", process.root),
    "splitting": Chapter("Why it is fast", scale.edge_splitting),
    "images": Chapter("From graph to image", scale.images),
    "dual-ascent": Chapter("Dual ascent against moats", bounds.dual_ascent, "dual-ascent"),
}


@cache
def lesson(name: str) -> Lesson:
    return COURSE[name].make()
