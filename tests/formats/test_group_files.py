"""Reading group data: the files of Sun et al., plain tables, and both as people save them."""

import contextlib
import io
import math
import zipfile

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcst
from pcst.formats.groups import published_files
from pcst.formats.text.sources import Source
from pcst.kernels.jaccard import jaccard_distances
from pcst.paths import SAMPLE_FOLDER
from sample_data import make_city
from tests.formats.files import remarks

TORONTO = [
    "ID_<and>_Traffic_<and>_lat_<and>_lon_<and>_facilities\n"
    "07_<and>_10_<and>_43.5_<and>_-79.25_<and>_Café_<and>_Pool - Indoor\n"
    "7_<and>_50_<and>_43.75_<and>_-79.5\n"
    "9_<and>_20_<and>_43.5_<and>_-79.75_<and>_Café\n",
    "ID_<and>_STREET_ID_<and>_NAME_<and>_FROM_<and>_TO_<and>_DISTANCE\n"
    "1_<and>_ 5_<and>_King St_<and>_07_<and>_7_<and>_0.5\n"
    "2_<and>_ 6_<and>_Bay St_<and>_7_<and>_9_<and>_2.5\n"
    "3_<and>_ 8_<and>_Elm St_<and>_9_<and>_07_<and>_1.0\n",
]
DBLP = [
    "Field<&>Name\n4<&>Café\n8<&>Graphs, trees\n9<&>Unused\n",
    "Author<&>Name<&>Fields<&>Citations<&>Papers\n"
    "0<&>Red Auk<&>4,8<&>0<&>1\n1<&>Tan Owl<&><&>3<&>2\n2<&>Jet Jay<&>8<&>15<&>9\n"
    "3<&>Sage Wren<&>4,<&>1<&>1\n",
    "Author1<&>Author2\n0<&>1\n1<&>2\n0<&>2\n2<&>3\n",
]
MOVIELENS = [
    "Movie:::Title:::Stars:::Genres\n1:::Up: Down (1999):::4.5:::Café|Drama\n"
    "5:::Sideways, The:::2.5:::Drama\n6:::Blank:::3:::(no genres listed)\n",
    "Movie1:::Movie2:::Raters\n1:::5:::4\n5:::6:::1\n1:::6:::2\n",
]
TABLES = [
    "id,weight,groups,lat,lon\n007,1.5,Café|Pool,43.5,-79.25\n7,2,,43.75,-79.5\n"
    "NA,0.25,Café,43.5,-79.75\nalone,1,Zoo,43.25,-79.5\n",
    "from,to,length,street\n007,7,0.5,King St\n7,NA,2.5,Bay St\n",
]
SETS = {"Toronto": TORONTO, "DBLP": DBLP, "MovieLens": MOVIELENS, "tables": TABLES}


def read(texts, **hints):
    contents = (text if isinstance(text, bytes) else text.encode() for text in texts)
    return pcst.read_groups(*(Source(f"{n}.txt", data) for n, data in enumerate(contents)), **hints)


def groups_of(graph):
    return {name: [graph.labels[node] for node in nodes] for name, nodes in graph.groups.items()}


def content(graph):
    arrays = graph.edges, graph.edge_weights, graph.node_weights
    return graph.labels, groups_of(graph), graph.edge_names, [array.tolist() for array in arrays]


def test_toronto():
    graph = read(TORONTO)
    assert groups_of(graph) == {"Café": ["07", "9"], "Pool - Indoor": ["07"]}
    assert graph.node_weights.tolist() == [0, 1, 0.25]
    assert graph.edge_weights.tolist() == [0, 1, 0.25]
    assert graph.edge_names == ["King St", "Bay St", "Elm St"]
    assert graph.geographic
    assert graph.positions[0].tolist() == [-79.25, 43.5]
    assert read(TORONTO, normalise=False).node_weights.tolist() == [10, 50, 20]


def test_dblp():
    graph = read(DBLP)
    assert groups_of(graph) == {"Café": ["0", "3"], "Graphs, trees": ["0", "2"]}
    assert graph.node_weights == pytest.approx([0, 0.5, 1, 0.25])
    assert graph.edge_weights == pytest.approx([0, 0.25, 0.25, 1])  # from 2/3, 3/4, 3/4 and 1
    assert graph.node_title(2) == "Jet Jay"


