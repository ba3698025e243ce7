"""Shapefiles, GeoPackages and GeoDataFrames, coordinate systems, and trees written onto maps."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pyogrio
import pytest
from pytest import approx

import pcst
from benchmarks import reference
from pcst.formats.results.geojson import tree_geojson
from pcst.formats.text.sources import Source
from tests.formats.files import doubts, zipped
from tests.formats.layers import area, best, frame, layer, line, point, square
from tests.support import needs_reference

pytestmark = pytest.mark.filterwarnings("ignore::pcst.InputWarning")

STREETS = frame(line((0, 0), (150, 0), (300, 0), name="Main"), line((150, 0), (150, 40), (180, 80)))
HOUSES = frame(
    area(square(10, 15, 5), name="Mühle", prize=400),
    area(square(180, 90, 5), name="b2", prize=400),
    area(square(290, -15, 5), name="b3", prize=20),
)
BEST = 140 + 40 + 50 + 20


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("layers")
    for name, features in (("streets", STREETS), ("houses", HOUSES.to_crs(4326))):
        features.to_file(folder / f"{name}.shp")
        features.to_file(folder / "town.gpkg", layer=name)
    return folder


def parts(folder, *without):
    files = (path for path in folder.iterdir() if path.suffix not in (".gpkg", *without))
    return {path.name: path.read_bytes() for path in files}


def test_all_forms_give_the_same_tree_across_coordinate_systems(folder):
    loose = [Source(name, data) for name, data in parts(folder).items()]
    for files in (
        [folder / "streets.shp", folder / "houses.shp"],
        loose,
        [Source("town.zip", zipped(parts(folder) | {"streets.sbn": b"\0\0\x27\x0a"}))],
        [folder / "town.gpkg"],
        [STREETS, HOUSES.to_crs(3857)],
        [STREETS.geometry, folder / "houses.shp"],
    ):
        solution = best(*files)
        assert solution.objective == approx(BEST) and "Mühle" in solution.nodes
        assert solution.to_dict()["unit"] == "m"


def test_a_keyword_takes_a_frame_or_a_layers_name(folder):
    assert best(STREETS, HOUSES, existing=frame(line((0, 0), (150, 0)))).objective == 110
    assert best(routes=STREETS, sites=HOUSES).objective == BEST
    assert best(folder / "town.gpkg", existing="streets").objective == 0


def test_frames_that_name_the_ends_of_their_lines_stay_tables():
    edges = frame(line((0, 0), (30, 40), u=1, v=2, length=70)).set_index(["u", "v"])
    nodes = frame(point(0, 0, osmid=1, prize=99), point(30, 40, osmid=2, prize=99))
    assert best(edges, nodes.set_index("osmid")).objective == 70
    assert best(edges, terminals=[1, 2]).objective == 70
    assert best(edges, frame(point(0, 0, "a"), point(15, 20, "b"))).objective == 25


@pytest.mark.parametrize(
    ("code", "unit", "metres"),
    [(25832, "m", 1), (3857, "m", 1), (4326, "km", 1000), (4258, "km", 1000)],
)
def test_lengths_are_true_in_any_system(code, unit, metres):
    layers = [each.to_crs(code) for each in (STREETS, HOUSES.assign(prize=1e4))]
    solution = best(*layers)
    assert solution.to_dict()["unit"] == unit
    assert solution.objective * metres == approx(370, rel=0.004)
    assert any("on the ground" in note for note in solution.instance.notes) == (code == 3857)
    assert best(*layers, unit="km").objective == approx(0.37, rel=0.004)


def test_feet_stay_feet_unless_asked_but_gaps_are_in_metres():
    streets = frame(line((0, 0), (500, 0)), line((503, 0), (1000, 0)), crs=2223).translate(
        200_000, -4_500_000
    )
    ends = ["700000 900000", "701000 900000"]
    solution = best(streets, terminals=ends, snap=1)
    assert (solution.objective, solution.to_dict()["unit"]) == (approx(1000), "ft")
    assert best(streets, terminals=ends, snap=1, unit="m").objective == approx(304.8)


def test_a_shapefile_says_what_it_lacks(folder):
    def read(*without, **changed):
        return pcst.read(*(Source(*file) for file in (parts(folder, *without) | changed).items()))

    with pytest.raises(pcst.InputError, match=r"add \w+\.shx"):
        read(".shx")
    with pytest.raises(pcst.InputError, match=r"give its \.shp too"):
        read(".shp")
    with pytest.raises(pcst.InputError, match="does not name its own"):
        read(".prj")
    assert "houses.shp came without its .dbf" in doubts(read(".dbf"))
    marked = {"streets.prj": b"\xef\xbb\xbf" + parts(folder)["streets.prj"]}
    assert "Mühle" in read(".cpg", **marked).labels
    for name in ("streets.shp", "streets.shx", "houses.dbf"):
        with pytest.raises(pcst.InputError, match="damaged or cut short"):
            read(**{name: parts(folder)[name][:-9]})


def test_gdal_opens_nothing_but_the_file_itself(folder, tmp_path):
    inner = f"<OGRVRTLayer name='streets'><SrcDataSource>{folder}/streets.shp</SrcDataSource>"
    pointer = f"<OGRVRTDataSource>{inner}</OGRVRTLayer></OGRVRTDataSource>"
    for name in ("a.shp", "a.gpkg", "a.vrt"):
        with pytest.raises(pcst.InputError):
            pcst.read(Source(name, pointer.encode()))
    (path := tmp_path / "views.gpkg").write_bytes((folder / "town.gpkg").read_bytes())
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE VIEW more AS SELECT * FROM houses")
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('more', 'features')"
        )
    solution = best(path)
    assert solution.objective == approx(BEST) and "skipped more" in doubts(solution.instance)
    with pytest.raises(pcst.InputError, match="damaged or cut short"):
        pcst.read(Source("cut.gpkg", path.read_bytes()[:5000]))


def test_a_geopackage_has_the_tree_in_the_inputs_system(tmp_path):
    bridge = frame(line((200, -30), (200, 30)))
    solution = best(HOUSES, routes=[STREETS, bridge], root="Mühle")
    pcst.write(solution, path := tmp_path / "tree.gpkg")
    edges = pyogrio.read_dataframe(path, layer="edges")
    assert edges.crs.to_epsg() == 25832 and edges.length.sum() == approx(230 + 25)
    assert edges.set_index("target").loc["b2", ["load", "distance"]].tolist() == approx([400, 255])
    assert edges.set_index("source").loc["Mühle"].geometry.coords[0] == (500_010, 5_400_015)
    assert pyogrio.read_dataframe(path, layer="unjoined")["kind"].tolist() == ["crossing"]
    assert pyogrio.read_info(path, layer="nodes")["dataset_metadata"]["pcst_version"] == "1"
    assert best(path).objective == approx(230)
    pcst.write(pcst.solve(solution.instance.with_scaled_prizes(1e-6)), path)
    assert len(pyogrio.read_dataframe(path, layer="nodes")) == 1


def test_a_geopackage_of_version_1_opens():
    stored = Path(__file__).with_name("tree-version-1.gpkg.gz")
    assert gzip.decompress(stored.read_bytes()).startswith(b"SQLite")
    assert best(stored).objective == approx(230)


def test_geojson_names_its_system_or_says_that_it_has_none():
    def written(*files):
        return json.loads(tree_geojson(best(*files)))

    assert written(HOUSES)["crs"]["properties"]["name"] == "EPSG:25832"
    assert written(layer("sites", point(0, 0, prize=1), crs=None))["crs"] is None
    assert "crs" not in written(HOUSES.to_crs(4326))


def test_lines_are_cut_at_the_antimeridian():
    street = layer("streets", ("LineString", [[179.99, -16], [-179.99, -16.02]], {}), crs=None)
    sites = Source("sites.csv", b"name,lon,lat\na,179.99,-16\nb,-179.995,-16.015\n")
    solution = best(street, sites, root="a")
    assert solution.objective == approx(0.75 * 3.085, rel=1e-3)
    *points, cut = (each["geometry"] for each in json.loads(tree_geojson(solution))["features"])
    assert [each["coordinates"] for each in points] == [[179.99, -16], approx([-179.995, -16.015])]
    west, east = cut["coordinates"]
    assert (west[-1], east[0]) == (approx([180, -16.01]), approx([-180, -16.01]))
    assert best(Source("t.geojson", tree_geojson(solution))).objective == approx(solution.objective)


@needs_reference
def test_the_schools_of_geodanet():
    folder = reference.DATA / "maps"
    solution = best(folder / "streets.shp", folder / "schools.shp", unit="km")
    assert solution.objective == approx(2.954, rel=0.005) and solution.status == "optimal"


def test_multipoints_are_refused_with_a_remedy():
    together = HOUSES.set_geometry(HOUSES.centroid).dissolve()
    with pytest.raises(pcst.InputError, match="only 1 multipoint; split multipoints"):
        pcst.read(STREETS, together)
