import pytest

import pcst
from tests.formats.files import EXPECTED, NODE_CSV, described, doubts, graph_files, read_files

FILES = graph_files()
GRAPHML = """<graphml>
<key id="p" for="node" attr.name="Prize"><default>2</default></key>
<key id="n" for="node" attr.name="name"/>
<key id="r" for="graph" attr.name="root"/>
<graph edgedefault="directed">
<node id="n0"><data key="n">A</data><data key="p">5</data></node>
<node id="n1"><data key="n">B</data></node>
<edge source="n0" target="n1"/>
</graph></graphml>"""


@pytest.mark.parametrize("suffix", FILES)
def test_formats_are_known_by_their_content(suffix):
    assert described(read_files(FILES[suffix])) == EXPECTED
    assert described(read_files(FILES[suffix].encode("utf-16"))) == EXPECTED


@pytest.mark.parametrize("suffix", FILES)
def test_a_graph_file_cut_short_says_so(suffix):
    with pytest.raises(pcst.InputError, match=r"a, line \d+: the file is cut short"):
        read_files(FILES[suffix][: FILES[suffix].rindex("0.25")])


def test_defaults_names_and_directions_of_graphml():
    instance = read_files(GRAPHML)
    assert described(instance) == ({(frozenset("AB"), 1)}, {"A": 5, "B": 2})
    assert not instance.directed
    assert "as undirected" in doubts(instance)
    assert read_files(GRAPHML, directed=True).directed
    assert read_files(GRAPHML, id="id").labels == ["n0", "n1"]
    rooted = read_files(GRAPHML.replace("</graph>", '<data key="r">n1</data></graph>'))
    assert (rooted.directed, rooted.root) == (True, 1)
    assert read_files(GRAPHML, "name,prize\nB,7\n").prizes.tolist() == [0, 7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRAPHML.replace('target="n1"', 'target="n9"'), "line 8: .* unknown node 'n9'"),
        (GRAPHML.replace(">5<", ">NaN<"), "line 6: 'NaN' is not a finite number"),
        (GRAPHML.replace('id="n1"', 'id="n0"'), "line 7: the id 'n0' is in use in line 6"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", "line 3: .* unknown node '2'"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}', "edge 1: .* node '2'"),
        ('{"nodes": 3}', "expected node-link JSON"),
        ('<?xml version="1.0"?><svg/>', "not GraphML"),
    ],
    ids=range(7),
)
def test_errors_name_place_and_cause(text, message):
    with pytest.raises(pcst.InputError, match=message):
        read_files(text)


def test_sif_with_a_prize_table(tmp_path):
    (tmp_path / "net.sif").write_text("007 pp 7 Zürich\n7 pd NA\nalone\n", "utf-8")
    (tmp_path / "prizes.csv").write_text(NODE_CSV, "utf-8")
    edges, prizes = described(pcst.read(tmp_path / "prizes.csv", tmp_path / "net.sif"))
    assert {tuple(sorted(pair)) for pair, _ in edges} == {
        ("007", "7"),
        ("007", "Zürich"),
        ("7", "NA"),
    }
    assert prizes == EXPECTED[1] | {"alone": 0}
    assert read_files("New York\tpp\tLos Angeles\n", suffix=".sif").edge_count == 1


def test_json_of_d3_counts_nodes_from_zero():
    text = '{"nodes": [{"name": "A"}, {"name": "B"}], "links": [{"source": 0, "target": 1}]}'
    assert read_files(text).labels == ["A", "B"]
