"""TSPLIB: points with one of its rounded distances, or a matrix. Node scores are prizes."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from pcst.formats import limits
from pcst.formats.graphs.matrices import entry_network
from pcst.formats.graphs.records import numbered_network
from pcst.formats.hints import Hints
from pcst.formats.tables import points
from pcst.formats.tables.cells import Strings, written
from pcst.formats.tables.network import Network
from pcst.formats.text.decoding import Text, quoted
from pcst.model.arrays import Floats
from pcst.model.coordinate_system import project
from pcst.model.errors import InputError, Note, WarningNote
from pcst.model.questions import Choice

_START = re.compile(rb"^[ \t]*DIMENSION[ \t]*:?[ \t]*\d+[ \t]*$", re.MULTILINE | re.IGNORECASE)
_SECTION = re.compile(rb"^[ \t]*[A-Z_]+_SECTION|^[ \t]*TYPE[ \t]*:", re.MULTILINE | re.IGNORECASE)
_ENTRY = re.compile(r"\s*([A-Za-z_]{3,})\b\s*:?\s*(.*)")
_NODE_VALUES = {"NODE_SCORE_SECTION": "prize", "PRIZE_SECTION": "prize", "DEMAND_SECTION": "demand"}
_POSITIONS = ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION")
_READ_SECTIONS = (
    *_POSITIONS,
    *_NODE_VALUES,
    "EDGE_WEIGHT_SECTION",
    "EDGE_DATA_SECTION",
    "DEPOT_SECTION",
)
_EARTH_RADIUS_KM = 6378.388  # the format's own, as is its pi
_PI = 3.141592


def _nearest(lengths: Floats) -> Floats:
    return np.floor(lengths + 0.5)


def _degrees(given: Floats) -> Floats:
    """38.24 is 38 degrees and 24 minutes."""
    return np.trunc(given) + (given - np.trunc(given)) * 5 / 3


def _geographical(first: Floats, second: Floats) -> Floats:
    (lat, lon), (other_lat, other_lon) = (_degrees(each).T * _PI / 180 for each in (first, second))
    across = np.cos(lon - other_lon)
    cosine = ((1 + across) * np.cos(lat - other_lat) - (1 - across) * np.cos(lat + other_lat)) / 2
    return np.floor(_EARTH_RADIUS_KM * np.arccos(np.clip(cosine, -1, 1)) + 1)


# By the start of EDGE_WEIGHT_TYPE.
_DISTANCES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "EUC": lambda a, b: _nearest(np.linalg.norm(a - b, axis=1)),
    "EXACT": lambda a, b: np.linalg.norm(a - b, axis=1),
    "CEIL": lambda a, b: np.ceil(np.linalg.norm(a - b, axis=1)),
    "MAN": lambda a, b: _nearest(np.abs(a - b).sum(axis=1)),
    "MAX": lambda a, b: _nearest(np.abs(a - b)).max(axis=1),
    "ATT": lambda a, b: np.ceil(np.sqrt(((a - b) ** 2).sum(axis=1) / 10)),
    "GEO": _geographical,
}


@dataclass
class _File:
    text: Text
    entries: dict[str, str] = field(default_factory=dict)
    sections: dict[str, list[float]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)

    def fail(self, cause: str, keyword: str) -> NoReturn:
        raise InputError(cause, self.text.name, self.lines.get(keyword))

    def by_node(self, section: str, size: int, widths: tuple[int, ...]) -> Floats:
        """A section with a line for each node, in the nodes' order and without their numbers."""
        numbers = np.array(self.sections[section])
        if len(numbers) not in (size * (width + 1) for width in widths):
            self.fail(f"{section} lacks a line for each of the {size} nodes; is it cut?", section)
        rows = numbers.reshape(size, -1)
        rows = rows[np.argsort(rows[:, 0])]
        if (rows[:, 0] != np.arange(1, size + 1)).any():
            self.fail(f"the nodes of {section} must be 1 to {size}", section)
        return rows[:, 1:]


def is_tsplib(text: Text) -> bool:
    return all(sign.search(text.data, 0, 1 << 13) for sign in (_START, _SECTION))


