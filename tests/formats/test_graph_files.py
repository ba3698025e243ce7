import json

import networkx as nx
import pytest

import pcst
from tests.formats.files import (
    EXPECTED,
    NODE_CSV,
    costs_of,
    described,
    doubts,
    graph_files,
    prizes_of,
    read_files,
)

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


def graphml(body, keys="prize", default="undirected"):
    declared = "".join(f'<key id="{key}"/>' for key in keys.split())
    return f'<graphml>{declared}<graph edgedefault="{default}">{body}</graph></graphml>'


def data(**values):
    return "".join(f'<data key="{key}">{value}</data>' for key, value in values.items())


def test_data_belongs_to_the_element_around_it():
    inner = f'<graph>{data(prize=77)}<node id="in">{data(prize=1)}</node></graph>'
    port = f'<port name="p">{data(prize=88)}</port>'
    body = (
        f'<node id="group">{inner}{data(prize=2)}</node><node id="b">{data(prize=3)}{port}</node>'
    )
    assert prizes_of(read_files(graphml(body))) == {"in": 1, "group": 2, "b": 3}


@pytest.mark.parametrize(
    ("default", "marks"), [("undirected", ("1", "0")), ("directed", ("true", "false"))]
)
def test_an_edge_may_have_its_own_direction(default, marks):
    body = '<node id="a"/><node id="b"/><node id="c"/>'
    body += '<edge source="a" target="b" directed="{}"/><edge source="b" target="c" directed="{}"/>'
    instance = read_files(graphml(body.format(*marks), default=default))
    assert costs_of(instance).keys() == {"ab", "bc", "cb"}


def test_yed_names_nodes_and_costs_by_their_labels():
    def drawn(kind, label):
        return f'<data key="g"><y:{kind}Label>{label}<y:LabelModel/> </y:{kind}Label></data>'

    labels = ("Mill\nRoad", "Inn", "Inn", "")
    body = "".join(f'<node id="n{n}">{drawn("Node", name)}</node>' for n, name in enumerate(labels))
    body += f'<edge source="n0" target="n1">{drawn("Edge", 4)}</edge>'
    text = graphml(body).replace("<graph ", '<key id="g" yfiles.type="graphics"/><graph ')
    instance = read_files(text)
    assert instance.labels == ["Mill Road", "Inn (n1)", "Inn (n2)", "n3"]
    assert instance.costs.tolist() == [4]


def test_a_table_may_name_the_nodes_of_gexf_by_label_or_by_id():
    text = '<gexf><graph><nodes><node id="0" label="K"><viz:position x="0" y="0" z="0"/></node>'
    text += '<node id="1" label="L"><viz:position x="2" y="3" z="6"/></node></nodes>'
    text += '<edges><edge source="0" target="1"/></edges></graph></gexf>'
    assert costs_of(read_files(text, lengths=True)) == {"KL": 7}
    assert prizes_of(read_files(text, "name,prize\nL,4\n")) == {"L": 4}
    assert prizes_of(read_files(text, "name,prize\n1,4\n")) == {"1": 4}


def test_positions_in_space():
    graph = nx.Graph([("K", "L")])
    nx.set_node_attributes(graph, {"K": [0, 0, 0], "L": [2, 3, 6]}, "pos")
    for text in ("\n".join(nx.generate_gml(graph)), json.dumps(nx.node_link_data(graph))):
        instance = read_files(text, lengths=True)
        assert (instance.costs.tolist(), instance.positions[1].tolist()) == ([7], [2, 3])


def test_the_crs_of_osmnx_makes_x_and_y_degrees():
    body = f'<node id="a">{data(x=20, y=60)}</node><node id="b">{data(x=20.02, y=60)}</node>'
    bends = data(geometry="LINESTRING (20 60, 20.01 61, 20.02 60)")
    body += f'<edge source="a" target="b">{bends}</edge>'
    instance = read_files(graphml(data(crs="epsg:4326") + body, "crs x y geometry"), lengths=True)
    assert instance.costs[0] == pytest.approx(1.112, abs=0.001)
    assert instance.geography.paths[0, 1][1].tolist() == [20.01, 61]
    unmarked = graphml(body, "x y")
    advice = read_files(unmarked, lengths=True).notes[0].questions[0].choices[0]
    assert read_files(unmarked, lengths=True, **advice.hints).costs == instance.costs
