"""The roles of a map's layers, and how its lines and sites are joined."""

import json
import sys

import numpy as np
import pytest
from click.testing import CliRunner
from pytest import approx

import pcst
from pcst.batch.cases import find_cases
from pcst.cli import main
from pcst.formats.hints import laid_over
from pcst.formats.results.project import Project, read_project, write_project
from pcst.formats.results.trees import exports_for, tree_csv
from pcst.formats.text.sources import Source
from pcst.model.questions import flags_of, in_flags
from pcst.ui.sources.replacing import still_wanted
from tests.formats.files import doubts, hints_of
from tests.formats.layers import CORNER, area, best, layer, line, point, square

pytestmark = pytest.mark.filterwarnings("ignore::pcst.InputWarning")

ROAD = layer("streets", line((0, 0), (1000, 0)))
PLANT = layer("plant", point(0, 5, "plant", capacity=70))
HOUSES = layer("houses", point(800, 5, "h1", prize=2000), point(900, 5, "h2", prize=2000))
ENDS = layer("sites", point(0, 0, "west"), point(300, 0, "east"))
MAIN, SIDES = line((0, 0), (300, 0)), (line((0, 0), (0, 20)), line((300, 20), (300, 0)))
PIPES = layer("pipes", line((0, 20), (300, 20)))
BROKEN = line((0, 0), (100, 0)), line((100.3, 0), (300, 0))
DETOUR = line((0, 0), (0, 500), (300, 500), (300, 0))


def answers(*files, **hints):
    """By its flags, the objective after each answer to the one question on these files."""
    with pytest.raises(pcst.InputError) as refusal:
        pcst.read(*files, **hints)
    (question,) = refusal.value.questions
    flags = map(flags_of, question.choices)
    return {each: best(*files, **hints | hints_of(each)).objective for each in flags}


def test_every_layer_of_sites_counts():
    schools = layer("schools", point(800, 5, x=500_800, longitude=9.01), point(900, 5, x=1))
    assert best(ROAD, HOUSES, PLANT).objective == best(PLANT, HOUSES, ROAD).objective == 900
    assert best(ROAD, schools, layer("plant", point(0, 5))).objective == 900
    with pytest.raises(pcst.InputError, match="which column holds the prizes"):
        pcst.read(ROAD, schools, PLANT)
    instance = pcst.read(ROAD, PLANT, HOUSES)
    assert instance.prizes.sum() == 4000 and instance.labels[instance.terminals[0]] == "plant"


def test_layers_have_prizes_and_names_of_their_own():
    farms = layer("farms", point(100, 0, id=1, demand=5))
    shops = Source("shops.csv", b"id;x;y;customers\n1;500200;5400000;2,5\n")
    instance = pcst.read(ROAD, farms, shops)
    assert {instance.labels[n]: instance.prizes[n] for n in instance.prizes.nonzero()[0]} == {
        "1": 5,
        "shops 1": 2.5,
    }


def test_a_table_that_names_the_same_sites_only_adds_values():
    values = Source("values.csv", b"name,x,y,prize\nwest,500000,5400000,9\neast,500300,5400000,7\n")
    instance = pcst.read(layer("streets", MAIN), ENDS, values)
    assert (instance.labels, instance.prizes.tolist()) == (["west", "east"], [9, 7])
    assert not len(instance.terminals)


def test_sites_without_lines_are_joined_straight():
    assert best(HOUSES, PLANT).objective == 900
    alone = pcst.read(HOUSES, unit="km")
    assert alone.costs == approx([0.1]) and alone.geography.system.name.endswith("25832")


def test_the_points_of_an_openstreetmap_export_are_no_sites_unasked():
    lights = [point(x, 0, **{"@id": f"node/{x}", "highway": "traffic_signals"}) for x in (10, 50)]
    export = layer("export", MAIN, *lights)
    solution = best(export, ENDS)
    assert solution.objective == 300 and "left out the 2 points" in doubts(solution.instance)
    assert answers(export)["--sites 'export.geojson [points]'"] == 40


