"""SteinLib's STP format, which the DIMACS and PACE challenges use too."""

import json
import re
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from pcst.formats import limits
from pcst.formats.graphs.stp_lines import LABELS_MARK, Rows, StpLines
from pcst.formats.simple_edges import prized_rows, simple_edges
from pcst.formats.text.decoding import Text
from pcst.formats.text.sources import Source
from pcst.model.arrays import Floats, Indices
from pcst.model.errors import InputError
from pcst.model.instance import PROBLEM_TITLES, Instance
from pcst.model.solution import plain_label
from pcst.model.words import counted

_SIGNS = re.compile(
    rb"^[ \t]*(33D32945|SECTION[ \t]+(GRAPH|COMMENTS?)[ \t]*$|NODES[ \t]+\d+\s+(EDGES|ARCS)\s)",
    re.IGNORECASE | re.MULTILINE,
)
_PROBLEM_LINES = {
    "pcst": "Prize-Collecting Steiner Problem in Graphs",
    "mwcs": "Maximum Node Weight Connected Subgraph",
    "steiner": "Classical Steiner tree problem in graphs",
}


def is_stp(source: Source) -> bool:
    if source.is_workbook:
        return False
    return source.suffix == ".stp" or _SIGNS.search(source.ascii_start) is not None


def read_stp(text: Text, name: str) -> Instance:
    """Read an instance. The lines decide the problem, since the `Problem` line is often wrong."""
    file = StpLines(text).scan()
    if not file.ended and (file.section or "TERMINALS" not in file.counts):
        file.fail("the file is cut short: it ends without END and EOF")
    if "NODES" not in file.counts:
        file.fail("there is no 'Nodes' line")
    size, line = file.counts["NODES"]
    if size == 0:
        file.fail("the graph has no nodes", line)
    limits.check_announced(size, len(text.data), text.name, line)
    weights, prizes, terminals = file.rows(2, "T"), file.rows(2, "TP"), file.rows(1, "T")
    roots = file.rows(1, "ROOT", "ROOTP")
    maximise = len(weights) > 0
    edges, costs, edge_prizes, directed = _edges(file, size, maximise)
    listed = len(weights) + len(prizes) + len(terminals)
    _check_count(file, "TERMINALS", listed, listed + len(roots))
    node_costs = file.rows(1, "NW")
    if maximise:
        for rows, what in ((prizes, "prize"), (terminals, "terminal"), (node_costs, "node cost")):
            if len(rows):
                cause = f"a {what} cannot be mixed with MWCS weights (line {weights.lines[0]})"
                file.fail(cause, rows.lines[0])
        if len(weights) < size:
            file.notes.append(f"gave the weight 0 to {counted(size - len(weights), 'node')}")
    if len(node_costs) not in (0, size):
        file.fail(f"there are {size} nodes but {len(node_costs)} NW lines", node_costs.lines[-1])
    if len(set(roots.numbers[:, 0])) > 1:
        file.fail(f"there is a root already, in line {roots.lines[0]}", roots.lines[-1])
    return Instance(
        edges,
        costs,
        _by_node(file, weights if maximise else prizes, size, "a value")[:, 0],
        root=int(_nodes(file, roots, size)[0, 0]) if len(roots) else None,
        terminals=_nodes(file, terminals, size)[:, 0],
        node_costs=node_costs.numbers[:, 0] if len(node_costs) else None,
        directed=directed,
        maximise=maximise,
        labels=_labels(file, size),
        positions=_positions(file, size),
        name=name,
        notes=tuple(file.notes),
        edge_prizes=edge_prizes,
    )


def _nodes(file: StpLines, rows: Rows, size: int, columns: int = 1) -> Indices:
    # Column by column, since NumPy is slow over rows of two.
    numbers = np.column_stack([rows.numbers[:, column] for column in range(columns)])
    if len(rows) and (numbers.min() < 1 or numbers.max() > size):
        row, column = np.argwhere((numbers < 1) | (numbers > size))[0]
        cause = f"node {numbers[row, column]:.15g} is unknown: the nodes are 1 to {size}"
        file.fail(cause, rows.lines[row])
    return numbers.astype(np.int32) - 1


def _by_node(file: StpLines, rows: Rows, size: int, what: str) -> Floats:
    nodes = _nodes(file, rows, size)[:, 0]
    values = np.zeros((size, rows.numbers.shape[1] - 1))
    values[nodes] = rows.numbers[:, 1:]
    clash = (values[nodes] != rows.numbers[:, 1:]).any(axis=1)
    if clash.any():
        node = nodes[np.argmax(clash)]
        lines = rows.lines[nodes == node]
        file.fail(f"node {node + 1} has {what} already, in line {lines[0]}", lines[-1])
    return values


def _check_count(file: StpLines, keyword: str, *found: int) -> None:
    if keyword in file.counts and file.counts[keyword][0] not in found:
        count, line = file.counts[keyword]
        file.fail(f"the header announces {count} {keyword.lower()}, but {found[0]} follow", line)


