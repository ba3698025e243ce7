"""A scene as one string for the player; `player/unpack.js` is the other half.

The string is base64 of a zlib stream: the length of a JSON header, the header, then the arrays
that it points to. It always travels with the player that reads it, so it is no stored format.
"""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.trace import Marks
from pcst.view.scenes.moat_timeline import Moats
from pcst.view.scenes.scene import Scene

_ARRAY_TYPES = {"uint8": "u8", "int32": "i32", "float32": "f32", "float64": "f64"}


def pack(scene: Scene) -> str:
    buffers = bytearray()

    def store(array: Any) -> dict[str, Any]:
        place = {"$": _ARRAY_TYPES[array.dtype.name], "at": len(buffers), "length": array.size}
        buffers.extend(array.tobytes() + bytes(-array.nbytes % 8))
        return place

    header = json.dumps(_describe(scene), default=store, allow_nan=False).encode()
    header += b" " * (-len(header) % 8)
    whole = len(header).to_bytes(8, "little") + header + buffers
    return base64.b64encode(zlib.compress(whole, 1)).decode()


def shown_edges(scene: Scene) -> Indices:
    """The layout's edges. Pixels have none of their own, so there it is the marked ones."""
    if scene.layout.grid is None:
        return scene.layout.edges
    marked = np.zeros(len(scene.graph.costs), bool)
    for marks in scene.story.marks:
        if marks.target != "nodes":
            marked[marks.items // (2 if marks.target == "arcs" else 1)] = True
    return np.flatnonzero(marked).astype(np.int32)


def places_among(shown: Indices, items: Any) -> tuple[Indices, Any]:
    """Where the items stand in the sorted list `shown`, and which of them are in it at all."""
    places = np.searchsorted(shown, items)
    present = np.append(shown, -1)[places] == items
    return places[present].astype(np.int32), present


def _places(values: Any) -> Any:
    """Playhead places are all rounded alike, so that comparing them in the browser is exact."""
    return np.asarray(values, np.float32)


def _describe(scene: Scene) -> dict[str, Any]:
    nodes, edges, steps = scene.layout.nodes, shown_edges(scene), scene.story.steps
    return {
        "title": scene.title,
        "note": scene.layout.note,
        "summary": scene.story.details.get("summary", ""),
        "graph": _graph(scene, edges),
        "focus": None if scene.focus is None else places_among(nodes, np.asarray(scene.focus))[0],
        "captions": _captions(scene.captions, nodes),
        "edgeCaptions": _captions(scene.edge_captions, edges),
        "backdrop": None if scene.backdrop is None else np.asarray(scene.backdrop, np.uint8),
        "marks": [_marks(marks, nodes, edges) for marks in scene.story.marks],
        "attachments": dict(scene.attachments),
        "pseudocode": scene.story.pseudocode,
        "steps": {
            "at": _places([step.time for step in steps]),
            "sentence": [step.sentence for step in steps],
            "line": [int(step.line) for step in steps],
            "role": [step.role for step in steps],
        },
        "moats": scene.moats and _moats(scene.moats, edges),
    }


def _graph(scene: Scene, edges: Indices) -> dict[str, Any]:
    graph, layout = scene.graph, scene.layout
    nodes, root = layout.nodes, getattr(graph, "root", None)
    prizes, node_costs = getattr(graph, "prizes", None), getattr(graph, "node_costs", None)
    as_graph = layout.grid is None
    return {
        "name": graph.name,
        "problem": graph.problem,
        "grid": layout.grid,
        "ids": nodes if as_graph else None,
        "positions": layout.positions if as_graph else None,
        "labels": [str(graph.labels[node]) for node in nodes.tolist()] if as_graph else None,
        "ends": np.searchsorted(nodes, graph.edges[edges]).astype(np.int32),
        "costs": graph.costs[edges],
        "prizes": np.zeros(len(nodes)) if prizes is None else prizes[nodes],
        "nodeCosts": None if node_costs is None else node_costs[nodes],
        "root": next(
            iter(places_among(nodes, np.array([-1 if root is None else root]))[0].tolist()), -1
        ),
        "terminals": places_among(nodes, np.asarray(getattr(graph, "terminals", ())))[0],
        "directed": bool(getattr(graph, "directed", False)),
        "lengthPerCost": layout.length_per_cost,
        "nodeTips": _tips(scene.node_tips, nodes),
        "edgeTips": _tips(scene.edge_tips, edges),
    }


def _captions(captions: Mapping[int, str], shown: Indices) -> list[tuple[int, str]]:
    places, present = places_among(shown, np.array(list(captions), np.int64))
    return list(zip(places.tolist(), compress(captions.values(), present), strict=True))


def _tips(tips: Sequence[str] | Mapping[int, str], shown: Indices) -> list[str]:
    if isinstance(tips, Mapping):
        return [tips.get(item, "") for item in shown.tolist()]
    return [str(tips[item]) for item in shown.tolist()] if len(tips) else []


def _marks(marks: Marks, nodes: Indices, edges: Indices) -> dict[str, Any]:
    if marks.target == "arcs":
        items, present = places_among(edges, marks.items // 2)
        items = 2 * items + marks.items[present] % 2
    else:
        items, present = places_among(nodes if marks.target == "nodes" else edges, marks.items)
    return {
        "target": marks.target,
        "role": marks.role,
        "legend": marks.legend,
        "items": items,
        "start": _places(marks.start[present]),
        "end": _places(marks.end[present]),
        "weight": marks.weight[present].astype(np.float32),
        "series": marks.series[present].astype(np.uint8),
    }


def _moats(moats: Moats, edges: Indices) -> dict[str, Any]:
    trace, clusters = moats.trace, moats.clusters
    split_edges, present = places_among(edges, trace.split_edges)
    merge_edges = np.full(len(trace.merge_edges), -1, np.int32)
    places, shown = places_among(edges, trace.merge_edges)
    merge_edges[shown] = places
    return {
        "nodeCount": len(trace.prizes),
        "root": -1 if trace.root is None else trace.root,
        "costs": trace.costs[edges],
        "parent": trace.parent,
        "born": trace.born,
        "stopped": trace.stopped,
        "bornAt": _places(moats.born_at),
        "diedAt": _places(moats.died_at),
        "size": clusters.size,
        "prize": clusters.prize,
        "surplus": clusters.surplus,
        "seat": clusters.seat,
        "series": clusters.series,
        "stripe": clusters.stripe,
        "parts": clusters.parts,
        "mergeEdges": merge_edges,
        "pruning": trace.pruning,
        "eventAt": _places(moats.event_at),
        "eventTime": moats.event_time,
        "eventBound": moats.event_bound,
        "growthEndsAt": float(_places(moats.growth_ends_at)),
        "objective": moats.objective,
        "splitTimes": trace.split_times[present],
        "splitEdges": split_edges,
        "splitShares": trace.split_shares[present].astype(np.float32),
    }
