import gzip
import io
import math
import re

import numpy as np
import openpyxl
import pytest

import pcst
from benchmarks import reference
from pcst.formats import limits
from pcst.formats.tables.cells import strings
from pcst.formats.tables.numbering import number_names
from tests.formats.files import (
    EDGE_CSV,
    EDGES,
    EXPECTED,
    NODE_CSV,
    PRIZES,
    described,
    doubts,
    read_files,
    table,
    workbook,
    zipped,
)
from tests.support import needs_reference


def commas(text):
    return text.replace(",", ";").replace(".", ",")


def quote_all(text):
    return re.sub(r"[^,\n]+", lambda cell: f'"{cell[0]}"', text)


def numbered(text):
    return "".join(f"{row or ''},{line}\n" for row, line in enumerate(text.splitlines()))


SAVED = {
    "clean": str,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "split accents": lambda text: text.replace("ü", "u\u0308"),
    "decimal commas": commas,
    "quoted decimal commas": lambda text: quote_all(text).replace(".", ","),
    "spaces and decimal commas": lambda text: text.replace(",", "  ").replace(".", ","),
    "excel's sep line": lambda text: "sep=;\n" + commas(text),
    "title": lambda text: "Roads, as of 2024\nMade by hand\n\n" + text,
    "padded title": lambda text: "Roads;;\n;;\n" + commas(text) + ";;\n",
    "title over spaces": lambda text: "Our small road network of today\n" + text.replace(",", " "),
    "comments": lambda text: '# it\'s 5" wide, "no\n' + text.replace("\n", "\n\n% note\n", 2),
    "remarks": lambda text: text.replace(",", " ").replace("5\n", "5 # or so\n"),
    "stray spaces": lambda text: text.replace(",", " ,\u00a0").replace("\n", " \n "),
    "quoted": quote_all,
    "capitals": lambda text: text[: text.index("\n")].upper() + text[text.index("\n") :],
    "no header": lambda text: text.partition("\n")[2],
    "no header, spaces": lambda text: text.partition("\n")[2].replace(",", " "),
    "no header, decimal commas": lambda text: commas(text.partition("\n")[2]),
    "header as a comment": lambda text: "# " + text,
    "trailing separators": lambda text: text.replace("\n", ",\n"),
    "index column": numbered,
    "no last line end": str.rstrip,
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them_read_alike_in_either_order(way):
    edges, nodes = SAVED[way](EDGE_CSV), SAVED[way](NODE_CSV)
    assert described(read_files(edges, nodes)) == EXPECTED
    assert described(read_files(nodes, edges)) == EXPECTED


@pytest.mark.parametrize(
    "header",
    ["From,To,Weight", "protein1,protein2,length (km)", "Node A,Node B,cost_usd", "Von,Nach,km"],
)
def test_columns_are_found_by_name_or_place(header):
    edges = table(header.split(","), EDGES)
    assert described(read_files(edges, table(("Gene", "Score"), PRIZES))) == EXPECTED


def test_clean_files_have_only_the_note_on_their_columns():
    assert read_files(EDGE_CSV, NODE_CSV).notes == (
        "columns used: source, target, cost, id, prize",
    )


def test_zip_workbook_and_folder(tmp_path):
    files = {"g/nodes.csv": NODE_CSV, "g/edges.csv": EDGE_CSV, "__MACOSX/._a": "\0", "README": "?"}
    assert described(read_files(zipped(files))) == EXPECTED
    nodes = [("Prizes of 2024",), (), (None, "id", "prize"), *((None, *row) for row in PRIZES)]
    edges = [("source", "target", "cost"), *EDGES]
    assert described(read_files(workbook(one=nodes, two=edges))) == EXPECTED
    remarks = [("Exported on Monday",), ("Do not edit",)]
    assert described(read_files(workbook(about=remarks, one=nodes, two=edges))) == EXPECTED
    assert described(read_files(workbook(one=nodes), workbook(one=edges))) == EXPECTED
    (tmp_path / "roads_edges.csv").write_text(EDGE_CSV, "utf-8")
    (tmp_path / "roads_nodes.csv").write_text(NODE_CSV, "utf-8")
    assert described(pcst.read(tmp_path)) == EXPECTED
    assert pcst.read(tmp_path).name == "roads"


def test_a_number_formatted_with_zeros_keeps_them():
    book = openpyxl.load_workbook(io.BytesIO(workbook(edges=[("from", "to"), (7, 7.0)])))
    book.active["A2"].number_format = "000"
    book.save(file := io.BytesIO())
    assert read_files(file.getvalue()).labels == ["007", "7"]


def test_hints_overrule_the_guesses():
    edges = "p,q,minutes,km\nA,B,5,1\nB,C,6,2\n"
    nodes = "town,people,jobs\nA,10,1\nC,20,2\n"
    instance = read_files(edges, nodes, source="Q", target=1, cost="km", prize="jobs")
    assert described(instance) == (
        {(frozenset("AB"), 1), (frozenset("BC"), 2)},
        {"A": 1, "B": 0, "C": 2},
    )
    with pytest.raises(pcst.InputError, match="no column 'miles' for the cost; there are p, q"):
        read_files(edges, nodes, source="p", cost="miles")
    with pytest.raises(pcst.InputError, match=r"which column holds the prizes.*people.*jobs"):
        read_files(edges, nodes, edge_table="a")


def test_everything_dropped_or_assumed_is_counted():
    edges = "source,target,cost\nA,A,1\nA,B,3\nB,A,2\nB,C,\nC,D,NA\n#E,F,1\n"
    instance = read_files(edges, "id,prize\nA,7\nA,7\nX,5\nY,6\nD,\n")
    assert sorted(instance.costs) == [1, 1, 2]
    notes = "\n".join(instance.notes)
    for words in (
        "1 loop",
        "1 repeated edge",
        "2 missing costs in a as 1 (first in line 5)",
        "X, Y",
        "2 unknown names",
        "1 missing prize",
        "repeats a node in 1 row",
        "look like rows (line 7)",
    ):
        assert words in notes


def test_nodes_may_be_named_like_columns():
    assert read_files("source,target,1\ntarget,x,2\nx,y,3\n").edge_count == 3
    assert read_files("u v\nv w\n", "u 1\n").edge_count == 2
    assert read_files("a,b\nc,d\n", "c,1\n").edge_count == 2


def test_prose_is_not_taken_for_edges():
    with pytest.raises(pcst.InputError, match="a, line 1: this is no known graph format"):
        read_files("hello world\n")


def test_quoted_cells_keep_their_text_and_later_lines_their_numbers():
    edges = 'source,target,cost\n"a,""b""","two\nlines",1\n5" pipe,"#1",2\n'
    assert set(read_files(edges).labels) == {'a,"b"', "two\nlines", '5" pipe', "#1"}
    with pytest.raises(pcst.InputError, match="a, line 5: 'x' is not a number"):
        read_files(edges + "c,d,x\n")


@pytest.mark.parametrize(
    ("cells", "separator", "values"),
    [
        (["1,234", "2,5"], "\t", [1.234, 2.5]),
        (["1,234", "2.5"], "\t", [1234, 2.5]),
        (["1.234", "2,5"], ";", [1234, 2.5]),
        (["1,234", "2"], ";", [1.234, 2]),
        (["1.234", "2"], ",", [1.234, 2]),
        (["1 234,5", "+1E3"], ";", [1234.5, 1000]),
        (["1'234.5", ".5"], ",", [1234.5, 0.5]),
    ],
)
def test_decimal_and_thousands_marks(cells, separator, values):
    edges = table(("from", "to", "cost"), zip("AB", "BC", cells, strict=True), separator)
    assert read_files(edges).costs.tolist() == values


def test_an_ambiguous_number_is_refused_until_the_mark_is_stated():
    edges = "from\tto\tcost\nA\tB\t7\nB\tC\t1,234\n"
    with pytest.raises(pcst.InputError, match="line 3: '1,234' may have decimals or thousands"):
        read_files(edges)
    with pytest.raises(pcst.InputError, match=r"line 3: '1\.234' may have decimals or thousands"):
        read_files(edges.replace(",", ".").replace("\t", ";"))
    assert [read_files(edges, decimal=mark).costs[1] for mark in ".,"] == [1234, 1.234]


@pytest.mark.parametrize(
    ("edges", "nodes", "message"),
    [
        (EDGE_CSV + "7,8,NaN\n", NODE_CSV, "a, line 6: 'NaN' is not a finite number"),
        (EDGE_CSV + "7,8,1e999\n", NODE_CSV, "a, line 6: '1e999' is too large"),
        (EDGE_CSV + "7,8,1,5\n", NODE_CSV, "a, line 6: the row has 4 cells, but the header has 3"),
        (EDGE_CSV + "7,8", NODE_CSV, "a, line 6: the file is cut short"),
        (EDGE_CSV + '7,"8', NODE_CSV, "a, line 6: a quotation mark is never closed"),
        (EDGE_CSV + "7,,1\n", NODE_CSV, "a, line 6: the edge has no target"),
        ("A,B,oops\nB,C,1\nC,A,2\n", "A,1\n", "a, line 1: 'oops' is not a number"),
        (EDGE_CSV, NODE_CSV + "7,2\n", "b, line 6: node '7' has another 'prize' in line 3"),
        (EDGE_CSV, "id,score\n7,2\nNA,-1\n", "b, line 3: .*the edges have costs"),
        (EDGE_CSV, "id,prize\nq,2\n", "b, line 2: 'q' is not in the network"),
        (EDGE_CSV, "id,terminal\n7,1\nq,1\n", "b, line 3: the terminal 'q' is not a node"),
        (EDGE_CSV, EDGE_CSV, "b: this is an edge table, and so is a"),
        (EDGE_CSV, "", "b: the file is empty"),
        ("1 2\n2 3\n", "2 3\n1 2\n", "may hold the edges"),
        (gzip.compress(EDGE_CSV.encode())[:-9], NODE_CSV, "a: the archive is cut short"),
        (EDGE_CSV.encode("utf-16")[:-1], NODE_CSV, "a, line 5: this is not valid utf-16"),
        (EDGE_CSV.encode() + "é,è,1\nà,".encode() + b"\xff,2", NODE_CSV, "line 7: .* valid utf-8"),
        (b"\xd0\xcf\x11\xe0", NODE_CSV, "a: old .xls"),
    ],
    ids=lambda value: re.sub(r"\W+", " ", value)[-25:] if isinstance(value, str) else "bytes",
)
def test_errors_name_file_line_and_cause(edges, nodes, message):
    with pytest.raises(pcst.InputError, match=message):
        read_files(edges, nodes)


def test_the_columns_decide_the_problem():
    bare, scores = "from,to\nA,B\nB,C\n", "id,score\nA,2\nB,-1\n"
    assert read_files(bare, scores).problem == "mwcs"
    assert doubts(read_files(bare, scores)) == "gave the score 0 to 1 node without one"
    assert read_files(bare, "id,prize\nA,2\n").costs.tolist() == [1, 1]
    priced = "from,to,cost\nA,B,1\nB,C,2\n"
    assert read_files(priced, scores, problem="mwcs").problem == "mwcs"
    assert read_files(priced, scores, problem="pcst").problem == "asymmetric"
    assert read_files(priced, "A\nC\n").problem == "steiner"
    weighted = "id,weight,terminal\nA,0,yes\nB,3,\nC,0,TRUE\n"
    assert read_files(priced, weighted).problem == "node-weighted"
    assert read_files(priced, "id,prize,root\nA,1,0\nB,1,1\n").root == 1


def test_cytoscape_tables_and_r_row_names():
    edges = '"SUID","name","weight"\n"9","A (pp) B","2.5"\n'
    nodes = '"SUID","id","shared name","prize"\n"1","n1","A","3"\n"2","n2","B","4"\n'
    assert described(read_files(edges, nodes)) == ({(frozenset("AB"), 2.5)}, {"A": 3, "B": 4})
    from_r = '"from" "to" "cost"\n"1" "A" "B" 2.5\n"2" "B" "C" 1\n'
    assert read_files(from_r).costs.tolist() == [2.5, 1]


@pytest.mark.parametrize(
    "text",
    [
        "X,Y,Prize\n0,0,5\n3,4,6\n3,0.5,0\n",
        "name;x;y;prize\na;0;0;5\nb;3;4;6\nc;3;0,5;0\n",
        "0 0 5\n3 4 6\n3 0.5 0\n",
        "a 0 0 5\nb 3 4 6\nc 3 0.5 0\n",
    ],
)
def test_points_become_a_euclidean_instance(text):
    instance = read_files(text)
    assert instance.prizes.tolist() == [5, 6, 0]
    assert instance.costs.tolist() == pytest.approx([5, math.hypot(3, 0.5), 3.5])


def test_latitudes_give_great_circle_kilometres():
    instance = read_files("city,lat,lon,prize\nA,0,179.5,1\nB,0,-179.5,1\n")
    assert instance.costs[0] == pytest.approx(111.195, abs=0.001)
    assert math.dist(*instance.positions) == pytest.approx(111.195, abs=0.001)


@pytest.mark.parametrize("spread", [(1, 1), (1, 0), (0, 0)], ids=["plane", "line", "one place"])
def test_many_points_are_joined_to_their_neighbours(spread, monkeypatch):
    monkeypatch.setattr(limits, "COMPLETE_GRAPH_POINTS", 50)
    points = np.random.default_rng(0).random((200, 2)) * spread
    instance = read_files(table(("x", "y", "prize"), [(x, y, 9) for x, y in points.tolist()]))
    assert instance.edge_count < 15 * 200
    assert "Delaunay" in instance.notes[0]
    assert len(pcst.solve(instance).nodes) == 200


@needs_reference
def test_the_reference_tables_load_without_hints():
    folder = reference.DATA / "tables"
    interactome = pcst.read(*sorted(folder.glob("interactome_*")))
    assert interactome.node_count == 15_759
    assert "14 unknown names" in interactome.notes[0]
    assert "47 loops" in interactome.notes[1]
    assert 100.2607 < pcst.solve(interactome).objective < 101
    heinz = pcst.read(folder / "heinz_nodes.txt", folder / "heinz_edges.txt")
    assert pcst.solve(heinz, "branch-and-bound").objective == pytest.approx(70.166309)


@pytest.mark.parametrize(
    "forms", [["{}"], ["{}", "{:05}"], ["gene-é-{}", "{}"], ["{:x>30}"], ["{:x>60}"]]
)
def test_long_columns_number_their_names_as_a_dictionary_does(forms):
    numbers = np.random.default_rng(0).integers(9000, size=40_000).tolist()
    cells = [forms[row % len(forms)].format(number) for row, number in enumerate(numbers)]
    names, places = number_names(strings(["skipped", *cells])[1:])
    assert names.to_pylist() == list(dict.fromkeys(cells))
    assert [names[place].as_py() for place in places[-500:]] == cells[-500:]