def test_a_polygon_is_a_site_at_its_centroid():
    yard = area(square(100, 30, 20), square(110, 30, 5)[::-1], name="yard", demand=400)
    shed = area(square(290, 15, 5), name="shed", demand=20)
    instance = pcst.read(layer("streets", MAIN), layer("buildings", yard, shed), prize="demand")
    place = instance.geography.coordinates[instance.index_of("yard")] - CORNER
    assert place == approx([(1600 * 100 - 100 * 110) / 1500, 30])


def test_the_way_to_a_site_is_exported_and_may_cost():
    villages = layer(
        "villages", point(0, 0, "hub", prize=0, root="yes"), point(100, 9000, "far", prize=500)
    )
    free = best(ROAD, villages)
    assert free.objective == 100 and "9,000 m (far); or charge" in doubts(free.instance)
    assert free.to_dict()["lengths"] == {"route": 100, "drop": 9000}
    assert free.to_pandas()[1].set_index("target").loc["far", ["kind", "distance"]].tolist() == [
        "drop",
        9100,
    ]
    assert best(ROAD, villages, drop_cost=1).objective == 500
    assert best(ROAD, villages, drop_cost=0.01).objective == 190
    assert not doubts(pcst.read(ROAD, HOUSES))


def test_a_tree_from_before_sites_had_drops_reads_back():
    stored = Source("tree.csv", b"source,target,cost\nplant,h1,800\nh1,h2,100\n")
    instance = pcst.read(ROAD, PLANT, HOUSES)
    assert pcst.read_tree(stored, instance).objective == 900
    assert (
        pcst.read_tree(Source("new.csv", tree_csv(pcst.solve(instance))), instance).objective == 900
    )


def test_a_near_miss_is_listed_and_may_be_closed():
    around = best(layer("streets", *BROKEN, DETOUR), ENDS)
    assert around.objective == 1300
    assert "0.3 m at (500100, 5400000); or close gaps of up to 0.5 m (--snap 0.5)" in doubts(
        around.instance
    )
    assert around.to_dict()["near_misses"] == [approx([500_100, 5_400_000, 0.3])]
    with pytest.raises(pcst.InputError) as refusal:
        best(layer("streets", *BROKEN), ENDS)
    assert "(500100, 5400000)" in in_flags(refusal.value) and "--snap 0.5" in in_flags(
        refusal.value
    )
    for snap, unit, length in ((0.5, "m", 300), (0.5, "km", 0.3), (0.2, "m", 1300)):
        assert best(
            layer("streets", *BROKEN, DETOUR), ENDS, snap=snap, unit=unit
        ).objective == approx(length)


def test_a_short_stub_is_no_near_miss_but_a_line_that_ends_beside_another_is():
    stub, short = (
        line((100, 0), (100, 2)),
        [line((200, 50), (200, 1.5)), line((200, 1.5), (200, 1))],
    )
    instance = pcst.read(layer("streets", MAIN, stub, *short), ENDS)
    assert instance.geography.near_misses - (*CORNER, 0) == approx(np.array([[200, 1, 1]]))


def test_a_crossing_is_listed_and_may_be_joined():
    streets = layer(
        "streets", MAIN, line((100, -40), (100, 60)), line((200, -40), (200, 0), (200, 60))
    )
    sites = layer("sites", point(0, 0), point(100, 60), point(200, 60))
    assert (pcst.read(streets, sites).geography.crossings - CORNER).tolist() == [[100, 0], [200, 0]]
    joined = best(streets, sites, join_crossings=True)
    assert joined.objective == 320 and not len(joined.instance.geography.crossings)


def test_a_blank_cost_is_the_length():
    one = layer("one", MAIN, *SIDES, line((0, 20), (300, 20), cost=3))
    assert best(one, ENDS).objective == 43


def test_a_second_layer_of_lines_is_asked_about():
    streets = layer("streets", MAIN, *SIDES)
    pipes = layer("pipes", line((0, 20), (300, 20), cost=7))
    assert answers(streets, pipes, ENDS) == {
        "--routes pipes": 47,
        "--existing pipes": 40,
        "--barriers pipes": 300,
        "--skip-layers pipes": 300,
    }
    assert best(streets, layer("existing pipes", line((0, 20), (300, 20))), ENDS).objective == 40


