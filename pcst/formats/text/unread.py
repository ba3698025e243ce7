"""Formats that are not read: what each is called, and what to export instead."""

import re

from pcst.formats.text.sources import Source
from pcst.model.errors import InputError

_FROM_GIS = "export the layer as GeoJSON or GeoPackage (in QGIS: Export > Save Features As)"
_FROM_CYTOSCAPE = "in Cytoscape, choose File > Export > Network to File, as GraphML"
_AS_TABLE = "export the table as CSV"
_AS_EDGES = "give a table of edges (source, target, cost)"
_IMAGE = "this is an image, not a graph; use `pcst image` or the Images page"

SEPARATORS = {"Toronto": "_<and>_", "DBLP": "<&>", "MovieLens": ":::"}  # of Sun et al.'s files
_SAMPLE_BYTES = 1 << 16
_COMMENT = re.compile(r"\s*(#|%|//)")

_BY_NAME = (
    (r"\.(shx|dbf|prj|cpg)$", "this is only one part of a shapefile; give its .shp too"),
    (r"\.cys/", f"Cytoscape sessions are not read; {_FROM_CYTOSCAPE}"),
    (r"\.cx2?$", f"Cytoscape's CX is not read; {_FROM_CYTOSCAPE}"),
    (r"\.gephi(/|$)", "Gephi projects are not read; choose File > Export > Graph file, as GEXF"),
    (r"\.(tgf|ygf|xgml)$", "yEd's TGF, YGF and XGML are not read; save the graph as GraphML"),
    (r"\.pbf$", "OpenStreetMap's PBF is not read; export the streets as GeoJSON, or use OSMnx"),
)
_BY_MAGIC = (
    (rb"\xd0\xcf\x11\xe0", "old .xls and locked workbooks are not read; save it as .xlsx or CSV"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", _IMAGE),
    (rb"%PDF", "this is a PDF document, not a graph"),
    (rb"fgb\x03", f"FlatGeobuf is not read; {_FROM_GIS}"),
    (rb"ARROW1\x00", "Feather is not read; export the table as Parquet or CSV"),
    (rb"(RD[AX][23]\n)?X\n\x00\x00\x00", "R's own files are not read; export with write.csv"),
    (rb"MATLAB \d\.\d MAT|\x89HDF", f"MATLAB and HDF5 files are not read; {_AS_TABLE}"),
    (rb"\x93NUMPY", "NumPy's files are not read as graphs; use numpy.savetxt or scipy.io.mmwrite"),
    (rb"\x80[\x02-\x05]", "pickles are not read, as they can run code; export GraphML or CSV"),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "7z, RAR and zstd are not read; unpack it first"),
)
_XML = rb"\s*(<\?.*?\?>\s*|<!.*?>\s*)*+<"
_BY_TEXT = (
    (
        rb"(?i)(\s|//[^\n]*|#[^\n]*|/\*.*?\*/)*+(strict\s+)?(di)?graph\b[^\n\[{]*\s*\{",
        "Graphviz DOT is not read; export GML (gv2gml graph.dot -o graph.gml) or a table of edges",
    ),
    (
        rb'\s*\[\s*\{\s*"(CXVersion|numberVerification|metaData|nodes"\s*:\s*\[\s*\{\s*"@id)"',
        f"Cytoscape's CX is not read; {_FROM_CYTOSCAPE}",
    ),
    (rb'\s*\{\s*"type"\s*:\s*"Topology"', f"TopoJSON is not read; {_FROM_GIS}"),
    (rb'\s*\{.*"geometryType"\s*:\s*"esri', f"Esri's JSON is not read; {_FROM_GIS}"),
    (_XML + rb"(kml|gpx)\b", f"KML and GPX are not read; {_FROM_GIS}"),
    (_XML + rb"\w+:FeatureCollection", f"the GML of maps is not read; {_FROM_GIS}"),
    (_XML + rb"osm\b", "OpenStreetMap's XML is not read; export GeoJSON, or GraphML from OSMnx"),
    (rb"(?i)\s*(<!doctype html|<html)", "this is a web page; download the raw file instead"),
    (
        rb"version https://git-lfs",
        "this only points to a file in Git LFS; download the file itself",
    ),
    (
        rb'\s*\{\s*"format"\s*:\s*"pcst-project"',
        "this is work saved by the app; open the file itself there, or with `pcst solve`",
    ),
    (rb"\s*nodedef>", "GDF is not read; in Gephi, export the graph as GEXF"),
    (rb"(#[^\n]*\n)*LEDA\.GRAPH", "LEDA's format is not read; export GML or a table of edges"),
    (
        rb"(c\b[^\n]*\n|\n)*+p +(max|min) +\d+ +\d",
        f"DIMACS flow problems are not read; {_AS_EDGES}",
    ),
    (
        rb'\s*\{.*"elements"\s*:\s*\[\s*\{\s*"type"\s*:\s*"(node|way|relation)"\s*,\s*"id"',
        "raw Overpass JSON is not read; in Overpass Turbo, choose Export > GeoJSON",
    ),
    (
        rb"(?i)(\s|;[^\n]*)*+\[(TITLE|JUNCTIONS|OPTIONS|PIPES)\]",
        "the .inp files of EPANET and SWMM are not read; export the pipes as a table or as GeoJSON",
    ),
    (
        rb"(\s|%[^\n]*)*+function\s+(mpc|\[baseMVA)|.*\nmpc\.(version|bus)\s*=",
        "MATPOWER cases are not read; save mpc.branch as CSV, with a header (fbus, tbus, ...)",
    ),
    (
        rb".{0,200}\n\s*VEHICLE\s+NUMBER\s+CAPACITY",
        "Solomon's instances are not read; save the customers as a table (id, x, y, prize)",
    ),
    (
        rb"#[^\n]*\n# GMT[^\n]*\n#[^\n]*\n\S",
        f"NetworkX's adjacency lists are not read; {_AS_EDGES}",
    ),
    (rb"north: *\S+\s+south:", "GRASS's ASCII rasters are not read; export GeoTIFF (r.out.gdal)"),
    (rb"(?i)\s*dl[\s,]+n\s*=\s*\d", f"UCINET's DL is not read; export Pajek, or {_AS_EDGES}"),
    (rb"\s*\([^\n;]*\)[^\n;(]*;\s*$", f"Newick trees are not read; {_AS_EDGES}"),
)
# These are tables, so whoever names the columns of the ends may read them.
_BY_HEADER = (
    (rb"% bip ", "KONECT's bipartite lists number both sides from 1; give each side its own ids"),
    (
        rb"(?=[^\n]*\btrip_id\b)(?=[^\n]*\bstop_sequence\b)",
        f"a GTFS feed is not read; give stops.txt alone, as points, or {_AS_EDGES}",
    ),
    (
        rb'"?_id"?,"?_labels"?,[^\n]*\b_start\b',
        "APOC's single file of nodes and relationships is not read; export GraphML "
        "(apoc.export.graphml.all), or two files (bulkImport: true)",
    ),
)


