"""A scene in the shapes that `player/core/types.js` lists, as one string."""

from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcst.model.arrays import Floats, Indices
from pcst.model.controls import NO_CONTROLS
from pcst.model.runs.trace import Marks
from pcst.view.layout.placement import charged_costs
from pcst.view.scenes import framing, reasons
from pcst.view.scenes.encoding import Rounded, encode
from pcst.view.scenes.framing import places_among
from pcst.view.scenes.maps import map_facts
from pcst.view.scenes.moat_timeline import Moats
from pcst.view.scenes.raster import shades
from pcst.view.scenes.rings import rings_of
from pcst.view.scenes.scene import Answer, Scene

_MOST_NODES_EXPLAINED = 300_000  # beyond these, only what is drawn can be found, and no path is
_MOST_EDGES_EXPLAINED = 1_500_000
_MOST_PIXELS_EXACT = 100_000  # beyond it, figures keep the four digits that are shown
_MOST_EVENTS_PLOTTED = 50_000

Json = dict[str, object]


def pack(scene: Scene) -> str:
    nodes, edges, steps = scene.layout.nodes, framing.shown_edges(scene), scene.narration.steps
    close = framing.close_frame(scene)
    return encode(
        {
            "title": scene.title,
            "note": scene.layout.note,
            "summary": scene.narration.details.get("summary", ""),
            "graph": _graph(scene, edges),
            "undrawn": _undrawn(scene),
            "answer": scene.answer and _answer(scene, scene.answer, edges),
            "whole": framing.whole_frame(scene)._asdict(),
            "close": close and close._asdict(),
            "closeFromAt": float(_places(framing.close_from(scene))),
            "forced": _by_place({node: bool(way) for node, way in scene.forced.items()}, nodes),
            "meets": _by_place(scene.meets, nodes),
            "captions": _by_place(scene.captions, nodes),
            "edgeCaptions": _by_place(scene.edge_captions, edges),
            "columns": [
                {
                    "title": title,
                    "target": target,
                    "values": np.asarray(values, float)[nodes if target == "nodes" else edges],
                    "isShare": is_share,
                }
                for title, target, values, is_share in scene.columns
            ],
            "backdrop": None if scene.backdrop is None else np.asarray(scene.backdrop, np.uint8),
            "marks": [_marks(marks, nodes, edges) for marks in scene.narration.marks],
            "rings": [
                each._asdict() | {"start": _places(each.start), "end": float(_places(each.end))}
                for each in rings_of(scene)
            ],
            "attachments": dict(scene.attachments),
            "pseudocode": scene.narration.pseudocode,
            "steps": {
                "at": _places([step.time for step in steps]),
                "sentence": [step.sentence for step in steps],
                "line": [int(step.line) for step in steps],
                "role": [step.role for step in steps],
            },
            "moats": scene.moats and _moats(scene, scene.moats, edges),
        }
    )


def _places(values: ArrayLike) -> NDArray[np.float32]:
    """Playhead places are all rounded alike, so that comparing them in the browser is exact."""
    return np.asarray(values, np.float32)


def _is_huge(scene: Scene) -> bool:
    return scene.layout.grid is not None and len(scene.layout.nodes) > _MOST_PIXELS_EXACT


def _figures(scene: Scene, values: Floats, bits: int = 16) -> Floats | Rounded:
    return Rounded(values, bits) if _is_huge(scene) else values


def _is_explained(scene: Scene) -> bool:
    graph = scene.graph
    return graph.node_count <= _MOST_NODES_EXPLAINED and len(graph.costs) <= _MOST_EDGES_EXPLAINED


def _node_data(scene: Scene, nodes: Indices) -> Json:
    graph = scene.graph
    prizes, node_costs = getattr(graph, "prizes", None), getattr(graph, "node_costs", None)
    raster = scene.layout.raster
    named = nodes[: raster.site_count] if raster else None if scene.layout.grid else nodes
    return {
        "labels": None if named is None else [str(graph.labels[node]) for node in named.tolist()],
        "prizes": np.zeros(len(nodes)) if prizes is None else _figures(scene, prizes[nodes]),
        "nodeCosts": None if node_costs is None else node_costs[nodes],
    }


def _graph(scene: Scene, edges: Indices) -> Json:
    graph, layout = scene.graph, scene.layout
    nodes, root, as_graph = layout.nodes, getattr(graph, "root", None), layout.grid is None
    controls, edge_prizes = (
        getattr(graph, "controls", NO_CONTROLS),
        getattr(graph, "edge_prizes", None),
    )
    roots = places_among(nodes, np.array([-1 if root is None else root]))[0].tolist()
    return _node_data(scene, nodes) | {
        "name": graph.name,
        "problem": graph.problem,
        "nodeCount": graph.node_count,
        "firstId": graph.labels.start if isinstance(graph.labels, range) else None,
        "grid": layout.grid,
        "raster": _raster(scene),
        "map": _map(scene),
        "bends": layout.bends and layout.bends._asdict(),
        "ids": nodes if as_graph else None,
        "positions": layout.positions if as_graph else None,
        "placed": graph.positions is not None,
        "gap": framing.usual_gap(scene),
        "byImportance": framing.by_importance(scene) if as_graph or layout.raster else nodes[:0],
        "thinning": framing.edge_thinning(scene).astype(np.float32) if as_graph else None,
        "ends": np.searchsorted(nodes, graph.edges[edges]).astype(np.int32),
        "costs": _figures(scene, charged_costs(graph)[edges]),
        "edgePrizes": None if edge_prizes is None else edge_prizes[edges],
        "treeCost": controls.tree_cost,
        "sources": None if controls.sources is None else controls.sources.astype(np.int32),
        "hasHubPenalty": controls.hub_costs is not None,
        "root": roots[0] if roots else -1,
        "terminals": places_among(nodes, framing.terminals_of(graph))[0],
        "pairs": getattr(graph, "pairs", ()),
        "pairTags": _by_place(framing.pair_tags(graph), nodes),
        "directed": bool(getattr(graph, "directed", False)),
        "lengthPerCost": layout.length_per_cost,
        "nodeTips": _tips(scene.node_tips, nodes),
        "edgeTips": _tips(scene.edge_tips, edges),
    }