@pytest.mark.parametrize(
    ("hints", "message"),
    [
        ({"existing": "cables"}, "no layer or file 'cables'; there are streets, pipes, sites"),
        ({"routes": "sites"}, "points cannot be the routes"),
        ({"existing": "pipes", "barriers": "pipes"}, "two roles"),
        ({"existing": 3}, "must name layers"),
        ({"snap": -1}, "0 or more"),
        ({"drop_cost": float("nan")}, "0 or more"),
    ],
)
def test_wrong_words_on_layers_are_refused(hints, message):
    with pytest.raises(pcst.InputError, match=message):
        pcst.read(ROAD, PIPES, ENDS, **hints)


def test_a_flag_brings_its_own_file(tmp_path):
    paths = [tmp_path / each.name for each in (ROAD, ENDS, PIPES)]
    for path, source in zip(paths, (layer("streets", MAIN, *SIDES), ENDS, PIPES), strict=True):
        path.write_bytes(source.data)
    streets, sites, pipes = map(str, paths)
    for files in ([streets, sites], [str(tmp_path)]):
        words = ["solve", *files, "--existing", pipes, "--unit", "km", "--json"]
        printed = json.loads(CliRunner().invoke(main, words).stdout)
        assert (printed["objective"], printed["unit"]) == (approx(0.04), "km")
    assert "this is an input" in CliRunner().invoke(main, [*words, "--out", pipes]).stderr
    assert best(streets, sites, existing=paths[2]).objective == 40


def test_routes_and_drops_keep_off_barriers():
    streets = layer("streets", MAIN, line((0, 0), (0, 50), (300, 50), (300, 0)))
    pond, park = area(square(150, 0, 10)), area(square(150, 60, 10))  # the street skirts the park
    assert best(streets, ENDS, layer("barriers", pond, park)).objective == 400
    assert best(streets, ENDS, layer("barriers", line((150, -5), (150, 5)))).objective == 400
    sites = layer("sites", point(0, 0, "hub"), point(100, 10, "hut"))
    fenced = best(streets, sites, layer("barriers", line((50, 5), (150, 5))), drop_cost=1)
    assert fenced.objective == 50 + 100 + 40
    drowned = pcst.read(streets, sites, layer("barriers", area(square(100, 10, 3))))
    assert "barriers keep 1 site from the lines: hut" in doubts(drowned)


def test_unclear_polygons_are_asked_about():
    streets = layer("streets", MAIN, line((0, 0), (0, 50), (300, 50), (300, 0)))
    found = answers(streets, ENDS, layer("ponds", area(square(150, 0, 10))))
    assert (found["--sites ponds"], found["--barriers ponds"]) == (300, 400)


def test_one_source_is_the_root_and_several_each_start_a_tree():
    one = pcst.read(ROAD, HOUSES, PLANT, source_sites="plant")
    assert one.labels[one.root] == "plant" and one.problem == "pcst"
    two = best(
        ROAD,
        HOUSES,
        layer("sources", point(0, 0, "a", capacity=9), point(1000, 0, "b", capacity=9)),
    )
    assert two.objective == 200
    assert max(two.to_dict()["flows"]["load"]) == 4000 and ("b", "500900 5400000") in two.edges


def test_all_stranded_sites_are_named():
    streets = layer("streets", MAIN, line((100, 20), (120, 20)), line((200, 20), (220, 20)))
    sites = layer(
        "sites", point(105, 18, "s1"), point(0, 1, "a"), point(205, 18, "s2"), point(300, 1, "b")
    )
    with pytest.raises(pcst.InputError, match="s1, s2 are cut off"):
        best(streets, sites)
    assert best(streets, sites, skip_unreachable=True).objective == 300
    wells = layer("sources", point(50, 0, "w1"), point(250, 0, "w2"))
    assert best(streets, sites, wells, skip_unreachable=True).objective == 100


