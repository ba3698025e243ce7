"""Two orders of the lessons, each with the outline of a lecture of 80 minutes."""

from typing import NamedTuple

from pcst.course.contents import COURSE


class Segment(NamedTuple):
    minutes: int
    lessons: tuple[str, ...]
    plan: str


class LessonPath(NamedTuple):
    title: str
    audience: str
    lecture: tuple[Segment, ...]
    homework: tuple[str, ...]  # kinds of exercise
    first: tuple[str, ...] = ()  # the lessons that move to the front

    @property
    def order(self) -> list[str]:
        return list(dict.fromkeys([*self.first, *COURSE]))


def _segment(minutes: int, lessons: str, plan: str) -> Segment:
    return Segment(minutes, tuple(lessons.split()), plan)


_PRIZES = (
    _segment(8, "problem", "Let the class build a tree, and compare it with the optimum."),
    _segment(14, "moats prizes", "Grow moats. Have the class call the events in Predict."),
    _segment(8, "pruning root", "Show why the grown tree is pruned, and what a root changes."),
    _segment(6, "bound", "Argue from the picture alone that moats are a lower bound."),
    _segment(16, "program dual", "Write both programs on the board, and derive weak duality."),
    _segment(22, "proof", "Prove the factor 2. Drag the timeline in the contracted view."),
    _segment(6, "factor-two beyond", "Show that the factor is tight, and what is known beyond."),
)
_FOREST = (
    _segment(
        14, "steiner-tree", "Prove the factor 2 of the spanning tree, then replay it by moats."
    ),
    _segment(7, "one-pair", "Let the class recognise Dijkstra. Read the moats as a lower bound."),
    _segment(7, "forest", "Pose the problem. Ask for an algorithm, and break the obvious one."),
    _segment(7, "one-moat", "Show why all moats must grow at once."),
    _segment(12, "forest-growth", "Run the algorithm. Have the class call the edges in Predict."),
    _segment(25, "forest-proof", "Write both programs on the board, and prove the factor 2."),
    _segment(8, "gap", "Show on the ring that this LP allows no better factor."),
)
# By the name that the address has for each. The first is the default.
PATHS = {
    "prizes": LessonPath(
        "Prizes first",
        "For a class that is after prize-collecting trees. Forests follow in a second lecture.",
        _PRIZES,
        ("run", "prune-cluster", "dual", "build"),
    ),
    "forest": LessonPath(
        "Forest first",
        "For a course on approximation algorithms, after section 7.4 of Williamson and Shmoys. "
        "Prizes follow in a second lecture.",
        _FOREST,
        ("forest",),
        first=tuple(name for segment in _FOREST for name in segment.lessons),
    ),
}
