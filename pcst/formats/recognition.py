"""Recognise each file's format by its content, and gather the files into one network."""

from collections.abc import Sequence
from dataclasses import replace

from pcst.formats import limits
from pcst.formats.graphs import matrices
from pcst.formats.graphs.edge_dicts import is_edge_dicts, read_edge_dicts
from pcst.formats.graphs.gml import is_gml, read_gml
from pcst.formats.graphs.json_graph import is_json, parse_json, read_json
from pcst.formats.graphs.pajek import is_pajek, read_pajek
from pcst.formats.graphs.sif import read_sif
from pcst.formats.graphs.tsplib import is_tsplib, read_tsplib
from pcst.formats.graphs.xml_graph import declared_encoding, is_xml, read_xml
from pcst.formats.groups.published_files import collection_of
from pcst.formats.hints import Hints
from pcst.formats.maps.geojson import Lines, is_geojson, read_geojson
from pcst.formats.reading import Opened, TwoGraphsError
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Cells
from pcst.formats.tables.delimited import split_text
from pcst.formats.tables.network import Network, arrange
from pcst.formats.tables.table import Table, to_table
from pcst.formats.text.decoding import Text, decode
from pcst.model.errors import InputError

Part = Network | Lines | Table

# How each format shows in its text, and the suffixes that stand in where a file is too damaged.
_FORMATS = {
    "xml": (is_xml, (".graphml", ".gexf", ".xgmml", ".xml")),
    "json": (is_json, (".json", ".cyjs", ".geojson")),
    "matrix market": (matrices.is_matrix_market, ()),
    "pajek": (is_pajek, ()),
    "tsplib": (is_tsplib, ()),
    "gml": (is_gml, (".gml",)),
    "edge dicts": (is_edge_dicts, ()),
}


def gather(sources: Sequence[Opened], hints: Hints) -> Network:
    """At most one graph file, and any number of tables."""
    parts = [part for source in sources for part in _parts(source, hints)]
    tables = [part for part in parts if isinstance(part, Table)]
    graphs = [part for part in parts if not isinstance(part, Table)]
    if not graphs:
        if hints.edges_as == "matrix":
            tables[0].fail("this is no square matrix of numbers, with or without names")
        return arrange(tables, hints)
    first, *others = (each.table if isinstance(each, Lines) else each.tables[0] for each in graphs)
    for other in others + [table for table in tables if column_names.find_ends(table.header or ())]:
        cause = f"this holds edges, and so does {first.title}; give only one"
        raise TwoGraphsError(cause, other.name)
    if isinstance(graphs[0], Lines):
        from pcst.formats.maps.streets import street_network  # SciPy is slow to import

        return street_network(graphs[0], tables, hints)
    network = replace(graphs[0], nodes=tuple(tables))
    return matrices.fitted_to_tables(network) if network.counted else network


def _parts(source: Opened, hints: Hints) -> Sequence[Part]:
    if isinstance(source, Table):
        square = len(source.columns) - len(source) in (0, 1)
        return [(square and matrices.read_matrix(source.as_cells(), hints)) or source]
    if source.is_workbook:
        from pcst.formats.tables.workbook import read_sheets

        return [_matrix_or_table(cells, hints) for cells in read_sheets(source)]
    if collection_of(source.data):
        cause = "this is group data; use `pcst group`, the Groups page or `pcst.read_groups`"
        raise InputError(cause, source.name)
    text = decode(source, hints.encoding or declared_encoding(source.data))
    kinds = [kind for kind, (is_it, _) in _FORMATS.items() if is_it(text)]
    kinds += [kind for kind, (_, suffixes) in _FORMATS.items() if source.suffix in suffixes]
    if kinds:
        limits.check_size(len(text.data), limits.MARKUP_BYTES, "the file has", text.name)
        return [_with_notes(part, text.notes) for part in _read_as(kinds[0], text, hints)]
    if source.suffix == ".sif":
        return [_with_notes(read_sif(text), text.notes)]
    return [_matrix_or_table(split_text(text, hints.separator), hints)]


def _read_as(kind: str, text: Text, hints: Hints) -> Sequence[Part]:
    match kind:
        case "json":
            content = parse_json(text)
            if is_geojson(content):
                return read_geojson(content, text.name)
            return [read_json(content, text.name)]
        case "matrix market":
            return [matrices.read_matrix_market(text, hints)]
        case "tsplib":
            return [read_tsplib(text, hints)]
        case "edge dicts":
            return [read_edge_dicts(text)]
        case "pajek":
            return [read_pajek(text)]
    return [read_xml(text) if kind == "xml" else read_gml(text)]


def _matrix_or_table(cells: Cells, hints: Hints) -> Network | Table:
    return matrices.read_matrix(cells, hints) or to_table(cells, hints)


def _with_notes(part: Part, notes: tuple[str, ...]) -> Part:
    if isinstance(part, Lines):
        return replace(part, table=replace(part.table, notes=notes + part.table.notes))
    return replace(part, notes=notes + part.notes)