def _map(scene: Scene) -> Json | None:
    if (facts := map_facts(scene.graph, scene.layout)) is None:
        return None
    return dict(zip(("scale", "unit", "nearMisses", "crossings", "barriers"), facts, strict=True))


def _raster(scene: Scene) -> Json | None:
    if (raster := scene.layout.raster) is None:
        return None
    return {
        "cells": raster.cells,
        "costs": _figures(scene, raster.cell_costs),
        "shades": shades(raster),
        "cellHeight": scene.layout.pixel_height,
    }


def _undrawn(scene: Scene) -> Json | None:
    """Where a part of the graph is drawn: all its nodes, so that any of them can be found."""
    graph = scene.graph
    if len(scene.layout.nodes) == graph.node_count or not _is_explained(scene):
        return None
    positions = None if graph.positions is None else graph.positions * [1, -1]
    return _node_data(scene, np.arange(graph.node_count, dtype=np.int32)) | {"positions": positions}


def _answer(scene: Scene, answer: Answer, edges: Indices) -> Json:
    barred = [node for node, inside in scene.forced.items() if not inside]
    ways = reasons.ways_to(scene.graph, answer.nodes, barred) if _is_explained(scene) else None
    return {
        "nodes": places_among(scene.layout.nodes, answer.nodes)[0],
        "edges": places_among(edges, answer.edges)[0],
        "toward": ways and ways.toward,
        "stepCosts": ways and ways.step_costs,
        "stepPrizes": ways and ways.step_prizes,
        "isCheapest": ways and ways.is_cheapest,
        "multiplier": answer.multiplier,
        "budgetLeft": answer.budget_left,
        "isFitted": answer.is_fitted,
        "removedAt": _places(reasons.removed_at(scene)),
    }


def _by_place(values: Mapping[int, object], shown: Indices) -> list[tuple[int, object]]:
    places, present = places_among(shown, np.fromiter(values, np.int32))
    return list(zip(places.tolist(), compress(values.values(), present), strict=True))


def _tips(tips: Sequence[str] | Mapping[int, str], shown: Indices) -> list[str]:
    if isinstance(tips, Mapping):
        return [tips.get(item, "") for item in shown.tolist()]
    return [str(tips[item]) for item in shown.tolist()] if len(tips) else []


def _marks(marks: Marks, nodes: Indices, edges: Indices) -> Json:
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


def _moats(scene: Scene, moats: Moats, edges: Indices) -> Json:
    trace, clusters = moats.trace, moats.clusters
    split_edges, present = places_among(edges, trace.split_edges)
    merge_edges = np.full(0 if _is_huge(scene) else len(trace.merge_edges), -1, np.int32)
    if len(merge_edges):
        places, shown = places_among(edges, trace.merge_edges)
        merge_edges[shown] = places
    count = len(moats.event_at)
    events = np.linspace(0, count - 1, min(count, _MOST_EVENTS_PLOTTED)).round().astype(int)
    if not _is_huge(scene):
        events = np.arange(count)
    return {
        "nodeCount": len(trace.prizes),
        "root": -1 if trace.root is None else trace.root,
        "costs": _figures(scene, trace.costs[edges]),
        "born": _figures(scene, trace.born, 20),
        "lifetime": _figures(scene, trace.stopped - trace.born, 14),
        "bornAt": _places(moats.born_at),
        "diedAt": _places(moats.died_at),
        "paidAt": None if trace.cap is None else _places(moats.paid_at),
        "cap": trace.cap,
        "isPlain": trace.cap is None and not trace.preface and trace.bound_offset is not None,
        "multiplier": trace.multiplier,
        "nodePrizes": _figures(scene, trace.prizes),
        "surplus": _figures(scene, clusters.surplus),
        "series": clusters.series,
        "stripe": clusters.stripe,
        "parts": clusters.parts,
        "mergeEdges": merge_edges,
        "pruning": trace.pruning,
        "eventAt": _places(moats.event_at[events]),
        "eventTime": moats.event_time[events],
        "eventBound": moats.event_bound[events[: len(moats.event_bound)]],
        "growthEndsAt": float(_places(moats.growth_ends_at)),
        "pruningEndsAt": float(_places(moats.pruning_ends_at)),
        "objective": moats.objective,
        "splitTimes": trace.split_times[present],
        "splitEdges": split_edges,
        "splitShares": trace.split_shares[present].astype(np.float32),
    }
