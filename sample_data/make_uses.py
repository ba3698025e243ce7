"""Generate what the front door shows: `python -m sample_data.make_uses`.

The genes, their results, the streets and the houses are all made up.
"""

import json
import re
from collections.abc import Mapping
from pathlib import Path

import networkx as nx
import numpy as np

import pcst
from pcst.model.runs.trace import MoatTrace
from pcst.model.sketch import drawn
from pcst.view.palette import PALETTES, SERIES

FOLDER = Path(__file__).parent
Feature = tuple[Mapping[str, object], str, object]  # properties, kind and coordinates


def genes() -> dict[str, str]:
    """A network with hubs, in which one connected set of genes has changed."""
    rng, graph = np.random.default_rng(3), nx.powerlaw_cluster_graph(600, 3, 0.3, seed=3)
    module = [300]
    while len(module) < 34:
        near = [n for n in graph[module[rng.integers(len(module))]] if graph.degree[n] < 14]
        module += [n for n in rng.permutation(near).tolist() if n not in module][:1]
    change = rng.normal(0, 0.25, 600)
    change[module] += rng.choice([-1, 1, 1], 34) * rng.gamma(5, 0.3, 34) * (rng.random(34) < 0.88)
    padj = np.minimum(1, 2.5 * np.exp(-(np.abs(change / 0.3) ** 1.35)))
    names = [f"GEN{number}" for number in rng.permutation(600) + 1]
    edges = [f"{names[u]},{names[v]}" for u, v in graph.edges]
    rows = [f"{name},{x:.2f},{p:.2g}" for name, x, p in zip(names, change, padj, strict=True)]
    return {
        "generated_genes_edges.csv": "\n".join(["gene1,gene2", *edges, ""]),
        "generated_results.csv": "\n".join(["gene,log2FoldChange,padj", *rows, ""]),
    }


def streets() -> dict[str, str]:
    """A warped grid with gaps, out at sea, and houses at some of its junctions."""
    rng, grid = np.random.default_rng(4), nx.grid_2d_graph(20, 11)
    kept = nx.minimum_spanning_tree(
        nx.Graph((u, v, {"weight": rng.random()}) for u, v in grid.edges)
    )
    kept.add_edges_from(edge for edge in grid.edges if rng.random() < 0.55)
    places = {}
    for x, y in grid:
        bent = np.array([x + 0.7 * np.sin(y / 3), y + 0.8 * np.sin(x / 4)]) + rng.normal(0, 0.1, 2)
        places[x, y] = (0.0011 * bent + (3, 2)).round(6).tolist()
    lines: list[Feature] = [({}, "LineString", [places[u], places[v]]) for u, v in kept.edges]
    spots = rng.permutation(list(places.values()))[:30].tolist()
    houses: list[Feature] = [
        ({"name": f"House {number}", "residents": int(rng.geometric(0.18))}, "Point", spot)
        for number, spot in enumerate(spots, 1)
    ]
    return {
        "generated_streets.geojson": geojson(lines),
        "generated_houses.geojson": geojson(houses),
    }


def geojson(features: list[Feature]) -> str:
    rows = (
        json.dumps(
            {"type": "Feature", "properties": own, "geometry": {"type": kind, "coordinates": at}}
        )
        for own, kind, at in features
    )
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(rows) + "\n]}\n"


def moats() -> str:
    """A real run of GW as an SVG that plays by itself, so that the first page waits for nothing."""
    nodes = {
        "A": (80, 150, 150), "B": (128, 92, 90), "C": (146, 186, 110), "D": (220, 136, 30),
        "E": (310, 94, 140), "F": (362, 138, 130), "G": (316, 192, 90), "H": (440, 52, 24),
        "I": (440, 220, 28), "J": (216, 30, 18),
    }  # fmt: skip
    instance = drawn(nodes, "AB AC BC BD CD DE DG EF FG EG FH EH FI GI BJ EJ CG").instance()
    tree = pcst.solve(instance, "gw", trace=True)
    trace, points, grey = tree.trace, instance.positions, PALETTES["light"]["muted"]
    assert isinstance(trace, MoatTrace) and points is not None

    def animated(name: str, *steps: tuple[float, float]) -> str:
        """`steps` are times of the run, which takes the first 60 % of the loop, and values."""
        times = ";".join(f"{0.6 * time / trace.end_time:.3f}" for time, _ in steps)
        values = ";".join(f"{value:.3g}" for _, value in (steps[0], *steps, steps[-1]))
        loop = 'dur="10s" repeatCount="indefinite"'
        return f'<animate attributeName="{name}" keyTimes="0;{times};1" values="{values}" {loop}/>'

    def line(edge: int, colour: str, width: float, inside: str = "") -> str:
        ends = 'x1="{:g}" y1="{:g}" x2="{:g}" y2="{:g}"'.format(*points[instance.edges[edge]].flat)
        return f'<line {ends} stroke="{colour}" stroke-width="{width}">{inside}</line>'

    def disc(node: int, radius: float, inside: str = "") -> str:
        x, y = points[node]
        return f'<circle cx="{x:g}" cy="{y:g}" r="{radius:.3g}">{inside}</circle>'

    bands: dict[int, str] = {}
    for node in range(instance.node_count):
        cluster, radius = node, 0.0
        while cluster >= 0:
            born, stopped = trace.born[cluster], trace.stopped[cluster]
            if stopped > born:
                steps = (born, 0), (born, radius), (stopped, radius := radius + stopped - born)
                bands[cluster] = bands.get(cluster, "") + disc(node, radius, animated("r", *steps))
            cluster = trace.parent[cluster]
    parts = ['<g opacity="0.4">']
    parts += [f'<g fill="{SERIES[at % 5]}">{bands[at]}</g>' for at in sorted(bands, reverse=True)]
    parts += ["</g>", *(line(edge, grey, 0.7) for edge in range(instance.edge_count))]
    for edge, time in zip(trace.merge_edges, trace.born[instance.node_count :], strict=True):
        if edge in tree.edge_indices:
            parts.append(line(edge, SERIES[0], 4, animated("opacity", (time, 0), (time, 1))))
    for node, prize in enumerate(instance.prizes):
        fill = SERIES[0] if node in tree.node_indices else grey
        parts.append(f'<g fill="{fill}">{disc(node, 2 + prize**0.5 / 2)}</g>')
    still = re.sub("<animate .*?/>", "", moving := "\n".join(parts))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 480 270">\n'
        "<!-- Generated by sample_data/make_uses.py -->\n<style>#still{display:none}"
        "@media(prefers-reduced-motion){#still{display:inline}#moving{display:none}}</style>\n"
        f'<g id="moving">{moving}</g>\n<g id="still">{still}</g>\n</svg>\n'
    )


def main() -> None:
    for name, files in (("genes", genes()), ("streets", streets())):
        (folder := FOLDER / "graphs" / name).mkdir(exist_ok=True)
        for file, text in files.items():
            (folder / file).write_bytes(text.encode())
    (FOLDER / "moats.svg").write_bytes(moats().encode())


if __name__ == "__main__":
    main()
