"""The user's own words for a graph's nodes and costs, as far as the files give them away."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pcst.formats.hints import USUAL_P_THRESHOLD
from pcst.model.arrays import Flags
from pcst.model.instance import Instance
from pcst.model.raster import raster_of

if TYPE_CHECKING:
    from pcst.formats.preview import TablePreview

# Only a word from this list is taken, since a wrong one would be worse than "node".
_NOUNS = re.compile(
    r"\b(gene|protein|metabolite|house|household|building|customer|school|shop|farm|village|town"
    r"|station|stop|site|author|point)s?\b"
)
_OF_GENES = re.compile(r"\b(log fold change|log fc|string id|ensembl|entrez|hgnc)\b")
_UNITS = {
    "km": r"km|kilomet(re|er)s",
    "m": r"met(re|er)s|(length|len|dist|distance) m",
    "miles": r"miles",
    "min": r"minutes",
}


@dataclass(frozen=True, eq=False)
class Terms:
    node: str = "node"
    site: str = ""  # on a map, what has the prizes; the other nodes are mere junctions
    site_count: int = 0
    unit: str = ""  # of the costs
    prize: str = ""  # the column of the prizes
    significant: Flags | None = None  # by node, where the prizes come from p-values
    threshold: float = USUAL_P_THRESHOLD


def terms_of(
    graph: Instance, tables: Sequence["TablePreview"], hints: Mapping[str, object]
) -> Terms:
    roles = {role: title for table in tables for role, title in table.roles.items()}
    valued = [table for table in tables if table.roles.keys() & {"prize", "terminal"}]
    names = [*(t.roles.get("id", "") for t in valued), *(t.title for t in valued)]
    names.sort(key=lambda name: name == "point")  # as we call the sites that have no names
    names += [roles.get("id", ""), roles.get("source", "")]
    columns = _words(*(name for table in tables for name in table.columns))
    found = _NOUNS.search(_words(*names))
    noun = found[1] if found else "gene" if _OF_GENES.search(columns) else ""
    on_map = graph.geography is not None
    threshold = float(hints.get("p_threshold") or USUAL_P_THRESHOLD)  # type: ignore[arg-type]
    at_threshold = {"p-values": 0.0, "minus-log10": -math.log10(threshold)}
    least = at_threshold.get(str(hints.get("prize_from")))
    return Terms(
        node="cell" if raster_of(graph) else "node" if on_map else noun or "node",
        site=noun or "place" if on_map else "",
        site_count=sum(table.row_count for table in valued[: None if on_map else 1]),
        unit=""
        if hints.get("cost_from") or hints.get("drop_cost", 0) not in (0, 1)
        else _unit(graph, roles.get("cost"), columns),
        prize=roles.get("prize", ""),
        significant=None if least is None else graph.prizes > least,
        threshold=threshold,
    )


def _unit(graph: Instance, cost: str | None, columns: str) -> str:
    if raster_of(graph):  # a length times the cells' cost, which has no known unit
        return ""
    if cost is None:  # lengths that were measured on the map, unless each edge got the same cost
        return graph.geography.unit if graph.geography and (graph.costs != 1).any() else ""
    if cost == "length" and "osmid" in columns:  # as OSMnx writes it
        return "m"
    words = _words(cost)
    return next((unit for unit, way in _UNITS.items() if re.search(rf"\b({way})\b", words)), "")


def _words(*names: str) -> str:
    """`log fold change` for log2FoldChange."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", " ".join(names))
    return " ".join(re.findall(r"[a-z]+", spaced.lower()))
