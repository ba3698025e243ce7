"""Made-up tables in the shapes that other tools export, each with the graph that it means."""

import io
import random

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import pcst
from tests.formats.files import costs_of, doubts, prizes_of, read_files, remedies, workbook

_RANDOM = random.Random(1)
MESH = list(nx.connected_watts_strogatz_graph(30, 4, 0.3, seed=1).edges)
TREE = [(node, _RANDOM.randrange(node)) for node in range(1, 30)]
TWO_SIDED = sorted({(_RANDOM.randrange(12), 30 + _RANDOM.randrange(18)) for _ in range(70)})
MEMBERS = [(node, 30 + _RANDOM.randrange(6)) for node in range(30)]
STAR = [(0, node) for node in range(1, 30)]
NUMBERS = _RANDOM.sample(range(100, 900_000), 50)


def export(header, form, edges):
    """A row an edge. `u` and `v` count from 1; `U` and `V` are database ids."""
    chance = random.Random(2)
    rows = (
        form.format(
            i=row + 1,
            t=140 + 20 * (row // 3),
            u=u + 1,
            v=v + 1,
            U=NUMBERS[u],
            V=NUMBERS[v],
            w=1.5 + u + v,
            k=chance.randint(1, 5),
            kind=chance.choice(["up", "down", "none"]),
            sign=chance.choice([1, -1]),
        )
        for row, (u, v) in enumerate(edges)
    )
    return "\n".join([header, *rows] if header else rows) + "\n"


# The header, a row, how it names a node, the graph, and whether `w` is the cost.
EXPORTS = {
    "PyPSA": ("name,bus0,bus1,x,length", "{i},{u},{v},0.1,{w}", "{n}", MESH, True),
    "pandapower": (
        ",name,from_bus,to_bus,length_km,r_ohm_per_km,parallel",
        "{i},,{u},{v},{w},0.6,1",
        *("{n}", MESH, True),
    ),
    "SciGRID": ("l_id,v_id_1,v_id_2,cables,length_m", "{i},{u},{v},3,{w}", "{n}", MESH, True),
    "ArcInfo": ("OBJECTID,FNODE_,TNODE_,LPOLY_,LENGTH", "{i},{u},{v},{k},{w}", "{n}", MESH, True),
    "roads under an id": ("", "{i} {u} {v} {w}", "{n}", MESH, True),
    "pipes in German": ("Rohr;Anfang;Ende;km", "R{i};K{u};K{v};{w}", "K{n}", MESH, True),
    "lines of a metro": ("Line,Way,Start stop,End stop", "{kind},N,S{u},S{v}", "S{n}", MESH, False),
    "bicycle trips": (
        "ride,started_at,start_station,end_station,start_lat,end_lat",
        "X{i},2024-01-01 10:00,S{u},S{v},47.1,47.2",
        *("S{n}", MESH, False),
    ),
    "proteins with their ids": ("", "P{u}\t{U}\tP{v}\t{V}\t{w}\tin vivo", "P{n}", MESH, True),
    "MITAB with dashes": ("", "a:{u}\ta:{v}\t-\t-\tscore:0.9", "a:{n}", MESH, False),
    "SIGNOR": ("ENTITYA,TYPEA,ENTITYB,TYPEB", "G{u},protein,G{v},protein", "G{n}", MESH, False),
    "signed": ("source\tinteraction\ttarget", "G{u}\t{sign}\tG{v}", "G{n}", MESH, False),
    "triples": ("", "<{u}> <knows> <{v}> .", "<{n}>", MESH, False),
    "a header of words": ("First,Second,Way", "A{u},A{v},{kind}", "A{n}", MESH, False),
    "citations": ("oci,citing,cited", "0-{i},10.1/{u},10.1/{v}", "10.1/{n}", MESH, False),
    "ids like fractions": ("", "704.{u}1 704.{v}1", "704.{n}1", MESH, False),
    "a column of floats": ("source,target", "{u},{v}.0", "{n}", MESH, False),
    "small costs": ("", "{u} {v} {w}", "{n}", MESH, True),
    "two kinds of node": ("actor,film,year", "A{u},A{v},199{k}", "A{n}", TWO_SIDED, False),
    "two kinds, numbered": ("", "{u} {v}", "{n}", TWO_SIDED, False),
    "members": ("student,school,level", "S{u},S{v},{kind}", "S{n}", MEMBERS, False),
    "a star": ("", "H{u} H{v}", "H{n}", STAR, False),
    "a tree": ("", "{u} {v} {w}", "{n}", TREE, True),
    "a taxonomy": ("id,name,parent\n1,root,NA", "{u},N{u},{v}", "{n}", TREE, False),
    "staff": ("staff_id,name,boss_id\n1,Top,", "{u},N{u},{v}.0", "{n}", TREE, False),
    "rivers": (f"ID,NEXT_DOWN,LENGTH_KM\n{NUMBERS[0]},0,1", "{U},{V},{w}", "{N}", TREE, True),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_exports_are_read_without_a_question(name):
    header, form, naming, edges, priced = EXPORTS[name]
    instance = read_files(export(header, form, edges), prize_all=9)
    expected = {
        "".join(sorted(naming.format(n=end + 1, N=NUMBERS[end]) for end in edge)): (
            1.5 + sum(edge) if priced else 1
        )
        for edge in edges
    }
    assert costs_of(instance) == expected
    assert instance.node_count == len({end for edge in edges for end in edge})


def test_a_leading_time_or_layer_is_no_end():
    edges = costs_of(read_files(export("", "{u} {v}", MESH)))
    assert costs_of(read_files(export("", "{t} {u} {v}", MESH), cost_from="unit")) == edges
    layered = remedies(export("", "{k} {u} {v} 1", MESH), match="which two", cost_from="unit")
    assert costs_of(next(iter(layered.values()))) == edges


@pytest.mark.parametrize("form", ["{u} {v} {k}", "{u} {v} {t}"])
@pytest.mark.parametrize("edges", [TREE, MEMBERS, STAR, TWO_SIDED, MESH])
def test_whole_costs_are_not_taken_for_ends(edges, form):
    assert read_files(export("", form, edges)).edge_count == len(edges)


@pytest.mark.parametrize("header", ["", "symbol_a,symbol_b,entrez_a,entrez_b"])
def test_the_node_table_decides_between_two_namings(header):
    edges = export(header, "P{u},P{v},{U},{V}", MESH)
    assert prizes_of(read_files(edges, f"id,prize\n{NUMBERS[3]},5\n")) == {str(NUMBERS[3]): 5}
    assert prizes_of(read_files(edges, "id,prize\nP4,5\n")) == {"P4": 5}


def test_pairs_that_never_meet_are_asked_about():
    text = "".join(
        f"{row} {x} {y}\n" for row, x, y in zip(range(1, 9), NUMBERS, NUMBERS[9:], strict=False)
    )
    points, pairs = remedies(text, match="separate pairs", prize_all=1).values()
    assert (points.labels, points.edge_count) == (list("12345678"), 28)
    assert pairs.edge_count == 8


def test_two_good_pairs_are_asked_about():
    rows = (f"r{row},Z{u},Z{v},Z{(7 * v + 3) % 30}\n" for row, (u, v) in enumerate(MESH))
    found = remedies("".join(rows), match="which two columns", prize_all=1)
    assert found["--source-column 2 --target-column 3"].edge_count == len(MESH)


def test_a_missing_end_is_no_hub():
    instance = read_files("from,to\nK,L\nK,-\nM,-\n")
    assert (costs_of(instance), instance.labels) == ({"KL": 1}, ["K", "M", "L"])
    assert "no edge of 2 rows" in doubts(instance)


def test_floats_of_numpy_are_whole_ids():
    np.savetxt(file := io.BytesIO(), [(u, v, 0.5) for u, v in MESH])
    assert sorted(read_files(file.getvalue(), terminals=[0, 7]).labels) == sorted(
        map(str, range(30))
    )


def test_the_index_of_pandas_shows_a_header():
    stacked = pd.Series({("K", "L"): 2, ("L", "M"): 3, ("K", "M"): 4}).reset_index().to_csv()
    assert costs_of(read_files(stacked)) == {"KL": 2, "LM": 3, "KM": 4}


def test_naming_a_cell_of_the_first_row_makes_it_the_header():
    text = "Von,Nach\nK,L\nM,N\n"
    assert costs_of(read_files(text, source="von", target="Nach")) == {"KL": 1, "MN": 1}


def test_a_first_edge_that_stands_apart_is_kept_if_anything_shows_that_it_is_one():
    text = "Pia,Quin\nKim,Lou\nLou,Max\n"
    assert read_files(text).edge_count == 2
    assert read_files(text, "id,prize\nPia,4\n").edge_count == 3
    assert read_files(text, header=False).edge_count == read_files(text.upper()).edge_count == 3


@pytest.mark.parametrize("mark", ["", "."])
def test_row_names_that_r_made_unique_are_no_ids(mark):
    edges = f"from,to\nCDK1,HUB\nCDK1{mark}2,HUB\n"
    rows = f'"",prize,gene\nCDK1,1,CDK1\nCDK1{mark}1,2,CDK1\nCDK1{mark}2,6,CDK1\n'
    found = remedies(edges, rows, match="node 'CDK1' has another")
    assert [prizes_of(each) for each in found.values()] == [{"CDK1": n} for n in (6, 9, 3)]


def test_the_best_of_repeated_costs_is_the_least():
    nodes = "id,cost,terminal\nK,3,yes\nK,2,yes\nL,0,yes\n"
    assert read_files("from,to\nK,L\n", nodes, repeats="best").node_costs.tolist() == [2, 0]


def test_row_numbers_beside_numbered_nodes_are_asked_about():
    found = remedies(
        "from,to\n0,1\n1,2\n", ",station,prize\n0,2,5\n1,0,6\n", match="names the nodes"
    )
    assert [prizes_of(each) for each in found.values()] == [{"2": 5, "0": 6}, {"0": 5, "1": 6}]


def test_a_table_that_is_mostly_outside_the_network_adds_no_nodes():
    genome = "gene,prize\nK,1\nA,50\nB,2\n"
    assert read_files("from,to\nK,L\n", genome).labels == ["K", "L"]
    assert read_files("from,to\nK,L\n", genome, lone_nodes=True).node_count == 4


@pytest.mark.parametrize(
    "text",
    [
        "stop_id,stop_code,stop_name,stop_lat,stop_lon\n7,7,Up,0.0,8.0\n9,9,Up,1.0,8.0\n",
        '"0.0, 8.0"\n"1.0, 8.0"\n',
        'name,where\nUp,"(0.0, 8.0)"\nDown,"(1.0, 8.0)"\n',
    ],
)
def test_places_on_the_globe(text):
    assert read_files(text, prize_all=1).costs.tolist() == pytest.approx([111.195], abs=0.001)


def test_each_direction_may_have_its_own_cost():
    ways = "id,source,target,cost,reverse_cost\n1,K,L,5,6\n2,L,M,-1,7\n3,M,K,1,-1\n"
    assert costs_of(read_files(ways)) == {"KL": 5, "LK": 6, "ML": 7, "MK": 1}
    assert costs_of(read_files(ways, directed=False)) == {"KL": 5, "LM": 7, "KM": 1}
    assert not read_files("source,target,cost,reverse_cost\nK,L,5,5\n").directed
    assert "reverse_cost" in doubts(read_files(ways, cost_from="unit"))


def test_marked_sources_and_targets_are_terminals():
    edges, marks = "from,to\nK,L\nL,M\n", "NODEID\tsources\ttargets\nK\tTrue\t\nM\t\tTrue\nL\t\t\n"
    assert read_files(edges, marks).terminals.tolist() == [0, 2]
    found = remedies(edges, "name,id,hit\nk,K,yes\nl,L,no\n", match="marks the terminals")
    assert [each.terminals.tolist() for each in found.values()] == [[0], []]


def test_all_that_is_not_used_is_named(tmp_path):
    book = openpyxl.load_workbook(
        io.BytesIO(workbook(a=[("from", "to"), ("K", "L")], b=[("K", 1)]))
    )
    book["b"].sheet_state = "hidden"
    (tmp_path / "more").mkdir()
    book.save(tmp_path / "book.xlsx")
    assert doubts(pcst.read(tmp_path)).splitlines() == [
        "skipped the folder more",
        "skipped the hidden sheet 'b'",
    ]
    both = '{"nodes": [{"id": 1}, {"id": 2}], "edges": [], "links": [{"source": 1, "target": 2}]}'
    assert doubts(read_files(both)).splitlines() == ["skipped the list 'links'", "a has no edges"]
    assert "skipped b" in doubts(read_files("from,to\nK,L\n", "from,to\nK,M\n", edge_table="a"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"version": 0.6, "elements": [{"type": "node", "id": 1}]}', "Overpass"),
        ("; made up\n[TITLE]\n\n[JUNCTIONS]\n J1 10\n", "EPANET"),
        ("% made up\nfunction mpc = case2\n", "MATPOWER"),
        ("C1\n\nVEHICLE\nNUMBER   CAPACITY\n 2 50\n", "Solomon"),
        ("trip_id,arrival_time,stop_id,stop_sequence\nT,08:00:00,S,1\n", "GTFS"),
        ('"_id","_labels","name","_start","_end"\n"0",":A","K",,\n', "APOC"),
        ("% bip unweighted\n1 1\n1 2\n", "KONECT"),
        ("((K:1,L:2):1,M:3);\n", "Newick"),
        (
            "\n".join(nx.generate_adjlist(nx.complete_graph(7))),
            "line 1: the line does not fit a table",
        ),
        ("town,K,L\nK,0,2\nL,2,0\nTotal,2,2\n", "line 4: the matrix has a row too many"),
        ("0 1 2 3 4 5 6 7 8 9\n1 2 3 4 5 6 7 8 9 0\n", "few and long"),
        (",K,L,M,N\nant,0,1,2,0\nbee,1,1,0,3\nfly,0,0,1,1\n", "values of nodes"),
    ],
    ids=lambda value: value[-12:],
)
def test_what_is_no_edge_table_says_so(text, message):
    with pytest.raises(pcst.InputError, match=message):
        read_files(text, prize_all=1)


def test_group_data_says_that_it_drops_directions():
    edges = io.StringIO("source,target,weight,directed\nK,L,1,yes\n")
    graph = pcst.read_groups(edges, io.StringIO("id,groups\nK,x\nL,y\n"))
    assert "as undirected" in doubts(graph)
    assert graph.notes[-1].endswith("passed over: directed")