def test_geojson_needs_no_extra(monkeypatch, tmp_path):
    for name in ("pyogrio", "shapely", "pyproj", "rasterio", "geopandas"):
        monkeypatch.setitem(sys.modules, name, None)
    buildings = layer("buildings", area(square(10, 15, 5)), area(square(290, 15, 5)))
    solution = best(layer("streets", *BROKEN), buildings, snap=0.5, drop_cost=2)
    assert solution.objective == approx(340) and solution.to_dict()["unit"] is None
    assert ".geojson" in exports_for(solution) and ".gpkg" not in exports_for(solution)
    pcst.write(solution, tmp_path / "tree.geojson")
    assert "stretches lengths" in doubts(
        pcst.read(layer("streets", MAIN, crs="EPSG:3857"), prize_all=1)
    )
    for needing in (
        lambda: pcst.write(solution, tmp_path / "tree.gpkg"),
        lambda: pcst.read(Source("a.shp", b"\x00\x00\x27\x0a" + bytes(96))),
        lambda: pcst.read(ROAD, ENDS, unit="km"),
        lambda: pcst.read(ROAD, ENDS, join_crossings=True),
        lambda: pcst.read(ROAD, ENDS, layer("barriers", MAIN)),
        lambda: pcst.read(ROAD, Source("a.csv", b"lat,lon\n48.75,9\n")),
    ):
        with pytest.raises(pcst.InputError, match=r"the extra `gis` .*pip install"):
            needing()


def test_in_the_app_a_layer_joins_its_map_and_another_map_replaces_it():
    assert still_wanted([ROAD, ENDS], [PIPES], False) == [ROAD, ENDS]
    assert still_wanted([ROAD, ENDS], [HOUSES], False) == [ROAD, ENDS]
    assert still_wanted([ROAD, ENDS], [layer("roads", line((0, 1e5), (9, 1e5)))], False) == []


def test_roles_add_up_change_and_are_saved():
    hints = laid_over({"existing": ["a"], "routes": ["b"]}, {"existing": ("b",)})
    assert hints == {"existing": ("a", "b"), "routes": None}
    saved = write_project(
        Project([layer("streets", MAIN, *SIDES), PIPES, ENDS], {"existing": ("pipes",)}, {})
    )
    project = read_project([Source("work.pcst.json", saved)])
    assert best(*project.files, **project.hints).objective == 40


def test_a_comparison_takes_a_folder_of_layers_as_one_map():
    assert [len(case.files) for case in find_cases([ROAD, HOUSES, PLANT])] == [3]
    assert len(find_cases([ROAD, PIPES, layer("lanes", MAIN)])) == 3


def test_an_edge_names_its_route_by_name_or_id_or_number():
    streets = layer(
        "streets",
        line((0, 0), (300, 0), name="High Street", ID=5.0),
        line((300, 0), (600, 0), ID=7.0),
        line((600, 0), (1000, 0)),
    )
    plan = best(streets, HOUSES, PLANT, source_sites="plant")
    edges = plan.to_pandas()[1].sort_values("distance")
    routes = edges[edges["kind"] == "route"]["route"].tolist()
    assert routes == ["High Street", "7", "feature 3", "feature 3"]
    assert set(edges[edges["kind"] == "drop"]["route"]) == {""}
    assert tree_csv(plan).splitlines()[0].endswith(b",distance,route")
    assert "name (route), ID (route)" in plan.instance.notes[-1]


def test_an_odd_street_name_stays_text_in_exports(tmp_path):
    plan = best(layer("streets", line((0, 0), (1000, 0), name="=1+1\x0b<b>")), HOUSES, PLANT)
    assert b"'=1+1" in tree_csv(plan)
    pcst.write(plan, path := tmp_path / "plan.graphml")
    assert "=1+1 &lt;b&gt;" in path.read_text()
    assert pcst.read_tree(path, plan.instance).objective == plan.objective


def test_a_table_among_the_sites_gives_their_prizes():
    schools = layer("schools", point(800, 5, POLYID=1), point(900, 5, POLYID=2))
    demands = Source("demands.csv", b"POLYID,demand\n2,30\n1,20\n8,1\n")
    hints = {"source_sites": "plant", "prize": "demand"}
    town = pcst.read(ROAD, PLANT, schools, demands, sites=["schools", "demands.csv"], **hints)
    assert town.prizes[town.prizes > 0].tolist() == [20, 30]
    assert town.notes[-1].count("POLYID") == 1
    assert f"matched 2 of the network's {town.node_count} nodes" in doubts(town)
    with pytest.raises(pcst.InputError, match=r"demands\.csv: this table has no coordinates"):
        pcst.read(ROAD, PLANT, schools, demands, sites="demands.csv", **hints)
    with pytest.raises(pcst.InputError, match=r"^schools.*no column.*POLYID.*plant.* has name"):
        pcst.read(ROAD, PLANT, schools, **hints)
