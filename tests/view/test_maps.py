"""Pictures of maps: bends, the scale bar, load as width, and the marks of gaps."""

from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

import pcst
from pcst.formats.text.sources import Source
from pcst.view.exports import answer_scene, export, run_scene
from pcst.view.scenes.maps import map_facts
from pcst.view.stills.still import Still
from tests.formats.layers import best, layer, line, point

pytestmark = pytest.mark.filterwarnings("ignore::pcst.InputWarning")

STREETS = layer("streets", line((300, 400), (300, 0), (0, 0)), line((300, 401), (300, 500)))
SITES = layer(
    "sites",
    point(0, 0, "a", prize=1),
    point(100, 0, "b", prize=3000),
    point(300, 400, "c", prize=1000),
)


def texts(scene):
    return [each.text for each in ElementTree.fromstring(export(scene, ".svg"))]


def test_a_street_is_drawn_with_its_bends():
    solution = pcst.solve(pcst.read(STREETS, SITES), trace=True)
    view = Still(run_scene(solution), 900, "light", False).view_at(1)
    edge = np.flatnonzero(solution.instance.costs == 600)
    for start, stop, lengths in ((0, 1, [400, 200]), (0.5, 0.75, [100, 50]), (0, 0.1, [60])):
        lines = view.lines(edge, start, stop)[0]
        assert np.abs(lines[:, 1] - lines[:, 0]).sum(axis=1) / view.scale == approx(lengths)
    assert export(run_scene(solution), ".svg", at=0.3) != export(
        run_scene(solution), ".svg", at=0.1
    )


def test_width_follows_load_and_the_gap_is_marked():
    solution = best(STREETS, SITES, root="a")
    scene = answer_scene(solution)
    marks = scene.narration.marks[0]
    widths = dict(zip(solution.instance.costs[marks.items], marks.weight, strict=True))
    assert widths[100] > widths[600] and "load" in marks.legend
    assert map_facts(scene.graph, scene.layout).near_misses.tolist() == [[500_300, -5_400_400]]
    assert "100 m" in texts(scene)


def test_maps_of_groups_have_a_scale_too():
    places = Source(
        "places.csv", b"name,x,y,groups\na,500000,5400000,Park\nc,500300,5400400,Pool\n"
    )
    projected = pcst.read_groups(STREETS, places)
    assert "100 m" in texts(answer_scene(pcst.solve(projected.query(["Park", "Pool"]))))
    degrees = pcst.GroupGraph(
        [(0, 1)], [1], [0, 0], {"A": [0], "B": [1]}, (), [(0, 0), (0.1, 0)], True
    )
    assert "1 km" in texts(answer_scene(pcst.solve(degrees.query(["A", "B"]))))
