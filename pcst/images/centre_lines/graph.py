"""Follow a thinned mask from end to branch point, and measure each branch.

In the thinned mask, a pixel with two neighbours lies within a branch, and any other is a node.
Short dead ends come from bumps in the outline and are pruned. A branch's length is that of its
smoothed course. Its width is the area of the pixels nearest to it, divided by that length, which
averages out the steps of the pixel grid.
"""

import networkx as nx
import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from pcst.images.centre_lines.thinning import thinned
from pcst.model.arrays import Flags, Floats

_SPUR = 4.0  # a dead end of fewer mean widths is a bump in the outline
_REACH = 3.0  # radii; a pixel farther from a line belongs to a dot or a spur
_SMOOTHING = 1.5  # pixels; a staircase is up to 8 % longer than the line that it stands for


def centre_lines(mask: Flags, scale: int = 1, origin: tuple[int, ...] = (0, 0)) -> nx.MultiGraph:
    """Each of the mask's pixels stands for a square of `scale` pixels, the first at `origin`.

    Nodes have `x`, `y`, a `piece` (1 is the longest) and a `kind`: end, branch, or loop for the one
    node of a ring. Edges have a `length`, a mean `width`, and `points` from the lower node on.

    >>> mask = np.zeros((9, 50), bool)
    >>> mask[3:6, 5:45] = True
    >>> [(line["length"], line["width"]) for *_, line in centre_lines(mask).edges(data=True)]
    [(40.0, 3.0)]
    """
    filled = _without_pinholes(mask)
    places = np.argwhere(thinned(filled))
    if not len(places):
        return nx.MultiGraph()
    radii = ndimage.distance_transform_edt(np.pad(filled, 1))[tuple(places.T + 1)]
    graph = _followed(_neighbours(places, mask.shape))
    for _ in range(2):  # a spur may fork
        _drop_spurs(graph, radii, _SPUR * np.count_nonzero(filled) / len(places))
    _merge_nodes(graph, radii)
    lines = _measured(graph, places.astype(float), radii, filled)
    corner = np.add(origin, (scale - 1) / 2)
    for _, node in lines.nodes(data=True):
        node["x"], node["y"] = (corner + scale * node.pop("place")[::-1]).round(2).tolist()
    for *_, line in lines.edges(data=True):
        line["points"] = (corner + scale * line["points"][:, ::-1]).round(2)
        line["length"], line["width"] = (round(scale * line[x], 2) for x in ("length", "width"))
    return lines


def _without_pinholes(mask: Flags) -> Flags:
    """A hole narrower than the line around it is noise or a glint, and makes no loop."""
    holes, _ = ndimage.label(np.pad(~mask, 1, constant_values=True))
    outline = np.count_nonzero(np.diff(mask, axis=0)) + np.count_nonzero(np.diff(mask, axis=1))
    width = 2.5 * int(mask.sum()) / max(1, int(outline))
    is_small = np.bincount(holes.ravel()) <= max(1, width**2)
    is_small[holes[0, 0]] = False
    return mask | is_small[holes[1:-1, 1:-1]]


def _neighbours(places: np.ndarray, shape: tuple[int, ...]) -> list[list[int]]:
    """By pixel. A diagonal counts only where no pixel at its corner makes the link."""
    index = np.full((shape[0] + 2, shape[1] + 2), -1)
    rows, columns = places.T + 1
    index[rows, columns] = np.arange(len(places))
    neighbours: list[list[int]] = [[] for _ in places]
    for down, right in ((0, 1), (1, 0), (1, 1), (1, -1)):
        others = index[rows + down, columns + right]
        linked = others >= 0
        if down and right:
            linked &= (index[rows + down, columns] < 0) & (index[rows, columns + right] < 0)
        for one, other in np.column_stack([np.flatnonzero(linked), others[linked]]).tolist():
            neighbours[one].append(other)
            neighbours[other].append(one)
    return neighbours


def _followed(neighbours: list[list[int]]) -> nx.MultiGraph:
    """Nodes are the pixels where a line ends or forks; each edge has its `path` of pixels."""
    graph = nx.MultiGraph()
    graph.add_nodes_from(pixel for pixel, around in enumerate(neighbours) if len(around) != 2)
    stops = set(graph)

    def follow_all(start: int) -> None:
        while neighbours[start]:
            path = [start]
            while len(path) == 1 or path[-1] not in stops:
                path.append(neighbours[path[-1]].pop())
                neighbours[path[-1]].remove(path[-2])
            graph.add_edge(start, path[-1], path=path)

    for stop in sorted(stops):
        follow_all(stop)
    for pixel, around in enumerate(neighbours):  # what is left are rings
        if around:
            stops.add(pixel)
            follow_all(pixel)
    return graph


