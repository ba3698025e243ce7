"""Read a tree that was written earlier, by us or by another solver, back into its instance."""

import json
import re
from collections import defaultdict
from contextlib import suppress
from math import isclose

import numpy as np

from pcst.formats.graphs.stp import edge_scores
from pcst.formats.hints import Hints
from pcst.formats.reading import interpret, read_content
from pcst.formats.text.decoding import Text, decode, quoted
from pcst.formats.text.sources import Input, Source, open_sources
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.solution import Solution
from pcst.validation import answer_fault

_BEST = re.compile(rb"^[ \t]*SECTION[ \t]+(Best|Final)Solution", re.IGNORECASE | re.MULTILINE)
_OUR_VALUE = re.compile(rb'Program "pcst .*?^Solution (\S+)', re.DOTALL | re.MULTILINE)
_OUR_GEOJSON = re.compile(rb'\{\s*"type":\s*"FeatureCollection".*?"pcst":', re.DOTALL)
Listing = tuple[list[int], list[tuple[int, int]]]  # nodes, and edges as pairs of nodes


def read_tree(file: Input, instance: Instance) -> Solution:
    """Read a tree that pcst or another solver wrote, and check it against its instance.

    Parameters
    ----------
    file : path or open file
        A DIMACS solution, or a tree as CSV, JSON or GraphML.
    instance : Instance
        The instance that the tree answers.

    Returns
    -------
    Solution
        Its objective is worked out anew. It has the status ``"feasible"`` and no bound.

    Raises
    ------
    InputError
        Unless the file holds a forest of the instance's edges with its root and terminals, or one
        that connects its pairs. Only prizes on edges allow cycles, and only a tree cost allows an
        empty answer.

    Examples
    --------
    >>> import pcst
    >>> ids = ["mill", "inn", "hut"]
    >>> path = pcst.Instance([(0, 1), (1, 2)], [3, 5], [9, 6, 2], labels=ids)
    >>> from io import StringIO
    >>> pcst.read_tree(StringIO("source,target\\ninn,hut"), path).parts
    {'edge_cost': 5.0, 'lost_prizes': 9.0}
    """
    sources = open_sources(file)
    name, stem = sources[0].name, sources[0].stem
    text = None if sources[0].is_workbook else decode(sources[0])
    try:
        if text and _BEST.search(text.data):
            return _numbered_tree(text, instance, stem)
        names, pairs = (text and _geojson_names(text)) or _names(sources)
        return _checked(_by_names(names, pairs, instance), instance, stem)
    except InputError as error:
        raise InputError(error.cause, error.file or name, error.line) from None


def _checked(listing: Listing, instance: Instance, name: str) -> Solution:
    nodes = np.unique(np.array(listing[0], np.int32))
    edges = np.array(sorted(_edges_between(listing[1], instance)), np.int32)
    if fault := answer_fault(instance, nodes, edges, most_trees=np.inf):
        raise InputError(f"this is no answer to the instance: {fault}")
    return Solution(instance, name, nodes, edges, None, "feasible", 0.0)


def _numbered_tree(text: Text, instance: Instance, name: str) -> Solution:
    """Only the objective that a file states tells whether it is from before sites had drops."""
    listing = _dimacs(text, instance.node_count)
    if (feet := _feet(instance)) and (stated := _OUR_VALUE.search(text.data)):
        for each in (listing, _renumbered(listing, feet, instance)):
            with suppress(InputError, ValueError):
                tree = _checked(each, instance, name)
                if isclose(tree.objective, float(stated[1]), rel_tol=1e-6):
                    return tree
    return _checked(listing, instance, name)


def _dimacs(text: Text, size: int) -> Listing:
    found: dict[str, list[list[int]]] = {"V": [], "E": [], "VERTICES": [], "EDGES": []}
    start = next(_BEST.finditer(text.data)).start()
    line = text.line_at(start)
    for content in text.data[start:].decode().rstrip().split("\n")[1:]:
        line += 1
        keyword, *words = content.partition("#")[0].upper().split() or [""]
        if keyword == "END":
            break
        numbers = [int(word) for word in words if re.fullmatch("[0-9]{1,18}", word)]
        if keyword and (
            keyword not in found or not len(words) == len(numbers) == 1 + (keyword == "E")
        ):
            raise InputError(
                f"expected 'V node' or 'E node node', not {quoted(content)}", line=line
            )
        if keyword in ("V", "E") and not all(1 <= number <= size for number in numbers):
            raise InputError(f"a node is unknown: the nodes are 1 to {size}", line=line)
        found.get(keyword, []).append(numbers)
    else:
        raise InputError("the file is cut short: it ends without END", line=line)
    for counts, items in (("VERTICES", "V"), ("EDGES", "E")):
        if found[counts] not in ([], [[len(found[items])]]):
            announced = f"{found[counts][0][0]} {counts.lower()}"
            cause = f"the section announces {announced}, but {len(found[items])} follow"
            raise InputError(cause, line=line)
    return [node - 1 for (node,) in found["V"]], [(u - 1, v - 1) for u, v in found["E"]]


