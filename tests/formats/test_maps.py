import json
from io import StringIO

import numpy as np
import pytest
from pytest import approx

import pcst
from benchmarks import reference
from pcst.formats.maps.snapping import NearestSpots, Polylines
from pcst.formats.results.geojson import tree_geojson
from tests.formats.files import doubts, read_files
from tests.formats.layers import collection
from tests.support import needs_reference

KM = 1.11195  # of 0.01 degrees along the equator or a meridian


# A main road with a bend, and a lane that ends on it where it has no vertex.
ROAD = ("LineString", [[0, 0], [0.02, 0], [0.02, 0.01]], {"name": "Main", "toll": 6})
LANE = ("MultiLineString", [[[0.01, -0.01, 5], [0.01, 0, 5]]], {"name": "Lane", "toll": 1})
STREETS = collection(ROAD, LANE)
HOUSES = "name,lat,lon,prize\nfarm,-0.005,0.0101,9\nmill,0.01,0.02,9\n"


def test_lines_are_cut_where_they_meet():
    instance = read_files(STREETS)
    assert sorted(instance.costs) == approx([KM, KM, 2 * KM], rel=1e-4)
    assert sorted(read_files(STREETS, cost="toll").costs) == approx([1, 2, 4], rel=1e-4)
    assert "0.01 0" in instance.labels
    bridge = ("LineString", [[0.005, -0.01], [0.005, 0.01]], {})
    assert "2 separate networks" in doubts(read_files(collection(ROAD, bridge)))


def test_points_are_snapped_and_the_tree_follows_the_bends():
    solution = pcst.solve(read_files(STREETS, HOUSES))
    assert solution.objective == approx(2.5 * KM, rel=1e-4)
    assert {"farm", "mill"} < set(solution.nodes)
    written = tree_geojson(solution)
    shapes = [feature["geometry"]["coordinates"] for feature in json.loads(written)["features"]]
    assert [[0.01, 0], [0.02, 0], [0.02, 0.01]] in shapes
    assert pcst.solve(read_files(written)).objective == approx(solution.objective)


def test_points_without_values_are_terminals_or_share_one_prize():
    points = [("Point", at, {}) for at in ([0, 0], [0.01, -0.01], [0.01, -0.02])]
    for files in ([STREETS, collection(*points)], [collection(ROAD, LANE, *points)]):
        instance = read_files(*files)
        assert (instance.problem, len(instance.terminals)) == ("steiner", 3)
        assert pcst.solve(instance).objective == approx(2 * KM, rel=1e-4)
        assert read_files(*files, prize_all=5).prizes.sum() == 15
    assert read_files(collection(*points), prize_all=1).edge_count == 3


def test_junctions_go_by_the_names_that_their_lines_agree_on():
    forth = ("LineString", [[0, 0], [0.01, 0]], {"u": "west", "v": "middle"})
    drawn_backwards = ("LineString", [[0.02, 0], [0.01, 0]], {"u": "middle", "v": "east"})
    assert read_files(collection(forth, drawn_backwards)).labels == ["west", "middle", "east"]


def test_projected_lines_keep_their_unit_and_their_system():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}
    line = ("LineString", [[500_000, 0], [500_030, 40]], {"u": 7, "v": 8})
    instance = read_files(collection(line, crs=crs), terminals=[7, 8])
    assert instance.costs.tolist() == [50]
    assert json.loads(tree_geojson(pcst.solve(instance)))["crs"] == crs
    with pytest.raises(pcst.InputError, match="different coordinate systems"):
        read_files(collection(line), HOUSES)


def test_swapped_coordinates_are_noticed():
    streets, houses = collection(("LineString", [[8, 47], [8.1, 47]], {})), "lat,lon\n8.05,47\n"
    with pytest.raises(pcst.InputError, match="swapped"):
        read_files(streets, houses)
    assert read_files(streets, houses, lat="lon", lon="lat").node_count == 3


def test_streets_with_groups_of_points():
    places = "name,lat,lon,groups\nfarm,-0.005,0.01,Milk\nmill,0.01,0.02,Flour\n"
    graph = pcst.read_groups(StringIO(STREETS), StringIO(places))
    assert pcst.solve(graph.query(["Milk", "Flour"], 1)).objective == approx(2.5 * KM, rel=1e-4)


def test_the_nearest_spot_is_that_of_brute_force():
    rng = np.random.default_rng(0)
    shape = Polylines(rng.standard_cauchy((60, 2)), np.repeat(np.arange(20), 3))
    points = rng.standard_cauchy((200, 2))
    tails, heads = shape.vertices[shape.segments], shape.vertices[shape.segments + 1]
    steps, offsets = heads - tails, points[:, None] - tails
    shares = np.clip((offsets * steps).sum(axis=2) / (steps**2).sum(axis=1), 0, 1)
    least = np.linalg.norm(offsets - shares[..., None] * steps, axis=2).min(axis=1)
    assert np.hypot(*(shape.at(NearestSpots(shape).to(points)) - points).T) == approx(least)


@needs_reference
def test_the_real_exports():
    folder = reference.DATA / "exports"
    roads = pcst.read(folder / "roads.geojson", folder / "road_points.geojson", prize="freevol")
    assert roads.prizes.sum() > 0 and roads.geography is not None
    genes = folder / "string_interactions.tsv", folder / "deseq2_results.csv.gz"
    network = pcst.read(*genes, cost_from="complement", prize="padj", prize_from="minus-log10")
    assert 0 < network.costs.min() < network.costs.max() < 0.7
    assert pcst.read(folder / "berlin52.tsp").costs[0] == 666
    assert {"Ivrea", "Savona"} < set(pcst.read(folder / "yed.graphml").labels)
    assert pcst.read(folder / "pajek.net").labels[-1] == "Vert 10"


def test_nodes_without_coordinates_lie_at_the_ends_of_their_edges_shapes():
    """B-C and C-D are drawn backwards, and the straight streets of E have no shape."""
    edges = """source,target,length,geometry
        A,B,5,"LINESTRING (10.1 50.1, 10.15 50.12, 10.2 50.1)"
        B,C,5,"LINESTRING (10.2 50.2, 10.2 50.1)"
        C,D,5,"LINESTRING (10.3 50.3, 10.2 50.2)"
        A,E,5,
        E,D,5,"""
    text = "\n".join(map(str.strip, edges.splitlines()))
    instance = pcst.read(StringIO(text), terminals=["A", "D"])
    places = dict(
        zip(instance.labels, instance.geography.coordinates.round(6).tolist(), strict=True)
    )
    assert places == {
        "A": [10.1, 50.1],
        "B": [10.2, 50.1],
        "C": [10.2, 50.2],
        "D": [10.3, 50.3],
        "E": [10.2, 50.2],
    }
    assert instance.costs.tolist() == [5] * 5 and len(instance.geography.paths) == 1
    assert any("1 without any" in note for note in instance.notes)