def read_tsplib(text: Text, hints: Hints) -> Network:
    file = _scan(text)
    if "TOUR_SECTION" in file.sections:
        file.fail("this is a tour; give the instance (.tsp) instead", "TOUR_SECTION")
    if not re.fullmatch("0*[1-9][0-9]{0,17}", file.entries.get("DIMENSION", "")):
        file.fail("DIMENSION must be followed by the number of nodes", "DIMENSION")
    size, kind = int(file.entries["DIMENSION"]), file.entries.get("EDGE_WEIGHT_TYPE", "")
    limits.check_count(size, limits.POINTS, "points", text.name, file.lines["DIMENSION"])
    placed = [name for name in _POSITIONS if name in file.sections]
    at = file.by_node(placed[0], size, (2,) if kind == "GEO" else (2, 3)) if placed else None
    columns: dict[str, Strings] = {}
    if at is not None:
        axes, values = (("lat", "lon"), _degrees(at)) if kind == "GEO" else (("x", "y", "z"), at)
        columns = dict(zip(axes, map(written, values.T), strict=False))
    for section in filter(file.sections.__contains__, _NODE_VALUES):
        columns[_NODE_VALUES[section]] = written(file.by_node(section, size, (1,))[:, 0])
    ends = _listed_edges(file, size)
    if "EDGE_WEIGHT_SECTION" in file.sections:
        network = _explicit(file, size, ends, hints)
    elif at is None and ends is not None:
        network = numbered_network(text.name, size, ends, {})
    elif at is None or (distance := _DISTANCES.get(kind.partition("_")[0])) is None:
        lack = "no NODE_COORD_SECTION" if at is None else f"the distance {quoted(kind)}"
        cause = f"TSPLIB with {lack} is not read; give a table of edges or a matrix instead"
        file.fail(cause, "EDGE_WEIGHT_TYPE")
    else:
        flat = project(_degrees(at)[:, ::-1]) if kind == "GEO" else at
        ends, notes = points.join_points(flat) if ends is None else (ends, [])
        costs = written(distance(at[ends[:, 0]], at[ends[:, 1]]))
        if not hints.lengths and not kind.startswith("EXACT"):
            exact = Choice("do not round them", {"lengths": True})
            notes.append(Note(f"edge costs are TSPLIB's {kind}, in whole numbers", exact))
        network = replace(
            numbered_network(text.name, size, ends, {"cost": costs}), notes=tuple(notes)
        )
    assert network.listed is not None
    header, cells = ("id", *columns), (*network.listed.columns, *columns.values())
    depots = [depot for depot in file.sections.get("DEPOT_SECTION", []) if depot > 0]
    more = [f"node {depot:g} is the depot; make it the root to require it" for depot in depots[:1]]
    more += [WarningNote(f"skipped {name}") for name in file.sections if name not in _READ_SECTIONS]
    listed = replace(network.listed, header=header, columns=cells)
    return replace(network, listed=listed, counted=False, notes=(*network.notes, *more))


def _scan(text: Text) -> _File:
    file, numbers = _File(text), list[float]()
    for line, content in enumerate(text.data.decode().split("\n"), 1):
        if entry := _ENTRY.match(content):
            keyword = entry[1].upper()
            if keyword == "EOF":
                break
            file.lines[keyword], file.entries[keyword] = line, entry[2].strip().upper()
            if not keyword.endswith("_SECTION"):
                continue
            numbers, content = file.sections.setdefault(keyword, []), entry[2]
        try:
            found = [float(word) for word in content.split()] if file.sections else []
        except ValueError:
            found = [np.nan]
        if not all(abs(number) < 1e100 for number in found):
            raise InputError(f"expected numbers, not {quoted(content)}", text.name, line)
        numbers += found
    return file


def _listed_edges(file: _File, size: int) -> NDArray[np.integer] | None:
    """The edges of a graph that is not complete: pairs, or lists of neighbours that end in -1."""
    if (numbers := file.sections.get("EDGE_DATA_SECTION")) is None:
        return None
    runs = [list(run) for is_end, run in groupby(numbers, (-1.0).__eq__) if not is_end]
    if file.entries.get("EDGE_DATA_FORMAT") == "ADJ_LIST":
        runs = [[run[0], other] for run in runs for other in run[1:]]
    ends = np.array([node for run in runs for node in run])
    if len(ends) % 2 or not np.isin(ends, np.arange(1, size + 1)).all():
        file.fail(
            f"EDGE_DATA_SECTION must list pairs of the nodes 1 to {size}", "EDGE_DATA_SECTION"
        )
    return ends.astype(np.int64).reshape(-1, 2) - 1


def _explicit(file: _File, size: int, ends: NDArray[np.integer] | None, hints: Hints) -> Network:
    form, values = file.entries.get("EDGE_WEIGHT_FORMAT", ""), file.sections["EDGE_WEIGHT_SECTION"]
    shape = re.fullmatch(r"FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)", form)
    if shape is None:
        file.fail(f"{quoted(form)} is no EDGE_WEIGHT_FORMAT of TSPLIB", "EDGE_WEIGHT_FORMAT")
    skipped = 0 if shape[2] else 1
    count = size * (size + 1) // 2 - skipped * size if shape[1] else size * size
    if len(values) != count:
        cause = f"{form} needs {count:,} numbers for {size:,} nodes, but {len(values):,} follow"
        file.fail(cause, "EDGE_WEIGHT_SECTION")
    matrix = np.zeros((size, size))
    if shape[1]:
        upper = (shape[1] == "UPPER") == (shape[3] == "ROW")
        rows, columns = np.triu_indices(size, skipped) if upper else np.tril_indices(size, -skipped)
        matrix[rows, columns] = matrix[columns, rows] = values
    else:
        matrix[:] = np.reshape(values, (size, size))
    joined = np.full((size, size), ends is None)
    if ends is not None:
        joined[tuple(ends.T)] = joined[tuple(ends.T[::-1])] = True
    tails, heads = np.nonzero(joined & ~np.eye(size, dtype=bool))
    return entry_network(file.text.name, size, tails, heads, matrix[tails, heads], hints, [])
