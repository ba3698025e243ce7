"""The search tree of branch-and-bound, as a scene that plays its subproblems back."""

from collections.abc import Hashable, Sequence
from typing import TypedDict

import numpy as np

from pcst.model.instance import Instance
from pcst.model.runs.trace import Role, TraceBuilder
from pcst.model.words import counted, precise
from pcst.view.layout.placement import Layout
from pcst.view.scenes.scene import Scene, marked_scene

_ASPECT = 2.4
_FATES: dict[str, tuple[Role, str, str]] = {  # the role, the legend and the end of the sentence
    "branched": ("tree", "branched", "It is split in two."),
    "pruned": ("muted", "pruned by its bound", "It holds no better tree, so it is pruned."),
    "open": ("cut", "unfinished", "The run ended before it was settled."),
}


class Visit(TypedDict):
    """A row of the trace's `visits`."""

    number: int
    parent: int
    node: int
    keep: bool
    chooses_root: bool
    bound: float
    size: int
    fate: str
    improved: bool


def search_scene(visits: Sequence[Visit], labels: Sequence[Hashable]) -> Scene:
    """Each subproblem appears below the one that it came from."""
    places = _places(visits)
    visits = sorted((x for x in visits if x["number"] in places), key=lambda x: x["number"])
    index, count = {visit["number"]: at for at, visit in enumerate(visits)}, len(visits)
    edges = [(index[visit["parent"]], at) for at, visit in enumerate(visits) if at]
    points = np.array([places[visit["number"]] for visit in visits], float)
    points *= [_ASPECT, 1] / np.ptp(points, axis=0).clip(1)
    names = [_decision(visit, labels) for visit in visits]
    tree = Instance(
        np.array(edges),
        np.zeros(count - 1),
        np.zeros(count),
        labels=range(1, count + 1),
        positions=points * [1, -1],
    )
    story, times = TraceBuilder(), np.arange(count)
    story.mark("nodes", "hidden", times, 0, times)
    story.mark("edges", "hidden", times[:-1], 0, times[1:])
    story.mark("edges", "muted", times[:-1], times[1:])
    for time, (visit, name) in enumerate(zip(visits, names, strict=True)):
        role, legend, ending = _FATES[visit["fate"]]
        found = " It gives a better tree." * visit["improved"]
        sentence = f"Subproblem {visit['number'] + 1:,}, {name}: {_figures(visit)}.{found} {ending}"
        story.step(time, sentence, role="added" if found else role)
        story.mark("nodes", role, time, time, legend=legend, weight=1.5)
    better = times[[visit["improved"] for visit in visits]]
    story.mark("nodes", "added", better, better, legend="found a better tree", weight=2.2)
    story.mark("nodes", "active", times, times, times + 1, legend="being examined", weight=2.6)
    story.step(count, f"The search shown has {counted(count, 'subproblem')}.", role="tree")
    layout = Layout(times.astype(np.int32), times[:-1].astype(np.int32), points)
    tips = [f"{name}: {_figures(visit)}" for name, visit in zip(names, visits, strict=True)]
    return marked_scene(
        tree, story.build(count), layout, captions=dict(enumerate(names)), node_tips=tips
    )


def _places(visits: Sequence[Visit]) -> dict[int, tuple[float, int]]:
    """Leaves side by side, each parent above the middle of its children."""
    children: dict[int, list[int]] = {}
    for visit in sorted(visits, key=lambda each: not each["keep"]):
        children.setdefault(visit["parent"], []).append(visit["number"])
    order, pending = [], [(visits[0]["number"], 0)]
    while pending:
        order.append(last := pending.pop())
        pending += [(child, last[1] + 1) for child in children.get(last[0], ())]
    places: dict[int, tuple[float, int]] = {}
    leaves = 0
    for number, depth in reversed(order):
        below = [places[child][0] for child in children.get(number, ())]
        places[number] = (sum(below) / len(below) if below else leaves, depth)
        leaves += not below
    return places


def _decision(visit: Visit, labels: Sequence[Hashable]) -> str:
    if visit["node"] < 0:
        return "all trees"
    words = ("root not", "root") if visit["chooses_root"] else ("without", "with")
    name = labels[visit["node"]] if visit["node"] < len(labels) else "further trees"
    return f"{words[visit['keep']]} {name}"


def _figures(visit: Visit) -> str:
    return f"bound {precise(visit['bound'])}, {counted(visit['size'], 'node')} left"
