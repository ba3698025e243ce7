"""Make lines meet where they were meant to, and find the places where they may have been."""

import math
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from pcst.formats.hints import Hints
from pcst.formats.maps.snapping import NearestSpots, Polylines, Spots, place_keys
from pcst.formats.simple_edges import examples
from pcst.model.arrays import Flags, Floats, Integers
from pcst.model.coordinate_system import CoordinateSystem
from pcst.model.errors import Note, WarningNote
from pcst.model.gis_extra import gis_library, installed_library
from pcst.model.questions import Choice
from pcst.model.words import counted

_TOUCHING, _NEAR = 0.1, 5.0  # metres
Flatten = Callable[[Floats], Floats]


class Joined(NamedTuple):
    shape: Polylines  # the given lines, then one across each gap that was closed
    origins: Integers  # by line: the given line that it is, or that it prolongs
    near_misses: Floats  # x, y and the gap in metres
    crossings: Floats
    notes: list[str]


def touching_distance(system: CoordinateSystem, extent: float) -> float:
    """In metres, or in the coordinates' own unit where that is not known."""
    return _TOUCHING if system.unit else 1e-6 * extent


def join_lines(
    shape: Polylines, system: CoordinateSystem, flatten: Flatten, hints: Hints
) -> Joined:
    """`flatten` gives metres."""
    search, count = NearestSpots(shape, flatten), len(shape.ends)
    touching, snap = touching_distance(system, search.extent), hints.snap or 0.0
    reach = max(touching, snap, min(_NEAR, search.extent / 50))
    ends, spots = _approaches(shape, search, flatten, touching, reach)
    touches = spots.distances <= touching
    tips, others = shape.vertices[ends], shape.at(spots)
    is_gap = ~touches & _is_first(tips, others)
    closes, misses = is_gap & (spots.distances <= snap), is_gap & (spots.distances > snap)
    # A line that was drawn up to another meets it, though the other has no vertex there.
    meets = touches | closes
    shape, origins = (
        shape.inserted(spots.only(meets), np.where(touches[:, None], tips, others)[meets])[0],
        np.append(np.arange(count), shape.lines[ends[closes]]),
    )
    if closes.any():
        across = np.stack([tips[closes], others[closes]], axis=1).reshape(-1, 2)
        lines = np.append(shape.lines, count + np.arange(len(across)) // 2)
        shape = Polylines(np.vstack([shape.vertices, across]), lines)
    if hints.join_crossings:
        gis_library("shapely", "finding crossings")
    crossings, pairs, shares = _crossings(shape)
    if len(crossings) and meets.any():  # a line that overshot a little is joined by now
        far = KDTree(flatten(tips[meets])).query(flatten(crossings))[0] > 2 * max(touching, snap)
        crossings, pairs, shares = crossings[far], pairs[far], shares[far]
    notes = [f"closed {counted(int(closes.sum()), 'gap')} of up to {snap:g} m"] * bool(closes.any())
    if hints.join_crossings and len(crossings):
        both = np.repeat(np.arange(len(pairs)), 2)
        spots_crossed = Spots(both, pairs.ravel(), shares.ravel(), np.zeros(len(both)))
        shape = shape.inserted(spots_crossed, crossings[both])[0]
        notes.append(f"made junctions of {counted(len(set(place_keys(crossings))), 'crossing')}")
        crossings = crossings[:0]
    near_misses = np.column_stack([tips, spots.distances])[misses]
    near_misses = near_misses[np.argsort(near_misses[:, 2], kind="stable")]
    crossings = crossings[np.unique(place_keys(crossings), return_index=True)[1]]
    return Joined(
        shape, origins, near_misses, crossings, notes + _doubts(near_misses, crossings, system)
    )


def _approaches(
    shape: Polylines, search: NearestSpots, flatten: Flatten, touching: float, reach: float
) -> tuple[Integers, Spots]:
    """The ends that touch a line which has no vertex there, and the loose ends near one."""
    places, count = shape.places, len(shape.ends)
    ends = shape.ends.ravel()
    ends = ends[np.unique(places[ends], return_index=True)[1]]
    through = np.sort(places * count + shape.lines)

    behind = flatten(_junctions_behind(shape, ends))

    def is_other(spots: Spots) -> Flags:
        """Nor does a line count that is near only because the end has just branched off it."""
        keys = places[ends[spots.points]] * count + shape.lines[spots.starts]
        apart = through[np.searchsorted(through, keys).clip(max=len(through) - 1)] != keys
        way = np.hypot(*(flatten(shape.at(spots)) - behind[spots.points]).T)
        return apart & ((way > 1.05 * spots.distances) | (spots.distances <= touching))

    reaches = np.where(shape.degrees[places[ends]] == 1, reach, touching)
    spots = search.to(shape.vertices[ends], reaches, is_other)
    return ends[spots.points], spots


def _junctions_behind(shape: Polylines, ends: Integers) -> Floats:
    """Going back along its line from each end: the first junction, or else the other end."""
    is_stop = shape.degrees[shape.places] > 2
    is_stop[shape.ends] = True
    stops, is_last = np.flatnonzero(is_stop), np.isin(ends, shape.ends[:, 1])
    return shape.vertices[stops[np.searchsorted(stops, ends) + np.where(is_last, -1, 1)]]


def _is_first(tips: Floats, others: Floats) -> Flags:
    """Two ends that face each other are one gap."""
    keys = np.sort(np.column_stack([place_keys(tips), place_keys(others)]), axis=1)
    firsts = np.unique(keys.view(float), axis=0, return_index=True)[1]
    return np.isin(np.arange(len(keys)), firsts)


def _crossings(shape: Polylines) -> tuple[Floats, Integers, Floats]:
    """Where two segments cross without a vertex in common: the point, the two, and how far along.

    Shapely's index finds the candidates. Its own test would take seconds on a town's streets.
    """
    starts, pairs = shape.segments, np.empty((0, 2), np.int64)
    if shapely := installed_library("shapely"):
        segments = shapely.linestrings(np.stack([shape.vertices[starts + at] for at in (0, 1)], 1))
        pairs = starts[shapely.STRtree(segments).query(segments).T]
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    for one, other in product((0, 1), repeat=2):
        pairs = pairs[shape.places[pairs[:, 0] + one] != shape.places[pairs[:, 1] + other]]
    vertices = shape.vertices @ np.array([1, 1j])
    tails, steps = vertices[pairs], vertices[pairs + 1] - vertices[pairs]
    turns = (steps[:, 0].conj() * steps[:, 1]).imag
    turns[np.abs(turns) <= 1e-6 * np.abs(steps).prod(axis=1)] = np.nan  # they run side by side
    shares = (np.diff(tails).conj() * steps[:, ::-1]).imag / turns[:, None]
    cross = ((shares >= 0) & (shares <= 1)).all(axis=1)
    points = (tails + shares * steps)[cross, 0]
    return np.column_stack([points.real, points.imag]), pairs[cross], shares[cross]


def _doubts(near_misses: Floats, crossings: Floats, system: CoordinateSystem) -> list[str]:
    def place(x: float, y: float) -> str:
        return f"({x:.6f}, {y:.6f})" if system.on_globe else f"({x:.9g}, {y:.9g})"

    notes: list[str] = []
    if len(near_misses):
        gaps = examples(f"{gap:.2g} m at {place(x, y)}" for x, y, gap in near_misses.tolist())
        widest = math.ceil(2 * near_misses[:, 2].max()) / 2
        close = Choice(f"close gaps of up to {widest:g} m", {"snap": widest})
        what = counted(len(near_misses), "near miss", "near misses")
        notes.append(WarningNote(f"{what}, where a line ends just short of another: {gaps}", close))
    if len(crossings):
        places = examples(place(x, y) for x, y in crossings[:6].tolist())
        note = f"{counted(len(crossings), 'crossing')} without a junction, as at a bridge: {places}"
        notes.append(Note(note, Choice("join the lines there", {"join_crossings": True})))
    return notes
