"""Recognise each file's format by its content, and gather the files into one network."""

import gc
from collections.abc import Callable, Sequence
from dataclasses import replace

from pcst.formats import limits
from pcst.formats.graphs import matrices, numbered
from pcst.formats.graphs.edge_dicts import is_edge_dicts, read_edge_dicts
from pcst.formats.graphs.gml import is_gml, read_gml
from pcst.formats.graphs.json_graph import is_json, parse_json, read_json
from pcst.formats.graphs.pajek import is_pajek, read_pajek
from pcst.formats.graphs.sif import read_sif
from pcst.formats.graphs.tsplib import is_tsplib, read_tsplib
from pcst.formats.graphs.xml_graph import declared_encoding, is_xml, read_xml
from pcst.formats.hints import FOR_LINES, LAYER_ROLES, Hints
from pcst.formats.maps.geojson import is_geojson, read_geojson
from pcst.formats.maps.gis_files import is_gis_file, read_gis_file
from pcst.formats.maps.layers import Layer
from pcst.formats.rasters.esri_ascii import is_esri_ascii, read_esri_ascii
from pcst.formats.rasters.grid import Grid
from pcst.formats.roles.arranging import arrange, holds_edges
from pcst.formats.roles.places import columns_of, shared
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Cells
from pcst.formats.tables.delimited import split_text
from pcst.formats.tables.network import Network, has_coordinates
from pcst.formats.tables.objects import read_parquet
from pcst.formats.tables.table import Table, to_table
from pcst.formats.text.decoding import Text, decode
from pcst.formats.text.sources import Source
from pcst.model.errors import InputError, TwoGraphsError

Part = Network | Layer | Table | Grid
Reader = Callable[[Text, Hints], Part | Sequence[Part]]


def _read_json(text: Text, _: Hints) -> Part | Sequence[Part]:
    # JSON has no cycles, and searching its millions of lists for them would double the time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        content = parse_json(text)
        return (read_geojson if is_geojson(content) else read_json)(content, text.name)
    finally:
        if was_collecting:
            gc.enable()


# How each format shows in its text, the suffixes that stand in where a file is too damaged, and
# its reader. All but the last two make a Python object of each node or edge.
_FORMATS: list[tuple[Callable[[Text], bool], tuple[str, ...], Reader]] = [
    (is_xml, (".graphml", ".gexf", ".xgmml", ".xml"), lambda text, _: read_xml(text)),
    (is_json, (".json", ".cyjs", ".geojson"), _read_json),
    (matrices.is_matrix_market, (), matrices.read_matrix_market),
    (is_pajek, (), lambda text, _: read_pajek(text)),
    (is_tsplib, (), read_tsplib),
    (is_gml, (".gml",), lambda text, _: read_gml(text)),
    (is_edge_dicts, (), lambda text, _: read_edge_dicts(text)),
    (numbered.is_dimacs, (), lambda text, _: numbered.read_dimacs(text)),
    (numbered.is_tntp, (), lambda text, _: numbered.read_tntp(text)),
]


def gather(given: Sequence[Part], hints: Hints) -> Network:
    """The layers of a map, or at most one graph file or raster; and any number of tables."""
    parts = [part for part in given if not isinstance(part, Grid)]
    if grids := [part for part in given if isinstance(part, Grid)]:
        from pcst.formats.rasters.network import raster_network  # SciPy is slow to import

        return raster_network(grids[0], [*grids[1:], *parts], hints)
    parts = [part.table if _is_edge_table(part, parts, hints) else part for part in parts]  # type: ignore[union-attr]
    layers = [part for part in parts if isinstance(part, Layer)]
    tables = [part for part in parts if isinstance(part, Table)]
    graphs = [part for part in parts if isinstance(part, Network)]
    lines = [layer.table for layer in layers if layer.geometry == "lines"]
    with_edges = [*lines[:1], *(each.tables[0] for each in graphs), *filter(holds_edges, tables)]
    for other in with_edges[1:] if lines or graphs else ():
        cause = f"this holds edges, and so does {with_edges[0].title}; give only one"
        raise TwoGraphsError(cause, other.name)
    placed = len(layers) + sum(map(has_coordinates, tables))
    if lines or (not with_edges and ((layers and placed > 1) or (placed and hints.named_layers))):
        from pcst.formats.maps.network import map_network  # SciPy is slow to import

        return map_network([part for part in parts if not isinstance(part, Network)], hints)
    tables = [
        it.as_table() if isinstance(it, Layer) else it
        for it in parts
        if not isinstance(it, Network)
    ]
    if graphs:
        network = replace(graphs[0], nodes=tuple(tables))
        return matrices.fitted_to_tables(network) if network.counted else network
    if hints.edges_as == "matrix":
        tables[0].fail("this is no square matrix of numbers, with or without names")
    return replace(arrange(tables, hints), crs=layers[0].crs if layers else None)


