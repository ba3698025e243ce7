"""Matrices, Pajek, TSPLIB, the older benchmark forms, split zips, and formats that are not read."""

import io
import shutil
import subprocess

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import pcst
from pcst.formats.text.sources import Source
from tests.formats.files import (
    EDGE_CSV,
    EXPECTED,
    NODE_CSV,
    STP,
    costs_of,
    described,
    doubts,
    prizes_of,
    read_files,
    remedies,
    workbook,
    zipped,
)

NAMED = {"KL": 2, "KM": 7, "LM": 3.5}
NUMBERED = {"12": 2, "13": 7, "23": 3.5}
SQUARE = np.array([[0, 2, 7], [2, 0, 3.5], [7, 3.5, 0]])
PLAIN = "0 2 7\n2 0 3.5\n7 3.5 0\n"


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        (PLAIN, NUMBERED),
        ("3\n" + PLAIN, NUMBERED),
        (",1,2,3\n1,0,2,7\n2,2,0,3.5\n3,7,3.5,0\n", NUMBERED),
        ('"","X1","X2","X3"\n"1",0,2,7\n"2",2,0,3.5\n"3",7,3.5,0\n', NUMBERED),
        ("km;K;L;M\nK;0;2;7\nL;2;0;3,5\nM;7;3,5;0\n", NAMED),
        ("Distances\n,M,K,L\nK,7,-,2\nL,3.5,2,-\nM,-,7,3.5\n", NAMED),
        ('"K" "L" "M"\n"K" 0 2 7\n"L" 2 0 3.5\n"M" 7 3.5 0\n', NAMED),
        ("K,L,M\n0,2,7\n2,0,3.5\n7,3.5,0\n", NAMED),
        ("3\nK 0 2 7\nL 2 0 3.5\nM 7 3.5 0\n", NAMED),
        ("K,L,M,town,about\n0,2,7,K,a\n2,0,3.5,L,b\n7,3.5,0,M,c\n", NAMED),
        (",K,L,M\nK\nL,2\nM,7,3.5\n", NAMED),
        (",K,L,M\nK,0,0,Inf\nL,0,0,3\nM,Inf,3,0\n", {"KL": 0, "LM": 3}),
        (",K,L,M\nK,0,1,0\nL,1,1,1\nM,0,1,0\n", {"KL": 1, "LM": 1}),
        (",K,L\nK,0,4\nL,5,0\n", {"KL": 4, "LK": 5}),
        (workbook(a=[(None, "K", "L"), ("K", 0, 1.375), ("L", 1.375, 0)]), {"KL": 1.375}),
    ],
    ids=range(15),
)
def test_square_tables_are_matrices(text, costs):
    assert costs_of(read_files(text)) == costs


def test_the_tables_beside_a_matrix_say_how_it_is_counted():
    assert read_files(PLAIN, "id,prize\n0,5\n2,6\n").prizes.tolist() == [5, 0, 6]
    assert read_files(PLAIN, "id,prize\n1,5\n3,6\n").prizes.tolist() == [5, 0, 6]
    assert read_files(PLAIN, "5\n0.5\n6\n").prizes.tolist() == [5, 0.5, 6]
    assert "from 1" in doubts(read_files(PLAIN, "id,prize\n1,5\n2,6\n"))


def test_doubtful_squares_ask():
    hollow = ",2,7\n2,,3.5\n7,3.5,\n"
    assert "--no-header" in doubts(read_files(hollow))
    assert costs_of(read_files(hollow, header=False)) == NUMBERED
    found = remedies("0 1 5\n1 0 4\n2 3 0\n", match="fill a square")
    assert [each.node_count for each in found.values()] == [3, 4]
    found = remedies(",K,L\nK,1,0.75\nL,0.75,1\n", match="similarities")
    assert [each.costs[0] for each in found.values()] == [0.25, 0.75]
    assert costs_of(read_files("1 2 5\n2 3 4\n3 1 6\n")) == {"12": 5, "23": 4, "13": 6}


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_array])
def test_matrix_market_as_scipy_writes_it(kind, symmetry):
    scipy.io.mmwrite(file := io.BytesIO(), kind(SQUARE), symmetry=symmetry)
    assert costs_of(read_files(file.getvalue())) == NUMBERED
    with pytest.raises(pcst.InputError, match="cut short"):
        read_files(file.getvalue().rstrip().rpartition(b"\n")[0])


