"""DIMACS, METIS, TNTP and Parquet, and the corners of other formats' specifications."""

import json
import tracemalloc

import pandas as pd
import pytest

import pcst
from pcst.formats import limits
from tests.formats.files import costs_of, doubts, prizes_of, read_files

PATH = {"12": 5, "23": 7}
TNTP = "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> {}\n<END OF METADATA>\n\n~ init term ;\n"
MARKET = "%%MatrixMarket matrix {} real {}\n"
TSP = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: MAN_2D\nNODE_COORD_SECTION\n1 0 0\n2 5 0\n3 5 7\n"


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("c roads\np sp 3 4\na 1 2 5\na 2 1 5\nc more\na 2 3 7\na 3 2 7\n", PATH),
        ("p sp 3 3\na 1 2 5\na 2 1 6\na 2 3 7\n", PATH | {"21": 6}),
        ("p edge 3 2\ne 1 2\ne 2 3\n", {"12": 1, "23": 1}),
        ("p tw 3 2\n1 2\n2 3\n", {"12": 1, "23": 1}),
        ("% a path\n3 2 1\n2 5\n% the middle\n1 5 3 7\n2 7\n", PATH),
        ("3 2 011 2\n1 1 2 5\n4 4 1 5 3 7\n1 1 2 7", PATH),
        ("4 2\n3\n\n1 4\n3\n", {"13": 1, "34": 1}),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", dict.fromkeys(["12", "14", "23", "34"], 1)),
        (TNTP.format(2) + "\t1\t2\t9.5\t5\t;\n\t3\t2\t9.5\t7\t;\n", {"12": 5, "32": 7}),
        (TNTP.format(2) + "1 2 9 5;\n2 1 9 5;\n", {"12": 5}),
        ("SECTION Graph\nNodes 3\nEdges 4\nA 1 2 5 5\nA 2 3 7 7\nEND\nEOF\n", PATH),
        ("SECTION Graph\nNodes 2\nEdges 2\nA 1 2 5 6\nEND\nEOF\n", {"12": 5, "21": 6}),
        (MARKET.format("coordinate", "symmetric") + "3 3 2\n2 1 0.5D+01\n3 2 70d-1\n", PATH),
        (MARKET.format("array", "symmetric") + "3 3\n0\n0\ninf\n0\n7\n0\n", {"12": 0, "23": 7}),
        ("*Vertices 3\n*Matrix\n0.0e+00 5 0.0e+00\n5 0 7\n0.0e+00 7 0\n", PATH),
        (TSP + "EDGE_DATA_SECTION\n1 2\n2 3\n-1\nEOF\n", PATH),
        ("EDGE_DATA_FORMAT: ADJ_LIST\n" + TSP + "EDGE_DATA_SECTION\n2 1 3 -1\n-1\n", PATH),
    ],
    ids=range(17),
)
def test_the_edges_are_the_files_own(text, costs):
    assert costs_of(read_files(text)) == costs


@pytest.mark.parametrize(
    ("text", "suffix", "message"),
    [
        ("p sp 3 2\na 1 2 5\n", "", "line 1: the file announces 2 links, but 1 follow"),
        ("p sp 3 2\na 1 2 5\na 2 3\n", "", "line 3: expected 'a source target cost'"),
        ("p sp 3 1\na 1 4 5\n", "", "line 2: the edge ends at the unknown node '4'"),
        (TNTP.format(2) + "1 2 9 5 ;\n", "", "announces 2 links"),
        ("<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 9\nOrigin 1\n", "", "has no links"),
        ("3 2\n2\n1 3\n1\n", ".graph", "METIS needs"),
        (TSP + "EDGE_DATA_SECTION\n1 4\n-1\n", "", "pairs of the nodes 1 to 3"),
        (
            MARKET.format("coordinate", "symmetric") + "2 2 3\n1 1 1\n2 2 1\n2 1 0.5\n",
            "",
            "similar",
        ),
        (b"PAR1\x15\x00", "", "Parquet file is damaged"),
    ],
    ids=range(9),
)
def test_faults_are_named(text, suffix, message):
    with pytest.raises(pcst.InputError, match=message):
        read_files(text, suffix=suffix)