def _drop_spurs(graph: nx.MultiGraph, radii: Floats, longest: float) -> None:
    """The shortest go first, so a line that ends in a fork keeps the longer prong."""
    for one, other, path in sorted(graph.edges(data="path"), key=lambda edge: len(edge[2])):
        tip, fork = sorted((one, other), key=graph.degree)
        is_short = len(path) <= max(longest, 2 * radii[fork] + 2)
        if is_short and graph.degree(tip) == 1 and graph.degree(fork) > 2:
            graph.remove_node(tip)
    for node in list(graph):
        if graph.degree(node) == 2 and not graph.has_edge(node, node):
            one_way, other_way = (_from(node, path) for *_, path in graph.edges(node, data="path"))
            graph.remove_node(node)
            graph.add_edge(one_way[-1], other_way[-1], path=one_way[:0:-1] + other_way)


def _merge_nodes(graph: nx.MultiGraph, radii: Floats) -> None:
    """Make one branch point of those that lie within a line's width, as at a crossing."""
    for one, other, key, path in list(graph.edges(keys=True, data="path")):
        is_short = one != other and len(path) <= radii[one] + radii[other]
        if is_short and graph.has_edge(one, other, key) and min(_degrees(graph, one, other)) > 2:
            graph.remove_edge(one, other, key)
            for *_, onward in list(graph.edges(other, data="path")):
                moved = [one if pixel == other else pixel for pixel in onward]
                graph.add_edge(moved[0], moved[-1], path=moved)
            graph.remove_node(other)


def _degrees(graph: nx.MultiGraph, *nodes: int) -> list[int]:
    return [graph.degree(node) for node in nodes]


def _from(node: int, path: list[int]) -> list[int]:
    return path if path[0] == node else path[::-1]


def _measured(graph: nx.MultiGraph, places: Floats, radii: Floats, mask: Flags) -> nx.MultiGraph:
    """Smooth the paths, and give each the area of the pixels nearest to it."""
    graph.remove_nodes_from(list(nx.isolates(graph)))  # a dot has no line
    paths = [path for *_, path in graph.edges(data="path")]
    if not paths:
        return nx.MultiGraph()
    owners = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    walked = np.concatenate(paths)
    distances, nearest = KDTree(places[walked]).query(np.argwhere(mask))
    belongs = distances <= _REACH * radii[walked[nearest]] + 1
    areas = np.bincount(owners[nearest[belongs]], minlength=len(paths))
    for (*_, line), path, area in zip(graph.edges(data=True), paths, areas, strict=True):
        points = _smoothed(places[path])
        for end, before in ((0, min(3, len(path) - 1)), (-1, -min(4, len(path)))):
            if graph.degree(path[end]) == 1:  # thinning has eaten the tip
                heading = points[end] - points[before]
                points[end] += heading / (np.hypot(*heading) or 1) * (radii[path[end]] - 0.5)
        for end in (0, -1):
            graph.nodes[path[end]]["place"] = points[end]
        length = float(np.hypot(*np.diff(points, axis=0).T).sum())
        line.update(points=points, length=length, width=float(area) / max(1.0, length))
    return _numbered(graph)


def _smoothed(points: Floats) -> Floats:
    """Its ends stay where they are."""
    reach = min(len(points) - 1, round(3 * _SMOOTHING))
    before, after = 2 * points[0] - points[reach:0:-1], 2 * points[-1] - points[-2::-1][:reach]
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / _SMOOTHING) ** 2)
    padded = np.concatenate([before, points, after])
    return np.column_stack([np.convolve(x, weights / weights.sum(), "valid") for x in padded.T])


def _numbered(graph: nx.MultiGraph) -> nx.MultiGraph:
    """Nodes from 1 on, piece by piece and the longest piece first."""
    lengths = dict(graph.degree(weight="length"))
    pieces = sorted(
        nx.connected_components(graph), key=lambda nodes: -sum(lengths[x] for x in nodes)
    )
    lines = nx.MultiGraph()
    numbers: dict[int, int] = {}
    for piece, nodes in enumerate(pieces, 1):
        for node in sorted(nodes):
            numbers[node] = len(numbers) + 1
            kind = {1: "end", 2: "loop"}.get(graph.degree(node), "branch")
            lines.add_node(numbers[node], kind=kind, piece=piece, **graph.nodes[node])
    for *_, line in graph.edges(data=True):
        path = line.pop("path")
        first, last = numbers[path[0]], numbers[path[-1]]
        lines.add_edge(
            first, last, **line | {"points": line["points"][:: -1 if first > last else 1]}
        )
    return lines