def _edges(
    file: StpLines, size: int, maximise: bool
) -> tuple[Indices, Floats, Floats | None, bool]:
    """The edges, their costs and prizes, and whether they are arcs."""
    bare, priced = file.rows(2, "E"), file.rows(3, "E")
    arcs, two_way = file.rows(3, "A"), file.rows(4, "A", "AA")
    edge_count, arc_count = len(bare) + len(priced), len(arcs) + len(two_way)
    limits.check_count(edge_count + arc_count, limits.EDGES, "edges", file.text.name)
    listed = edge_count + (0 if "ARCS" in file.counts else arc_count)
    _check_count(file, "EDGES", listed, listed + len(two_way))
    # SteinLib's set 1R writes an edge as a two-way arc, and counts it twice.
    doubled = file.counts.get("EDGES", [listed])[0] > listed
    arc_count += 0 if "EDGES" in file.counts else edge_count
    _check_count(file, "ARCS", arc_count, arc_count + len(two_way))
    if maximise:
        for lines in (arcs.lines, two_way.lines):
            if len(lines):
                file.fail("MWCS with arcs is not solved here; for prizes write 'TP'", lines[0])
    elif len(bare):
        file.fail("the edge has no cost", bare.lines[0])
    ends = [_nodes(file, rows, size, 2) for rows in (bare, priced, arcs, two_way)]
    costs = [np.zeros(len(bare)), *(rows.numbers[:, 2] for rows in (priced, arcs, two_way))]
    even = doubled and (two_way.numbers[:, 2] == two_way.numbers[:, 3]).all()
    directed = len(arcs) > 0 or (len(two_way) > 0 and not even)
    if directed:
        ends += [ends[1][:, ::-1], ends[3][:, ::-1]]
        costs += [costs[1], two_way.numbers[:, 3]]
    edges, values = np.concatenate(ends), np.concatenate(costs)
    if maximise and values.any():  # the number is a score
        charges, prizes = np.maximum(-values, 0), np.maximum(values, 0)
        rows, notes = prized_rows(edges, charges, prizes)
        file.notes += notes
        return edges[rows], charges[rows], prizes[rows], False
    edges, values, notes = simple_edges(edges, values, directed)
    file.notes += notes
    return edges, values, None, directed


def _positions(file: StpLines, size: int) -> Floats | None:
    rows = file.coordinates()
    if not len(rows):
        return None
    positions = _by_node(file, rows, size, "coordinates")
    if missing := size - len(np.unique(rows.numbers[:, 0])):
        file.notes.append(f"left out the coordinates: {counted(missing, 'node')} without any")
        return None
    return positions


def _labels(file: StpLines, size: int) -> Sequence[Hashable]:
    if file.labels is None:
        return range(1, size + 1)
    if not len(file.labels) == len(set(file.labels)) == size:
        file.fail(f"the #label lines do not give {size} different names", file.counts["NODES"][1])
    return file.labels


def beyond_stp(instance: Instance) -> str | None:
    """What the instance has that STP has no lines for."""
    if instance.pairs:
        return "the pairs of a Steiner forest"
    if instance.maximise:
        return "an MWCS instance with terminals" if len(instance.terminals) else None
    return None if instance.edge_prizes is None else "prizes on edges, but for the scores of MWCS"


def write_stp(instance: Instance) -> bytes:
    """The instance as an STP file. Ids other than 1 to n travel in comment lines."""
    if what := beyond_stp(instance):
        raise InputError(f"STP cannot hold {what}")
    return "".join(f"{line}\n" for line in _stp_lines(instance)).encode()


def edge_scores(instance: Instance) -> Floats:
    """What each edge adds to the weight in MWCS."""
    return (0.0 if instance.edge_prizes is None else instance.edge_prizes) - instance.costs


def stp_comment(name: str, **more: str) -> Iterator[str]:
    """The comment section, which solution files have too."""
    yield "SECTION Comment"
    for keyword, value in {"Name": name, **more}.items():
        yield '{} "{}"'.format(keyword, re.sub(r'[\s"\x00-\x1f]+', " ", value))
    yield "END\n"


def _exact(values: Floats) -> list[str]:
    return [repr(value).removesuffix(".0") for value in values.tolist()]


def _stp_lines(instance: Instance) -> Iterator[str]:
    yield "33D32945 STP File, STP Format Version 1.0\n"
    problem = _PROBLEM_LINES.get(instance.problem, PROBLEM_TITLES[instance.problem])
    lost = "The tree cost and the hub penalty are not in this file."
    more = {"Remark": lost} if instance.controls.adds_terms else {}
    yield from stp_comment(instance.name, Creator="pcst", Problem=problem, **more)
    yield f"SECTION Graph\nNodes {instance.node_count}"
    yield f"{'Arcs' if instance.directed else 'Edges'} {instance.edge_count}"
    keyword, (tails, heads) = "A" if instance.directed else "E", (instance.edges.T + 1).tolist()
    values = edge_scores(instance) if instance.maximise else instance.costs
    bare = instance.maximise and not values.any()
    for tail, head, value in zip(tails, heads, _exact(values), strict=True):
        yield f"E {tail} {head}" if bare else f"{keyword} {tail} {head} {value}"
    yield "END\n\nSECTION Terminals"
    valued = np.flatnonzero((instance.prizes != 0) | instance.maximise)
    yield f"Terminals {len(valued) + len(instance.terminals)}"
    if instance.root is not None:
        yield f"{'RootP' if instance.problem == 'pcst' else 'Root'} {instance.root + 1}"
    for node, value in zip(valued.tolist(), _exact(instance.prizes[valued]), strict=True):
        yield f"{'T' if instance.maximise else 'TP'} {node + 1} {value}"
    yield from (f"T {node + 1}" for node in instance.terminals.tolist())
    yield "END\n"
    if instance.node_costs is not None:
        yield "SECTION NodeWeights"
        yield from (f"NW {cost}" for cost in _exact(instance.node_costs))
        yield "END\n"
    if instance.positions is not None:
        yield "SECTION Coordinates"
        pairs = zip(*map(_exact, instance.positions.T), strict=True)
        yield from (f"DD {node} {x} {y}" for node, (x, y) in enumerate(pairs, 1))
        yield "END\n"
    if any(label != node for node, label in enumerate(instance.labels, 1)):
        yield f"{LABELS_MARK} 1"
        for node, label in enumerate(instance.labels, 1):
            yield f"#label {node} {json.dumps(plain_label(label))}"
    yield "EOF"
