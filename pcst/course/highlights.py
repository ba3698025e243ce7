"""What a lesson points at, from words such as `edge:AB,BC+moat:AB` to a scene's own indices."""

from collections.abc import Iterable

from pcst.course.examples.run import cluster_names, cluster_of, edge_between
from pcst.view.scenes.scene import Scene

# Lists of indices by kind; `player/teaching/types.js` describes them.
Highlight = dict[str, list[object]]

_SIDES = ("left", "right")
_LIVE = ("active", "dead", "moats", "tree", "lost")  # the player works these out at each moment


def highlights_of(words: str, scenes: list[Scene]) -> list[Highlight]:
    """One highlight for each scene. `left/` or `right/` before a part keeps it to one of two."""
    highlights: list[Highlight] = [{} for _ in scenes]
    for part in filter(None, words.split("+")):
        side, _, named = part.rpartition("/")
        if side and side not in _SIDES[: len(scenes)]:
            raise ValueError(f"there is no picture {side!r}")
        for place, (scene, highlight) in enumerate(zip(scenes, highlights, strict=True)):
            if side in ("", _SIDES[place]):
                for kind, items in _resolve(named, scene):
                    highlight.setdefault(kind, []).extend(items)
    return highlights


def _resolve(part: str, scene: Scene) -> Iterable[tuple[str, Iterable[object]]]:
    graph = scene.graph
    kind, _, listed = part.partition(":")
    names = listed.split(",")
    if part in _LIVE:
        yield "live", [part]
    elif part == "edges":
        yield "edges", range(len(graph.costs))
    elif kind == "node":
        yield "nodes", _nodes(scene, "".join(names))
    elif kind == "edge":
        yield "edges", [edge_between(graph, pair) for pair in names]
    elif kind == "moat":
        yield "moats", [cluster_of(cluster_names(scene), nodes) for nodes in names]
    elif kind == "set":
        yield "sets", [_nodes(scene, nodes) for nodes in names]
    elif kind == "cut":
        inside, ends = _nodes(scene, listed), graph.edges.tolist()
        yield "sets", [inside]
        yield "edges", [e for e, (u, v) in enumerate(ends) if (u in inside) != (v in inside)]
    else:
        raise ValueError(f"{part!r} names nothing in the picture")


def _nodes(scene: Scene, names: str) -> list[int]:
    labels = [str(label) for label in scene.graph.labels]
    if unknown := [name for name in names if name not in labels]:
        raise ValueError(f"there is no node {unknown[0]}")
    return [labels.index(name) for name in names]