def _geojson_names(text: Text) -> tuple[list[str], list[list[int]]] | None:
    """Our own export names its nodes. Read as a map, nodes that lie close together would merge."""
    if _OUR_GEOJSON.match(text.data):
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            places: dict[str, int] = {}
            pairs = []
            for feature in json.loads(text.data)["features"]:
                is_node = feature["geometry"]["type"] == "Point"
                keys = ["id"] if is_node else ["source", "target"]
                names = [str(feature["properties"][key]) for key in keys]
                ends = [places.setdefault(name, len(places)) for name in names]
                pairs += [] if is_node else [ends]
            return list(places), pairs
    return None


def _names(sources: list[Source]) -> tuple[list[str], list[list[int]]]:
    """The names of a tree's nodes, and its edges as places among them."""
    tree = read_content(sources, Hints())
    if not isinstance(tree, Instance):
        if not any(map(len, tree.tables)):
            return [], []
        tree = interpret(tree, Hints())
    return list(map(str, tree.labels)), tree.edges.tolist()


def _by_names(names: list[str], pairs: list[list[int]], instance: Instance) -> Listing:
    index = {str(label): node for node, label in enumerate(instance.labels)}
    for name in names:
        if name not in index:
            raise InputError(f"{quoted(name)} is not a node of the instance")
    nodes = [index[name] for name in names]
    return _with_drops(nodes, [(nodes[u], nodes[v]) for u, v in pairs], _feet(instance))


def _feet(instance: Instance) -> dict[int, int]:
    """For each site beside a line, the node where its drop begins."""
    kinds = instance.geography.kinds if instance.geography else {}
    return {site: foot for (foot, site), kind in kinds.items() if kind == "drop"}


def _renumbered(listing: Listing, feet: dict[int, int], instance: Instance) -> Listing:
    """Earlier releases gave a site the number of its foot, and numbered further ones there last."""
    taken = {*instance.terminals.tolist(), *np.flatnonzero(instance.prizes).tolist()}
    new: dict[int, int] = {}
    further = min(feet)
    for site, foot in sorted(feet.items()):
        if foot in taken:
            new[further], further = site, further + 1
        else:
            new[foot] = site
            taken.add(foot)
    pairs = [(new.get(u, u), new.get(v, v)) for u, v in listing[1]]
    return _with_drops([new.get(node, node) for node in listing[0]], pairs, feet)


def _with_drops(nodes: list[int], pairs: list[tuple[int, int]], feet: dict[int, int]) -> Listing:
    """Earlier releases moved each site of a map onto its line, where the drop now begins."""
    if all(feet.get(u, v) == v and feet.get(v, u) == u for u, v in pairs):
        return nodes, pairs
    drops = [(feet[node], node) for node in nodes if node in feet]
    moved = [(feet.get(u, u), feet.get(v, v)) for u, v in pairs]
    return [*nodes, *(foot for foot, _ in drops)], [(u, v) for u, v in moved if u != v] + drops


def _edges_between(pairs: list[tuple[int, int]], instance: Instance) -> list[int]:
    """Of parallel edges the best, and the next best for a pair that is listed again."""
    near = np.flatnonzero(np.isin(instance.edges, pairs).all(axis=1))
    choices = defaultdict(list)
    for edge in near[np.argsort(edge_scores(instance)[near])].tolist():
        ends = instance.edges[edge].tolist()
        choices[tuple(ends if instance.directed else sorted(ends))].append(edge)
    edges = []
    for u, v in pairs:
        pair = (u, v) if instance.directed else (min(u, v), max(u, v))
        if not choices.get(pair):
            lack = "no second" if pair in choices else "no"
            raise InputError(
                f"the instance has {lack} edge {instance.labels[u]}-{instance.labels[v]}"
            )
        edges.append(choices[pair].pop())
    return edges