@pytest.mark.parametrize(
    "nodes", ["p aux sp co 2\nv 1 0 0\nv 2 3 4\n", "Node X Y ;\n1 0 0 ;\n2 3 4 ;\n"]
)
def test_coordinates_come_in_a_second_file(nodes):
    assert costs_of(read_files("p sp 2 1\na 1 2 9\n", nodes, lengths=True)) == {"12": 5}


def test_zones_that_traffic_may_not_cross_are_doubted():
    assert "zones" in doubts(read_files("<FIRST THRU NODE> 2\n" + TNTP.format(1) + "1 2 9 5 ;\n"))


def test_a_pajek_vector_goes_by_position():
    network = "*Vertices 3\n1 3\n2 1\n3 2\n*Edges\n1 2\n"
    assert prizes_of(read_files(network, "*Vertices 3\n9\n0\n4\n")) == {"3": 9, "2": 4}
    with pytest.raises(pcst.InputError, match="2 values for 3 nodes"):
        read_files(network, "*Vertices 2\n9\n0\n")


@pytest.mark.parametrize(
    ("ids", "costs"), [("KLM", {"KL": 1}), ([1, 2, 3], {"12": 1}), ([1, 2, 0], {"01": 1})]
)
def test_links_go_by_position_only_where_they_are_no_ids(ids, costs):
    content = {"nodes": [{"id": each} for each in ids], "links": [{"source": 0, "target": 1}]}
    assert costs_of(read_files(json.dumps(content))) == costs


def test_parquet():
    edges = pd.DataFrame({"src": [1, 2], "dst": [2, 3], "cost": [5, 7.0], "shape": [b"\1", None]})
    nodes = pd.DataFrame({"prize": [4.5]}, pd.Index([3], name="id"))
    instance = read_files(edges.to_parquet(), nodes.to_parquet())
    assert (costs_of(instance), prizes_of(instance), instance.labels) == (
        PATH,
        {"3": 4.5},
        [1, 2, 3],
    )


@pytest.mark.parametrize(
    "text",
    [
        MARKET.format("coordinate", "general") + "{0} {0} 1\n2 1 1.5\n",
        "p sp {0} 1\na 1 2 5\n",
        "SECTION Graph\nNodes {0}\nEdges 0\nEND\nEOF\n",
        "{0} 1\n1 2 5\n1\n1\n",
    ],
)
def test_a_few_lines_cannot_announce_millions_of_nodes(text):
    with pytest.raises(pcst.InputError, match="announces 20,000,000 nodes, but is far too short"):
        read_files(text.format(limits.NODES))


def test_large_markup_is_refused_unread(tmp_path):
    with (tmp_path / "large.graphml").open("wb") as file:
        file.write(b'<?xml version="1.0"?><graphml>')
        file.truncate(limits.MARKUP_BYTES + limits.MEGABYTE)  # sparse
    tracemalloc.start()
    try:
        with pytest.raises(pcst.InputError, match="has 501 MB; the limit is 500 MB"):
            pcst.read(tmp_path / "large.graphml")
        assert tracemalloc.get_traced_memory()[1] < 30 * limits.MEGABYTE
    finally:
        tracemalloc.stop()


def test_a_named_matrix_of_2000_nodes_fits():
    names = [f"n{node}" for node in range(2000)]
    rows = (f"{name},{'0,' * (row - 1)}{'2,' * bool(row)}0" for row, name in enumerate(names))
    instance = read_files("\n".join([",".join(["", *names]), *rows]) + "\n")
    assert (instance.node_count, instance.edge_count) == (2000, 1999)