def refuse_unread(source: Source, tables_too: bool) -> None:
    by_text = _BY_TEXT + _BY_HEADER * tables_too
    for patterns, start in ((_BY_MAGIC, source.data[:64]), (by_text, source.ascii_start[:4096])):
        for pattern, cause in patterns:
            if re.match(pattern, start, re.DOTALL):
                raise InputError(cause, source.name)
    if collection_of(source.data) and not source.is_workbook:
        cause = "this is group data; use `pcst group`, the Groups page or `pcst.read_groups`"
        raise InputError(cause, source.name)
    for ending, cause in _BY_NAME:
        if re.search(ending, source.name, re.IGNORECASE):
            raise InputError(cause, source.name)


def collection_of(data: bytes) -> str | None:
    """The collection whose separator most of the first lines hold. The data may be undecoded."""
    start = data[:_SAMPLE_BYTES].replace(b"\0", b"")
    if not any(separator.encode() in start for separator in SEPARATORS.values()):
        return None
    lines = first_lines(start)[:50]
    for collection, separator in SEPARATORS.items():
        if 2 * sum(separator in line for line in lines) > len(lines):
            return collection
    return None


def first_lines(data: bytes) -> list[str]:
    lines = data[:_SAMPLE_BYTES].decode("utf-8-sig", "replace").splitlines()
    return [line for line in lines if line.strip() and not _COMMENT.match(line)]
