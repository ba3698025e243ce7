"""What a lesson shows, and a run whose moments and numbers its text can ask for by name."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pcst.course.small_trees import all_trees, cheapest_forest
from pcst.model.sketch import SavedWork, Sketch
from pcst.model.solution import Graph
from pcst.solvers import running
from pcst.view.layout.placement import Layout
from pcst.view.scenes.scene import Scene, scene_of

_JUST_AFTER = 1e-5


@dataclass(frozen=True, eq=False)
class Example:
    scenes: list[Scene]
    facts: dict[str, object]  # by the names that the lesson's text uses
    work: SavedWork | None = None  # the graph, for the editor
    options: dict[str, object] = field(default_factory=dict)  # for the player


class Event(NamedTuple):
    at: float  # the place of the playhead
    time: float
    left: float = 0.0  # the prize that a new cluster has left


def letters(graph: Graph, nodes: Iterable[int]) -> str:
    """Nodes as a lesson's text names them: "ABC"."""
    return "".join(sorted(str(graph.labels[node]) for node in nodes))


class Run:
    """A traced run of `gw`. Nodes have one-letter names, so "AB" is an edge or a set of nodes."""

    def __init__(
        self,
        sketch: Sketch,
        title: str = "",
        pruning: str = "gw",
        layout: Layout | None = None,
        tells_bound: bool = True,
    ) -> None:
        self.work, self.instance = SavedWork(sketch, pruning=pruning), sketch.instance("lesson")
        solution = running.run(self.instance, "gw", trace=True, pruning=pruning)
        told = solution if tells_bound else replace(solution, bound=None, status="feasible")
        self.scene = scene_of(told, layout, title=title)
        assert self.scene.moats is not None
        self._moats, self._trace = self.scene.moats, self.scene.moats.trace
        self.objective, self.bound = solution.objective, solution.bound
        self.edge_cost = float(self.instance.costs[solution.edge_indices].sum())
        self.lost = self.objective - self.edge_cost
        self.kept = letters(self.instance, solution.node_indices)
        self.widths = [width for width in self._trace.stopped - self._trace.born if width > 0]
        self.total = sum(self.widths)
        self.end = Event(self._moats.growth_ends_at, self._trace.end_time)
        self._clusters = cluster_names(self.scene)

    def example(self, **facts: object) -> Example:
        """This run alone, which the text calls `run`."""
        return Example([self.scene], {"run": self, **facts}, self.work)

    @property
    def optimum(self) -> float:
        if self.instance.pairs:
            return cheapest_forest(self.instance)[0]
        return all_trees(self.instance)[0].objective

    def cost(self, *pairs: str) -> float:
        return sum(self.instance.costs[edge_between(self.instance, pair)] for pair in pairs)

    def prize(self, nodes: str) -> float:
        return sum(self.instance.prizes[self.instance.index_of(node)] for node in nodes)

    def moat(self, *clusters: str) -> float:
        """The final widths of these clusters' moats, added up."""
        widths = self._trace.stopped - self._trace.born
        return sum(widths[self._cluster(nodes)] for nodes in clusters)

    def time(self, time: float) -> Event:
        return Event(self._moats.at(time), time)

    def tight(self, pair: str) -> Event:
        merge = self._trace.merge_edges.tolist().index(edge_between(self.instance, pair))
        made = self.instance.node_count + merge
        left = self._moats.clusters.surplus[made]
        return Event(self._moats.born_at[made], self._trace.born[made], left)

    def death(self, nodes: str) -> Event:
        if not self._trace.died[cluster := self._cluster(nodes)]:
            raise ValueError(f"{nodes} never dies")
        return Event(self._moats.died_at[cluster], self._trace.stopped[cluster])

    def moved_splits(self, pair: str) -> list[Event]:
        """The moves of one edge's split point."""
        moves = self._trace.split_edges == edge_between(self.instance, pair)
        times = self._trace.split_times[moves]
        return [Event(self._moats.at(time) + _JUST_AFTER, time) for time in times if time > 0]

    def pruned(self, pair: str) -> Event:
        """When pruning takes the branch behind an edge."""
        places = [step.time for step in self.scene.narration.steps if step.role == "cut"]
        branch = self._trace.branch_edges.tolist().index(edge_between(self.instance, pair))
        return Event(places[branch], self.end.time)

    def _cluster(self, nodes: str) -> int:
        return cluster_of(self._clusters, nodes)


def edge_between(graph: Graph, pair: str) -> int:
    for edge, ends in enumerate(graph.edges.tolist()):
        if letters(graph, ends) == "".join(sorted(pair)):
            return edge
    raise ValueError(f"there is no edge {pair}")


def cluster_names(scene: Scene) -> list[str]:
    """By cluster: the letters of its nodes."""
    names = [str(label) for label in scene.graph.labels]
    for first, second in scene.moats.clusters.parts.tolist() if scene.moats else ():
        names.append("".join(sorted(names[first] + names[second])))
    return names


def cluster_of(names: list[str], nodes: str) -> int:
    if (name := "".join(sorted(nodes))) not in names:
        raise ValueError(f"{nodes} is never a cluster")
    return names.index(name)
