"""The figure for a paper."""

import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import pcst
from pcst.view.stills.colour_scale import NO_VALUE, colour_scale
from pcst.view.stills.figure import Figure

NAMES = ["<a&b>", "link", "c", "left out"]


def figure(nodes=(0, 1, 2), edges=(0, 1), colour=(), **more):
    graph = pcst.Instance([(0, 1), (1, 2), (2, 3)], [1, 1, 9], [5, 0, 5, 1], labels=NAMES, **more)
    kinds = "significant", "connector"
    return Figure(graph, np.int32(nodes), np.int32(edges), graph.prizes > 0, kinds, *colour)


def texts(drawn):
    return [each.text for each in ElementTree.fromstring(drawn.svg()) if each.text]


def test_it_has_the_answer_alone_and_a_legend_for_all_that_it_shows():
    drawn = figure(colour=("fold change", np.array([-1.0, np.nan, 2.0, 50.0])), root=2)
    assert sorted(texts(drawn)[:3]) == sorted(NAMES[:3])
    assert texts(drawn)[3:-1] == [
        *("significant", "connector", "root", "wider with more load"),
        *("fold change:", "-2", "0", "2", "no value"),
    ]
    assert texts(drawn)[-1].startswith("Computed layout")
    assert Image.open(io.BytesIO(drawn.png())).width >= 1400


@pytest.mark.parametrize("positions", [None, [(0, 0), (0, 1), (0, 2), (0, 3)]])
def test_one_node_makes_a_figure(positions):
    assert texts(figure([2], [], positions=positions))[:2] == ["c", "significant"]


def test_scales_suit_signed_values_p_values_and_categories():
    nodes = np.arange(3)
    down, none, up = colour_scale(np.array([-3.0, 0.0, 3.0]), nodes).fills
    assert down[5:] > down[1:3] and up[1:3] > up[5:] and none[1:3] > "f0"
    assert colour_scale(np.array([1e-8, 0.0, 1.0]), nodes).ticks == ["1e-08", "0.0001", "1"]
    kinds = colour_scale(["kinase", "", "kinase", "other"], nodes)
    assert [text for _, text in kinds.entries] == ["kinase", "no value"]
    assert kinds.fills[0] == kinds.fills[2] != kinds.fills[1] == NO_VALUE


def test_write_saves_it_with_colours_by_name(tmp_path):
    solution, path = pcst.solve(figure().instance), tmp_path / "figure.svg"

    def written(**keywords):
        pcst.write(solution, path, **keywords)
        return [each.text for each in ElementTree.parse(path).getroot() if each.text][3:-1]

    assert written(legend=True) == ["with a prize", "connector"]
    change = pd.Series([2, -1, 50, 9], ["c", "<a&b>", "c", "unknown"], name="change")
    assert written(colour=change)[2:] == ["change:", "-2", "0", "2", "no value"]
    assert {"value:", "up", "no value"} < set(written(colour={"c": "up", "link": None}))
    for colour, cause in (("change", "a pandas Series"), (change.reset_index()["change"], "index")):
        with pytest.raises(pcst.InputError, match=cause):
            written(colour=colour)
    with pytest.raises(pcst.InputError, match="svg"):
        pcst.write(solution, tmp_path / "tree.csv", legend=True)


def test_the_legend_draws_a_root_without_a_prize_as_the_figure_does():
    shapes = ElementTree.fromstring(figure(root=1).svg()).findall(".//{*}polygon")
    _, in_figure, _, in_legend = (each.get("fill") for each in shapes[:4])
    assert in_figure == in_legend == "#ffffff"
