"""Centre lines as files. Places are in pixels, with 0,0 the middle of the top left one."""

import io

import networkx as nx

from pcst.formats.text.writing import csv_text
from pcst.model.arrays import Floats
from pcst.model.pixels.pixel_size import PixelSize

VERSION = 1


def _written(points: Floats, joint: str = ",", gap: str = " ") -> str:
    return gap.join(f"{x:.10g}{joint}{y:.10g}" for x, y in points.tolist())


def lines_csv(lines: nx.MultiGraph) -> bytes:
    """A row a branch. Its course is well-known text, which a GIS reads."""
    ends = [f"{end}{part}" for end in ("from", "to") for part in ("", "_x", "_y", "_kind")]
    rows: list[list[object]] = [["branch", "piece", "length", "width", *ends, "wkt", "version"]]
    for number, (*nodes, line) in enumerate(lines.edges(data=True), 1):
        row = [number, lines.nodes[nodes[0]]["piece"], line["length"], line["width"]]
        for node in sorted(nodes):
            row += [node, *(lines.nodes[node][key] for key in ("x", "y", "kind"))]
        rows.append([*row, f"LINESTRING ({_written(line['points'], ' ', ', ')})", VERSION])
    return csv_text(rows).encode()


def lines_graphml(lines: nx.MultiGraph) -> bytes:
    plain = nx.MultiGraph(version=VERSION)
    plain.add_nodes_from(lines.nodes(data=True))
    for number, (first, last, line) in enumerate(lines.edges(data=True), 1):
        plain.add_edge(first, last, number, **line | {"points": _written(line["points"])})
    file = io.BytesIO()
    nx.write_graphml_xml(plain, file, named_key_ids=True)
    return file.getvalue()


def lines_svg(lines: nx.MultiGraph, shape: tuple[int, ...]) -> bytes:
    """Of the picture's size and transparent, to be laid over it."""
    rows, columns = shape
    pen = max(1.0, max(shape) / 800)
    branches = [
        f'<polyline points="{_written(line["points"])}"><title>branch {number}: length '
        f"{line['length']:.1f}, width {line['width']:.1f}</title></polyline>"
        for number, (*_, line) in enumerate(lines.edges(data=True), 1)
    ]
    forks = [
        f'<circle cx="{node["x"]}" cy="{node["y"]}" r="{2 * pen:g}"/>'
        for _, node in lines.nodes(data=True)
        if node["kind"] == "branch"
    ]
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{columns}" height="{rows}" '
        f'viewBox="-0.5 -0.5 {columns} {rows}" data-version="{VERSION}">',
        f"<title>Centre lines, {lines.size('length'):.1f} pixels long</title>",
        f'<g fill="none" stroke="#d55e00" stroke-width="{pen:g}" stroke-linejoin="round">',
        *branches,
        '</g>\n<g fill="#0072b2">',
        *forks,
        "</g>\n</svg>\n",
    ]
    return "\n".join(parts).encode()


def lines_swc(lines: nx.MultiGraph, size: PixelSize) -> bytes:
    """SWC, as neuron tracers read it: a point a row, with its radius and its parent.

    It holds trees only, so a branch that closes a loop ends in a copy of the node that it meets.
    Unlike the other files it is in real units where they are known, as its readers expect.
    """
    rows = [f"# pcst centre lines, version {VERSION}", f"# unit {size.unit.replace('µ', 'u')}"]
    header = len(rows)
    numbers: dict[int, int] = {}  # by node

    def add(point: Floats, width: float, parent: int) -> int:
        number = len(rows) - header + 1
        x, y, radius = (f"{size.side * each:.8g}" for each in (*point, width / 2))
        rows.append(f"{number} 0 {x} {y} 0 {radius} {parent}")
        return number

    for piece in nx.connected_components(lines):
        root = min(piece, key=lambda node: (lines.degree(node), node))
        for start, end, key in nx.edge_bfs(lines, root):
            line = lines[start][end][key]
            points = line["points"][:: -1 if start > end else 1]
            if start not in numbers:
                numbers[start] = add(points[0], line["width"], -1)
            parent = numbers[start]
            for point in points[1:]:
                parent = add(point, line["width"], parent)
            numbers.setdefault(end, parent)
    return "".join(f"{row}\n" for row in rows).encode()