def test_movielens():
    graph = read(MOVIELENS)
    assert groups_of(graph) == {"Café": ["1"], "Drama": ["1", "5"]}
    assert graph.node_weights.tolist() == [0, 1, 0.75]
    assert graph.edge_weights == pytest.approx([0, 1, 1 / 3])
    unrated = read([MOVIELENS[0].replace(":::3:::", ":::-nan(ind):::"), MOVIELENS[1]])
    assert unrated.notes == ("gave 0 stars to 1 film without a rating",)


def test_tables_keep_their_weights_ids_and_lone_nodes():
    graph = read(TABLES)
    assert groups_of(graph) == {"Café": ["007", "NA"], "Pool": ["007"], "Zoo": ["alone"]}
    assert graph.node_weights.tolist() == [1.5, 2, 0.25, 1]
    assert (graph.edge_names, graph.geographic, remarks(graph)) == (["King St", "Bay St"], True, [])
    assert read(TABLES, normalise=True).edge_weights.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("nodes", "hints"),
    [
        (["a,1.5,x|y\nb,2.5,\nc,0.5,y\n"], {}),
        (['Name;Weight;Skills\na;1,5;"x; y"\nb;2,5;\nc;0,5;y\n'], {}),
        (['id,cost,tags\na,1.5,"x, y"\nb,2.5,\nc,0.5,y\n'], {}),
        (["id,noise,group1,group2\na,1.5,x,y\nb,2.5,,\nc,0.5,,y\n"], {}),
        (["id,weight,group\na,1.5,x\na,1.5,y\nb,2.5,\nc,0.5,y\n"], {}),
        (["id,weight\na,1.5\nb,2.5\nc,0.5\n", "node,group\na,x\na,y\nc,y\n"], {}),
        (["id,p,q,has\na,9,1.5,x|y\nb,9,2.5,\nc,9,0.5,y\n"], {"groups": "has", "node_cost": "q"}),
    ],
)
def test_node_tables_of_many_shapes(nodes, hints):
    graph = read([*nodes, "source,target,weight\na,b,1\nb,c,2\n"], **hints)
    assert groups_of(graph) == {"x": ["a"], "y": ["a", "c"]}
    assert graph.node_weights.tolist() == [1.5, 2.5, 0.5]


def test_a_graph_file_with_attributes():
    graph, file = nx.Graph([("a", "b", {"weight": 2.0})]), io.BytesIO()
    graph.add_nodes_from([("a", {"weight": 3.0, "groups": "x|y"}), ("b", {"weight": 1.0})])
    nx.write_graphml(graph, file)
    found = read([file.getvalue()])
    assert (groups_of(found), found.node_weights.tolist()) == ({"x": ["a"], "y": ["a"]}, [3, 1])


SAVINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "code page": lambda text: text.encode("cp1252"),
    "windows": lambda text: text.replace("\n", "\r\n"),
    "mac": lambda text: text.replace("\n", "\r"),
    "title": lambda text: "Exported in May\n\n" + text,
    "comments": lambda text: "# about\n" + text.replace("\n", "\n\n# more\n", 2),
    "spaces": lambda text: text.replace("\n", "  \n ").rstrip(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("kind", SETS)
def test_files_as_people_save_them_in_any_order(kind, saving):
    assert content(read(map(SAVINGS[saving], SETS[kind][::-1]))) == content(read(SETS[kind]))


@pytest.mark.parametrize("kind", SETS)
def test_zipped_and_in_small_blocks(kind, monkeypatch):
    expected, file = content(read(SETS[kind])), io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for number, text in enumerate(SETS[kind]):
            archive.writestr(f"data/{number}", text)
    monkeypatch.setattr(published_files, "_BLOCK_BYTES", 20)
    assert content(read([file.getvalue()])) == expected


@pytest.mark.parametrize("kind", ["Toronto", "DBLP", "MovieLens"])
def test_a_missing_header_loses_no_row(kind):
    assert content(read(text.partition("\n")[2] for text in SETS[kind])) == content(
        read(SETS[kind])
    )


@pytest.mark.parametrize(
    ("texts", "old", "new", "message"),
    [
        (TORONTO, "_7_<and>_9_", "_7_<and>_8_", r"1.txt, line 3: .*unknown node '8'"),
        (TORONTO, "_50_", "_many_", r"0.txt, line 3: 'many' is not a number"),
        (TORONTO, "_2.5", "_NaN", r"1.txt, line 3: 'NaN'"),
        (TORONTO, "_2.5", "_-2.5", r"line 3: the length is '-2.5'"),
        (TORONTO, "_43.75_", "_143.75_", r"line 3: the latitude .* -90 to 90"),
        (TORONTO, "\n9_", "\n7_", r"line 4: the id '7' is already in line 3"),
        (TORONTO, "_<and>_07_<and>_1.0\n", "", r"line 4: the file is cut short"),
        (DBLP, "<&>8<&>15", "<&>5<&>15", r"1.txt, line 4: the field '5' is not in 0.txt"),
        (DBLP, "2<&>3\n", "2<&>3<&>4\n", r"2.txt, line 5: the row has 3 cells"),
        (MOVIELENS, ":::6:::1", ":::6:::0", r"line 3: the common raters is '0'"),
        (MOVIELENS, "4.5", "9", r"line 2: the mean stars .* 0 to 5"),
        (TABLES, "7,NA", "7,nobody", r"1.txt, line 3: .*unknown node 'nobody'"),
        (TABLES, "7,2,", "7,-2,", r"0.txt, line 3: '-2' is negative"),
        (TABLES, "groups", "has", r"0.txt: there is no column of groups"),
    ],
)
@pytest.mark.parametrize("block_bytes", [20, 1000])
def test_a_fault_has_file_line_and_cause(texts, old, new, message, block_bytes, monkeypatch):
    monkeypatch.setattr(published_files, "_BLOCK_BYTES", block_bytes)
    with pytest.raises(pcst.InputError, match=message):
        read(text.replace(old, new) for text in texts)


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (TORONTO[:1], "Toronto edges is missing"),
        (DBLP[1:], "DBLP fields is missing"),
        ([*TORONTO, MOVIELENS[0]], "files of one graph"),
        (TABLES[:1], "no edge table"),
        (TABLES[1:], "no node table"),
        (["SECTION Graph\nNodes 1\nEND\nEOF\n"], "no groups"),
    ],
)
def test_the_wrong_set_of_files(texts, message):
    with pytest.raises(pcst.InputError, match=message):
        read(texts)


def test_loops_and_repeats_are_counted_and_the_cheapest_keeps_its_name():
    graph = read([TABLES[0], TABLES[1] + "7,7,1,Ring\nNA,7,2,Lane\n"])
    assert (graph.edge_weights.tolist(), graph.edge_names) == ([0.5, 2], ["King St", "Lane"])
    assert [note[:19] for note in remarks(graph)] == ["left out 1 loop (fr", "left out 1 repeated"]


def test_jaccard_distances_match_networkx():
    graph = nx.powerlaw_cluster_graph(200, 3, 0.6, seed=1)
    expected = [1 - share for *_, share in nx.jaccard_coefficient(graph, graph.edges)]
    assert jaccard_distances(200, np.array(graph.edges, np.int32)) == pytest.approx(expected)


PIECES = [
    "",
    "\n",
    "<&>",
    ":::",
    "_<and>_",
    ",",
    "|",
    '"',
    "-1",
    "1e999",
    "nan",
    "#",
    "\0",
    "é",
    " ",
]


@settings(max_examples=250)
@given(st.sampled_from(list(SETS.values())), st.data())
def test_a_damaged_file_gives_a_graph_or_our_error(texts, data):
    texts = list(texts)
    for _ in range(data.draw(st.integers(1, 3))):
        which = data.draw(st.integers(0, len(texts) - 1))
        start = data.draw(st.integers(0, len(texts[which])))
        end = start + data.draw(st.sampled_from([0, 1, 4, 30, 999]))
        texts[which] = (
            texts[which][:start] + data.draw(st.sampled_from(PIECES)) + texts[which][end:]
        )
    with contextlib.suppress(pcst.InputError):
        graph = read(texts)
        assert math.isfinite(pcst.solve(graph.query(graph.groups)).objective)


def test_the_samples_are_read_without_notes_and_the_city_comes_from_its_script():
    for folder in (SAMPLE_FOLDER / "groups").iterdir():
        assert remarks(pcst.read_groups(folder)) == []
    city = make_city.make_city()
    for name, text in (make_city.toronto_files(city) | make_city.table_files(city)).items():
        assert (make_city.FOLDER / name).read_text() == text
