"""The cell of each site, and clear words for those that have none or cannot be reached."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from pcst.formats.hints import Hints
from pcst.formats.rasters.grid import Grid
from pcst.formats.simple_edges import examples
from pcst.formats.text.decoding import short_name
from pcst.model.arrays import Flags, Floats, Integers
from pcst.model.coordinate_system import CoordinateSystem
from pcst.model.errors import InputError, WarningNote
from pcst.model.instance import Instance
from pcst.model.questions import Choice
from pcst.model.words import counted, number

_SKIP = Choice("go on with the other sites", {"skip_unreachable": True})


def placed(
    grid: Grid, system: CoordinateSystem, sites: Instance, hints: Hints
) -> tuple[Instance, Integers]:
    """The sites that stay, with notes, and the cell of each, counted column by column."""
    assert sites.geography is not None
    points, size = sites.geography.coordinates.copy(), np.array(grid.values.shape[::-1])
    if system.on_globe:  # a raster may count longitudes from 0 to 360
        points[:, 0] += 360 * np.round((grid.centres(*size / 2)[0, 0] - points[:, 0]) / 360)
    offsets = grid.offsets(points)
    outside = ((offsets < 0) | (offsets > size)).any(axis=1)
    cells = offsets.clip(0, size - 1).astype(np.int64) @ [size[1], 1]
    stray, gaps = outside | np.isnan(grid.values.T.ravel()[cells]), np.zeros(len(cells))
    if stray.any():
        cells[stray], gaps[stray] = _nearest_cells(grid, system, points[stray])
    moved = stray & (gaps <= (hints.snap or -1))
    stray, notes = stray & ~moved, list[str]()
    if outside.all() and stray.all():
        raise InputError(_all_outside(grid, points))
    metres = " m" if system.unit else ""
    if moved.any():
        how = f"to the nearest cell with data, by at most {number(gaps[moved].max())}{metres}"
        notes.append(WarningNote(f"moved {_named(sites, moved)} {how}, at no cost"))
    if stray.any():
        places = {"outside the raster": stray & outside, "on NoData": stray & ~outside}
        cause = " and ".join(
            f"{_named(sites, which)} {'is' if which.sum() == 1 else 'are'} {place}"
            for place, which in places.items()
            if which.any()
        )
        sources = sites.controls.sources
        starts = [*([] if sources is None else sources), *{sites.root} - {None}]
        can_skip = not stray.all() and not stray[starts].any()
        if not (hints.skip_unreachable and can_skip):
            reach = float(f"{1.05 * gaps[stray].max():.2g}")
            label = f"move sites up to {number(reach)}{metres} to the nearest cell with data"
            snap = Choice(label, {"snap": int(reach) if reach.is_integer() else reach})
            raise InputError.asking(cause, [snap, *[_SKIP] * can_skip])
        notes.append(WarningNote(f"{cause}, and so left out"))
        sites, cells = _only(sites, np.flatnonzero(~stray)), cells[~stray]
    if (shared := np.bincount(cells)[cells] > 1).any():
        notes.append(f"{_named(sites, shared)} share cells, within which a way costs nothing")
    apart = _cut_off(grid, sites, cells)
    apart[sites.terminals] &= not hints.skip_unreachable  # leaving them out has its own note
    if apart.any():
        notes.append(WarningNote(f"NoData cuts {_named(sites, apart)} off from the others"))
    return replace(sites, notes=(*sites.notes, *notes)), cells


def _named(sites: Instance, which: Flags) -> str:
    names = examples(sites.labels[site] for site in np.flatnonzero(which).tolist())
    return f"the site {names}" if which.sum() == 1 else f"{counted(which.sum(), 'site')} ({names})"


def _nearest_cells(grid: Grid, system: CoordinateSystem, points: Floats) -> tuple[Integers, Floats]:
    """The cells with data, and the metres to their middles."""
    from scipy.spatial import KDTree  # slow to import

    has_data = grid.values.T >= 0
    rim = np.flatnonzero(has_data & ~ndimage.binary_erosion(has_data))
    centres = grid.centres(*np.divmod(rim, has_data.shape[1]))
    gaps, nearest = KDTree(system.flat(centres)).query(system.flat(points, centres))
    return rim[nearest], gaps * system.scale * system.metres


def _all_outside(grid: Grid, points: Floats) -> str:
    def extent(points: Floats) -> str:
        (west, south), (east, north) = points.min(axis=0), points.max(axis=0)
        return f"x from {west:.8g} to {east:.8g} and y from {south:.8g} to {north:.8g}"

    corners = grid.corner + np.outer([0, 1], grid.values.shape[::-1]) @ grid.steps
    return (
        f"no site lies on {short_name(grid.name)}, which has {extent(corners)}; the sites have "
        f"{extent(points)}. Are they in another coordinate system, or are x and y swapped?"
    )


def _cut_off(grid: Grid, sites: Instance, cells: Integers) -> Flags:
    """The sites that no root or source reaches, or else those outside the part with the most."""
    parts = ndimage.label(grid.values.T >= 0, np.ones((3, 3)))[0].ravel()[cells]
    if sites.controls.sources is not None:
        return ~np.isin(parts, parts[sites.controls.sources])
    return ~np.isin(parts, np.bincount(parts).argmax() if sites.root is None else parts[sites.root])


def _only(sites: Instance, kept: Integers) -> Instance:
    sources = sites.controls.sources
    if sources is not None:
        sources = np.searchsorted(kept, sources).astype(np.int32)
    return replace(
        sites,
        prizes=sites.prizes[kept],
        root=None if sites.root is None else int(np.searchsorted(kept, sites.root)),
        terminals=np.flatnonzero(np.isin(kept, sites.terminals)).astype(np.int32),
        node_costs=None if sites.node_costs is None else sites.node_costs[kept],
        labels=[sites.labels[site] for site in kept],
        positions=None,
        controls=replace(sites.controls, sources=sources),
    )
