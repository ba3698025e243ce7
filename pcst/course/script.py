"""What lessons are made of: runs, and words tied to their moments."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pcst.model.instance import Instance
from pcst.model.words import number
from pcst.solvers import running
from pcst.view.layout.placement import Layout
from pcst.view.scenes.scene import Scene, scene_of

_JUST_AFTER = 1e-5


@dataclass(frozen=True, eq=False)
class Lesson:
    scenes: list[Scene]
    cues: list[tuple[float, str]]  # the playhead's place, and what is said there
    options: dict[str, Any] = field(default_factory=dict)  # for the player


class Event(NamedTuple):
    """The figures are written out, ready for a sentence."""

    at: float
    time: str
    edge: str = ""
    cost: str = ""
    left: str = ""  # the prize that the new cluster has left


class Run:
    """A traced run of `gw`, with its moments looked up by what happens in them."""

    def __init__(
        self, instance: Instance, title: str = "", layout: Layout | None = None, **options: Any
    ) -> None:
        self.instance = instance
        self.solution = running.run(instance, "gw", trace=True, **options)
        self.scene = scene_of(self.solution, layout, title=title)
        assert self.scene.moats is not None and self.solution.bound is not None
        self.moats, self.trace = self.scene.moats, self.scene.moats.trace
        self.objective, self.bound = number(self.solution.objective), number(self.solution.bound)
        self.growth_ends = self.moats.growth_ends_at

    def edge(self, pair: str) -> int:
        ends = {self.instance.index_of(label) for label in pair}
        return [set(each) for each in self.instance.edges.tolist()].index(ends)

    def cost(self, pair: str) -> str:
        return number(self.instance.costs[self.edge(pair)])

    def prize(self, label: str) -> str:
        return number(self.instance.prizes[self.instance.index_of(label)])

    def _made_by(self, pair: str) -> int:
        return self.instance.node_count + self.trace.merge_edges.tolist().index(self.edge(pair))

    def tight(self, pair: str) -> Event:
        """The merge over the edge between two one-letter nodes."""
        cluster = self._made_by(pair)
        time, left = self.trace.born[cluster], self.moats.clusters.surplus[cluster]
        at = self.moats.born_at[cluster]
        return Event(at, number(time), "–".join(pair), self.cost(pair), number(left))

    def death(self, name: str) -> Event:
        """Of one node, or of the cluster that an edge made."""
        cluster = self.instance.index_of(name) if len(name) == 1 else self._made_by(name)
        assert self.trace.died[cluster]
        return Event(self.moats.died_at[cluster], number(self.trace.stopped[cluster]))

    def moved_splits(self, pair: str) -> list[Event]:
        """The moves of one edge's split point."""
        times = self.trace.split_times[self.trace.split_edges == self.edge(pair)]
        return [
            Event(self.moats.at(time) + _JUST_AFTER, number(time)) for time in times if time > 0
        ]

    def cut(self, pair: str) -> float:
        """The place at which pruning takes the branch behind an edge."""
        places = [step.time for step in self.scene.story.steps if step.role == "cut"]
        return places[self.trace.branch_edges.tolist().index(self.edge(pair))]