def test_matrix_market_must_be_square():
    with pytest.raises(pcst.InputError, match="line 2: the matrix has 2 rows and 3 columns"):
        read_files("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 3 5\n")


VERTICES = (
    '% by hand\n*Network small\n*Vertices 3\n1 "K" 0.1 0.2 0.5\n2 L 0.3 0.1 0.5\n3 "M" 0 0 0.5\n'
)


@pytest.mark.parametrize(
    ("links", "costs"),
    [
        ('*Arcs\n*Edges\n1 2 2 c Blue\n1 3 7 l "far"\n2 3 3.5\n', NAMED),
        ("*Matrix\n" + PLAIN + "*Partition kinds\n*Vertices 3\n1\n1\n2\n", NAMED),
        ("*Arcs\n1 2 4\n2 1 4\n*Edges\n3 2 5\n", {"KL": 4, "LM": 5}),
        ("*Edgeslist\n1 2 3\n", {"KL": 1, "KM": 1}),
        ('*Arcs :1 "likes"\n1 2 4\n*Edges\n2 3 5\n', {"KL": 4, "LM": 5, "ML": 5}),
    ],
)
def test_pajek(links, costs):
    assert costs_of(read_files(VERTICES + links)) == costs


def test_pajek_as_networkx_writes_it_and_without_labels():
    graph = nx.Graph([("New York", "L", {"weight": 2.5})])
    instance = read_files("\n".join(nx.generate_pajek(graph)))
    assert (costs_of(instance), instance.positions) == ({"LNew York": 2.5}, None)
    assert read_files("*Vertices 3\n*Edges\n1 3\n").labels == [1, 2, 3]
    assert prizes_of(read_files(VERTICES + "*Edges\n1 2\n", "id,prize\n3,4\n")) == {"3": 4}
    vector = "*Vertices 3\n 0\n 2.5\n 0\n"
    assert read_files(VERTICES + "*Edges\n1 2\n", vector).prizes.tolist() == [0, 2.5, 0]
    assert costs_of(read_files("*Vertices 3 1\n*Matrix\n0 4\n")) == {"13": 4}
    with pytest.raises(pcst.InputError, match="line 3: node '4' is unknown"):
        read_files("*Vertices 3\n*Edges\n1 4\n")


@pytest.mark.parametrize(
    ("kind", "far", "cost"),
    [
        ("EUC_2D", "1 2.5", 3),
        ("CEIL_2D", "1 2", 3),
        ("MAN_2D", "1 2.6", 4),
        ("MAX_2D", "1 2.4", 2),
        ("ATT", "30 40", 16),
        ("EUC_3D", "2 3 6", 7),
        ("GEO", "0.30 0", 56),  # half a degree
    ],
)
def test_the_distances_of_tsplib(kind, far, cost):
    origin = " ".join("0" * len(far.split()))
    text = f"NAME : two\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n"
    instance = read_files(f"{text} 1 {origin}\n 2 {far}\nNODE_SCORE_SECTION\n1 4\n2 5\nEOF\n")
    assert (costs_of(instance), instance.prizes.tolist()) == ({"12": cost}, [4, 5])
    with pytest.raises(pcst.InputError, match="line 4: NODE_COORD_SECTION lacks"):
        read_files(f"{text} 1 {origin}\n")


@pytest.mark.parametrize(
    ("form", "numbers"),
    [
        ("FULL_MATRIX", "9999 2 7 2 9999\n3.5 7 3.5 9999"),
        ("UPPER_ROW", "2 7\n3.5"),
        ("LOWER_DIAG_ROW", "0 2 0 7 3.5 0"),
        ("UPPER_DIAG_ROW", "0 2 7 0 3.5 0"),
        ("UPPER_DIAG_COL", "0 2 0 7 3.5 0"),
    ],
)
def test_the_matrices_of_tsplib(form, numbers):
    text = f"TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {form}\n"
    assert costs_of(read_files(f"{text}EDGE_WEIGHT_SECTION\n{numbers}\nEOF")) == NUMBERED


