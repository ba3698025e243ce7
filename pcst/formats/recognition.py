"""Recognise each file's format by its content, and gather the files into one network."""

from collections.abc import Sequence
from dataclasses import replace

from pcst.formats import limits
from pcst.formats.graphs.gml import is_gml, read_gml
from pcst.formats.graphs.json_graph import is_json, read_json
from pcst.formats.graphs.sif import read_sif
from pcst.formats.graphs.xml_graph import declared_encoding, is_xml, read_xml
from pcst.formats.groups.published_files import collection_of
from pcst.formats.hints import Hints
from pcst.formats.reading import Opened, TwoGraphsError
from pcst.formats.tables import column_names
from pcst.formats.tables.delimited import split_text
from pcst.formats.tables.network import Network, arrange
from pcst.formats.tables.table import Table, to_table
from pcst.formats.text.decoding import Text, decode
from pcst.formats.text.sources import Source
from pcst.model.errors import InputError

_MARKUP = (
    (is_xml, read_xml, (".graphml", ".gexf", ".xgmml", ".xml")),
    (is_json, read_json, (".json", ".cyjs")),
    (is_gml, read_gml, (".gml",)),
)


def gather(sources: Sequence[Opened], hints: Hints) -> Network:
    """At most one graph file, and any number of tables."""
    graphs: list[Network] = []
    tables: list[Table] = []
    for source in sources:
        for part in _parts(source, hints) if isinstance(source, Source) else [source]:
            if isinstance(part, Table):
                tables.append(part)
            else:
                graphs.append(part)
    if not graphs:
        return arrange(tables, hints)
    others = [graph.tables[0] for graph in graphs[1:]]
    for other in others + [table for table in tables if column_names.find_ends(table.header or ())]:
        cause = f"this holds edges, and so does {graphs[0].tables[0].title}; give only one"
        raise TwoGraphsError(cause, other.name)
    return replace(graphs[0], nodes=tuple(tables))


def _parts(source: Source, hints: Hints) -> list[Network | Table]:
    if source.is_workbook:
        from pcst.formats.tables.workbook import read_sheets

        return [to_table(cells, hints) for cells in read_sheets(source)]
    if collection_of(source.data):
        cause = "this is group data; use `pcst group`, the Groups page or `pcst.read_groups`"
        raise InputError(cause, source.name)
    text = decode(source, hints.encoding or declared_encoding(source.data))
    if graph := _read_graph(text, source.suffix):
        return [replace(graph, notes=text.notes + graph.notes)]
    return [to_table(split_text(text, hints.separator), hints)]


def _read_graph(text: Text, suffix: str) -> Network | None:
    readers = [reader for is_it, reader, _ in _MARKUP if is_it(text)]
    readers += [reader for _, reader, suffixes in _MARKUP if suffix in suffixes]
    if readers:
        limits.check_size(len(text.data), limits.MARKUP_BYTES, "the file has", text.name)
        return readers[0](text)
    return read_sif(text) if suffix == ".sif" else None
