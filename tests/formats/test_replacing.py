"""Which uploads stay when new ones come."""

import pytest

from pcst.formats.text.sources import Source
from pcst.ui.sources.replacing import still_wanted
from tests.formats.files import EDGE_CSV, NODE_CSV, STP, graph_files
from tests.formats.test_rasters import CELLS, HEADER

FILES = {
    "edges": EDGE_CSV,
    "other_edges": "K L 1\nL M 2\n",
    "prizes": NODE_CSV,
    "other_prizes": "id,prize\n7,3\n",
    "results": "id,change,pvalue\n7,1.5,0.1\n",
    "points": "x,y,prize\n0,0,1\n1,1,2\n",
    "stp": STP,
    "graphml": graph_files()[".graphml"],
    "raster": HEADER + CELLS,
    "sites_off": "x,y,prize\n500005,5400005,1\n500025,5400025,2\n",
    "dot": "graph { a -- b }",
}


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        ("prizes", "edges", "prizes"),
        ("results", "edges", "results"),
        ("edges", "results", "edges"),
        ("edges prizes", "edges", "prizes"),
        ("edges prizes", "other_prizes", "edges"),
        ("graphml", "prizes", "graphml"),
        ("edges prizes", "stp", ""),
        ("edges prizes", "graphml", ""),
        ("edges prizes", "other_edges", ""),
        ("edges prizes", "points", ""),
        ("stp", "graphml", ""),
        ("stp", "edges", ""),
        ("dot", "edges", ""),
        ("raster", "sites_off", "raster"),
        ("sites_off", "raster", "sites_off"),
        ("raster sites_off", "edges", ""),
    ],
)
def test_a_graph_replaces_and_a_node_table_adds(old, new, kept):
    old, new = ([Source(n, FILES[n].encode()) for n in each.split()] for each in (old, new))
    assert [file.name for file in still_wanted(old, new, grouped=False)] == kept.split()