def _is_edge_table(part: Part, parts: Sequence[Part], hints: Hints) -> bool:
    """A GeoDataFrame that names its lines' ends, as OSMnx's does, is a table like any DataFrame,
    unless sites are to be put on it by their position."""
    if not isinstance(part, Layer) or not part.is_frame or part.geometry != "lines":
        return False
    ends = column_names.find_ends(part.table.header or (), surely=True)
    if hints.source or not ends or any(getattr(hints, name) for name in (*LAYER_ROLES, *FOR_LINES)):
        return bool(hints.source)
    placed = [it.table for it in parts if isinstance(it, Layer) and it is not part]
    placed += [it for it in parts if isinstance(it, Table) and has_coordinates(it)]
    names = part.table.columns[ends[0]]
    return all(
        any(shared(place.cells, names) for place in columns_of(table) if not place.is_amount)
        for table in placed
    )


def parts_of(source: Source | Table | Layer, hints: Hints) -> Sequence[Part]:
    """The graphs, tables and layers of one file."""
    if isinstance(source, Layer):
        return [source]
    if isinstance(source, Source) and is_gis_file(source):
        return read_gis_file(source)
    if isinstance(source, Source) and (source.is_tiff or is_esri_ascii(source)):
        return [_read_raster(source)]
    if isinstance(source, Source) and source.data.startswith(b"PAR1\x15"):
        source = read_parquet(source)
    if isinstance(source, Table):
        square = len(source.columns) - len(source) in (0, 1)
        return [(square and matrices.read_matrix(source.as_cells(), hints)) or source]
    if source.is_workbook:
        from pcst.formats.tables.workbook import read_sheets

        return [_matrix_or_table(cells, hints) for cells in read_sheets(source)]
    text = decode(source, hints.encoding or declared_encoding(source.data))
    found = [each for each in _FORMATS if each[0](text)]
    found += [each for each in _FORMATS if source.suffix in each[1]]
    read: Part | Sequence[Part] | None = None
    if found:
        if found[0] in _FORMATS[:-2]:
            limits.check_size(len(text.data), limits.MARKUP_BYTES, "the file has", text.name)
        read = found[0][2](text, hints)
    elif source.suffix == ".sif":
        read = read_sif(text)
    elif hints.edges_as is None:
        read = numbered.read_metis(text, source.suffix in (".graph", ".metis"))
    if read is None:
        return [_matrix_or_table(split_text(text, hints.separator), hints)]
    return [
        _with_notes(part, text.notes) for part in (read if isinstance(read, Sequence) else [read])
    ]


def _read_raster(source: Source) -> Grid:
    from pcst.formats.rasters.geotiff import read_geotiff  # tifffile would slow other files

    try:
        return read_geotiff(source) if source.is_tiff else read_esri_ascii(source)
    except InputError as error:
        raise error.in_file(source.name) from None


def _matrix_or_table(cells: Cells, hints: Hints) -> Network | Table:
    return matrices.read_matrix(cells, hints) or to_table(cells, hints)


def _with_notes(part: Part, notes: tuple[str, ...]) -> Part:
    if isinstance(part, Layer):
        return replace(part, table=replace(part.table, notes=notes + part.table.notes))
    return replace(part, notes=notes + part.notes)
