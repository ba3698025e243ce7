"""A raster with the other files, which hold its sites."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pcst.formats.hints import LAYER_ROLES, Hints
from pcst.formats.maps.layers import Layer, layer_of_table
from pcst.formats.maps.network import site_network
from pcst.formats.rasters.graph import raster_instance
from pcst.formats.rasters.grid import Grid
from pcst.formats.rasters.sites import placed
from pcst.formats.roles.arranging import holds_edges
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import short_name
from pcst.model.coordinate_system import UNNAMED, coordinate_system
from pcst.model.errors import InputError, TwoGraphsError, WarningNote
from pcst.model.instance import Instance
from pcst.model.terminals import settle_terminals

_WITHOUT_LINES = ("drop_cost", "join_crossings", "cost_from", "lengths", "directed")


def raster_network(
    grid: Grid, others: Sequence[Grid | Network | Layer | Table], hints: Hints
) -> Network:
    """The network of the sites alone, which knows how to put them onto the raster."""
    parts = []
    for part in others:
        if isinstance(part, Grid | Network) or (isinstance(part, Table) and holds_edges(part)):
            name = part.tables[0].name if isinstance(part, Network) else part.name
            cause = f"this holds a graph, and so does {short_name(grid.name)}; give only one"
            raise TwoGraphsError(cause, name)
        parts.append(part)
    if not parts:
        cause = "this is a cost raster; add the sites to join, as a table or a layer of points"
        raise InputError(cause, grid.name)
    if not any(isinstance(part, Layer) or layer_of_table(part, hints, False) for part in parts):
        cause = "the sites on a raster need rows of coordinates, headed x and y, or lat and lon"
        raise InputError(cause, parts[0].name)
    rows, columns = np.nonzero(grid.values >= 0)
    outermost = np.array([0, -1, columns.argmin(), columns.argmax()])
    extent = grid.centres(columns[outermost], rows[outermost])
    system = coordinate_system(grid.crs or UNNAMED, extent, hints.unit)
    network, roles = site_network(parts, hints, system)
    for layer, role in roles.items():
        if role in ("routes", "existing", "barriers"):
            layer.table.fail(
                f"a raster takes no layer of {LAYER_ROLES[role]}; write it into the raster's "
                "cells, with NoData for a barrier and 0 for what is free"
            )
    unit = f" in {system.unit}" * bool(system.unit)
    step = f"a step costs the mean of its two cells times its length{unit}"
    notes = [*grid.notes, *system.notes, *network.notes, step]
    if grid.crs is None and system.on_globe:
        notes.append(WarningNote("took the raster's coordinates as degrees, which they resemble"))
    if idle := [name for name in _WITHOUT_LINES if getattr(hints, name) is not None]:
        notes.append(WarningNote(f"a raster has no lines, so these did nothing: {', '.join(idle)}"))

    def onto_raster(sites: Instance, forest: bool) -> Instance:
        instance = raster_instance(grid, system, *placed(grid, system, sites, hints))
        return settle_terminals(instance, (), hints.skip_unreachable, forest)

    return replace(network, notes=tuple(notes), onto_raster=onto_raster)