def test_or_library():
    text = " 3 3\n 1 2 2\n 1 3 7\n 2 3 3.5\n 2\n 1\n 3\n"
    instance = read_files(text.encode("utf-16"))
    assert (costs_of(instance), instance.terminals.tolist()) == (NUMBERED, [0, 2])
    with pytest.raises(pcst.InputError, match="line 5: 2 terminals are announced, but 1 follow"):
        read_files(text.removesuffix(" 3\n"))


def test_the_node_link_form():
    text = (
        "# made up\nnode\n#name v h weight\n1 0 0 4\n2 5 0 0\n3 5 5 6\n\nlink\n1 1 2 2\n2 2 3 3\n"
    )
    instance = read_files(text, suffix=".stp")
    assert (costs_of(instance), prizes_of(instance)) == ({"12": 2, "23": 3}, {"1": 4, "3": 6})
    with pytest.raises(pcst.InputError, match="line 11: node 9 is unknown"):
        read_files(text + "3 1 9 1\n")


@pytest.mark.parametrize(("keyword", "more"), [("DD", " 9"), ("DDDD", " 9 9"), ("DDD", " 9")])
def test_stp_coordinates_of_any_dimension(keyword, more):
    lines = "".join(f"{keyword} {node} {node} 0{more}\n" for node in (1, 2, 3))
    instance = read_files(STP.replace("EOF", f"SECTION Coordinates\n{lines}END\nEOF"))
    assert instance.positions.tolist() == [[1, 0], [2, 0], [3, 0]]


@pytest.mark.skipif(not shutil.which("zip"), reason="needs the zip program")
@pytest.mark.parametrize("flags", [[], ["-fz"]], ids=["zip", "zip64"])
def test_a_split_zip_opens_by_any_part_by_its_folder_or_uploaded(flags, tmp_path):
    padding = "# " + "x" * 70_000 + "\n"
    (tmp_path / "edges.csv").write_text(EDGE_CSV + padding, "utf-8")
    (tmp_path / "nodes.csv").write_text(NODE_CSV + padding, "utf-8")
    command = ["zip", "-q0m", "-s", "64k", *flags, "g.zip", "edges.csv", "nodes.csv"]
    subprocess.run(command, cwd=tmp_path, check=True)
    parts = sorted(tmp_path.iterdir())
    uploads = [Source(part.name, part.read_bytes()) for part in reversed(parts)]
    assert len(parts) == 3
    for given in ([parts[0]], [parts[-1]], parts, [tmp_path], uploads):
        assert described(pcst.read(*given)) == EXPECTED
    for kept, lacking in ((uploads[:2], "g.z01"), (uploads[1:], "g.zip"), (uploads[:1], "g.z01, ")):
        with pytest.raises(pcst.InputError, match=f"split, and lacks {lacking}"):
            pcst.read(*kept)


def test_a_zip_that_was_cut_into_numbered_parts():
    data = zipped({"edges.csv": EDGE_CSV, "nodes.csv": NODE_CSV})
    parts = Source("g.zip.002", data[99:]), Source("g.zip.001", data[:99])
    assert described(pcst.read(*parts)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('// made up\nstrict digraph "a b"\n{ a -> b }', "DOT is not read; export GML"),
        ('[{"CXVersion": "2.0"}, {"nodes": []}]', "CX is not read; .* GraphML"),
        (zipped({"r.cpg": "UTF-8", "r.shp": b"\0\0\x27\x0a"}), "a shapefile has several files"),
        (b"SQLite format 3\0", "GeoPackage"),
        ('<?xml version="1.0"?>\n<kml/>', "KML"),
        (b"fgb\x03fgb\x01", "FlatGeobuf is not read; export the layer"),
        ('<?xml version="1.0"?>\n<osm/>', "OpenStreetMap"),
        ("c roads\np max 2 1\na 1 2 5\n", "DIMACS"),
        ("<!DOCTYPE html><html>", "web page"),
    ],
    ids=range(9),
)
def test_what_is_not_read_is_named(content, message):
    with pytest.raises(pcst.InputError, match=message):
        read_files(content, NODE_CSV)
