import csv
import io
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import arrays
from hypothesis.strategies import booleans, nothing
from scipy import ndimage

from pcst.formats.images.line_files import lines_csv, lines_graphml, lines_svg
from pcst.images.centre_lines.graph import centre_lines
from pcst.images.centre_lines.thinning import thinned

Y, X = np.indices((200, 200))
MASKS = arrays(bool, (9, 11), elements=booleans(), fill=nothing())


def stroke(start, angle, length, width):
    along = (X - start[0]) * np.cos(angle) + (Y - start[1]) * np.sin(angle)
    across = (Y - start[1]) * np.cos(angle) - (X - start[0]) * np.sin(angle)
    return (along >= 0) & (along < length) & (abs(across) < width / 2)


def pieces_and_holes(mask):
    return ndimage.label(mask, np.ones((3, 3)))[1], ndimage.label(~np.pad(mask, 1))[1]


@given(MASKS)
def test_thinning_keeps_pieces_and_holes(mask):
    thin = thinned(mask)
    assert not (thin & ~mask).any()
    assert pieces_and_holes(thin) == pieces_and_holes(mask)
    assert np.array_equal(thinned(thin), thin)


@given(MASKS)
def test_each_branch_runs_from_its_lower_node_to_its_higher(mask):
    lines = centre_lines(mask.repeat(2, 0).repeat(2, 1))
    assert nx.number_connected_components(lines) <= pieces_and_holes(mask)[0]
    for *ends, line in lines.edges(data=True):
        places = [(lines.nodes[node]["x"], lines.nodes[node]["y"]) for node in sorted(ends)]
        assert np.allclose(line["points"][[0, -1]], places, atol=0.011)


@pytest.mark.parametrize("width", [3, 9])
@pytest.mark.parametrize("degrees", [0, 10, 22.5, 45, 70])
def test_a_straight_line_is_measured_at_any_angle(degrees, width):
    lines = centre_lines(stroke((20, 20), np.radians(degrees), 150, width))
    [(*_, line)] = lines.edges(data=True)
    assert line["length"] == pytest.approx(150, rel=0.025)
    assert line["width"] == pytest.approx(width, abs=0.6)


def test_a_ring_is_one_loop():
    lines = centre_lines(abs(np.hypot(X - 100, Y - 100) - 60) < 2.5)
    assert list(lines.nodes(data="kind")) == [(1, "loop")]
    assert lines.size("length") == pytest.approx(2 * np.pi * 60, rel=0.015)


@pytest.mark.parametrize("arms", [3, 4])
def test_a_star_has_one_branch_point(arms):
    angles = 0.3 + 2 * np.pi * np.arange(arms) / arms
    star = np.any([stroke((100, 100), angle, 80, 7) for angle in angles], axis=0)
    lines = centre_lines(star, scale=2, origin=(1000, 0))
    [fork] = [node for _, node in lines.nodes(data=True) if node["kind"] == "branch"]
    assert (fork["x"], fork["y"]) == pytest.approx((1200, 200), abs=6)
    assert [x for *_, x in lines.edges(data="length")] == pytest.approx([160] * arms, rel=0.05)


def test_the_files_agree():
    lines = centre_lines(stroke((10, 50), 0, 150, 5) | stroke((80, 50), 1.2, 90, 3))
    lengths = [length for *_, length in lines.edges(data="length")]
    rows = list(csv.DictReader(io.StringIO(lines_csv(lines).decode())))
    assert [float(row["length"]) for row in rows] == lengths
    again = nx.read_graphml(io.BytesIO(lines_graphml(lines)), int)
    assert dict(again.nodes(data=True)) == dict(lines.nodes(data=True))
    assert again.size("length") == pytest.approx(sum(lengths))
    drawing = ElementTree.fromstring(lines_svg(lines, (200, 200)))
    assert [len(drawing.findall(f".//{{*}}{tag}")) for tag in ("polyline", "circle")] == [3, 1]


def test_version_1_of_the_files():
    lines = centre_lines(stroke((5, 4), 0, 6, 1))
    assert lines_csv(lines).decode().splitlines() == [
        "branch,piece,length,width,from,from_x,from_y,from_kind,to,to_x,to_y,to_kind,wkt,version",
        "1,1,6.0,1.0,1,4.5,4.0,end,2,10.5,4.0,end,"
        '"LINESTRING (4.5 4, 6 4, 7 4, 8 4, 9 4, 10.5 4)",1',
    ]
    again = nx.read_graphml(io.BytesIO(lines_graphml(lines)))
    assert again.graph["version"] == 1
    assert again.edges["1", "2"]["points"] == "4.5,4 6,4 7,4 8,4 9,4 10.5,4"
