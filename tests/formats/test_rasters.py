"""Cost rasters: their files, their sites, and the graph that comes of both."""

import io
import json
import math

import numpy as np
import pytest
import tifffile

import pcst
from pcst.batch.cases import find_cases
from pcst.formats.text.sources import Source
from pcst.model.errors import InfeasibleError, InputError
from tests.formats.files import doubts, remedies, table

# Cells of 10 m. The cheapest way between the upper corners goes around the wall, through a 3.
COSTS = np.array([[1, 1, -1, 1, 1], [1, 1, 90, 1, 1], [1, 1, 3, 1, 1]])
WEST, NORTH = 500_000, 5_400_030
AROUND = 6 * 10 * math.sqrt(2)
SITES = table(("name", "x", "y"), [("farm", 500_005, 5_400_025), ("mill", 500_045, 5_400_025)])
HEADER = "ncols 5\nnrows 3\nxllcorner 500000\nyllcorner 5400000\ncellsize 10\nNODATA_value -1\n"
CELLS = table(None, COSTS.tolist(), " ")
UTM, DEGREES = {1024: 1, 3072: 32632}, {1024: 2, 2048: 4326}


def geotiff(values=COSTS, keys=UTM, corner=(WEST, NORTH), size=(10, 10), tags=None, **options):
    entries = [number for key, value in sorted(keys.items()) for number in (key, 0, 1, value)]
    given = {
        33550: ("d", (*size, 0)),
        33922: ("d", (0, 0, 0, *corner, 0)),
        34735: ("H", (1, 1, 0, len(keys), *entries)),
        42113: ("s", "-1"),
    } | (tags or {})
    extra = [(code, tag[0], len(tag[1]), tag[1]) for code, tag in given.items() if tag]
    file = io.BytesIO()
    tifffile.imwrite(file, values, extratags=extra, **{"photometric": "minisblack"} | options)
    return file.getvalue()


def read(raster, sites=SITES, **hints):
    data = raster.encode() if isinstance(raster, str) else raster
    return pcst.read(Source("cost", data), Source("sites.csv", sites.encode()), **hints)


def cost(raster, sites=SITES, **hints):
    return pcst.solve(read(raster, sites, **hints)).objective


def with_sites(*rows):
    return SITES + table(None, rows)


@pytest.mark.parametrize(
    "text",
    [
        HEADER + CELLS,
        (HEADER.upper() + CELLS).replace("\n", "\r\n").encode("utf-16"),
        HEADER.replace("corner 500000", "center 500005").replace("corner 5400000", "center 5400005")
        + CELLS,
        HEADER.replace("cellsize 10", "dx 10,0\ndy 10,0") + CELLS.replace("3", "3,0"),
        HEADER.replace("NODATA_value -1\n", "") + CELLS.replace("-1", "-9999").replace("\n", " "),
        HEADER.replace("-1", "nan") + CELLS.replace("-1", "nan"),
    ],
)
def test_esri_ascii_in_its_spellings(text):
    instance = read(text)
    assert instance.node_count == 14 and not doubts(instance)
    assert instance.geography.coordinates[:2].tolist() == [
        [500_005, 5_400_025],
        [500_045, 5_400_025],
    ]
    assert pcst.solve(instance).objective == pytest.approx(AROUND)


SCALED = '<GDALMetadata><Item name="SCALE" sample="0" role="scale">0.5</Item></GDALMetadata>'
LOWEST = np.where(COSTS < 0, np.finfo("f4").min, COSTS).astype("f4")
GEOTIFFS = {
    "lzw": lambda: geotiff(COSTS.astype("i2"), compression="lzw", predictor=True),
    "tiles": lambda: geotiff(COSTS.astype("f4"), compression="deflate", tile=(16, 16)),
    "big": lambda: geotiff(COSTS.astype("f8"), compression="zstd", bigtiff=True, byteorder=">"),
    "bytes": lambda: geotiff(COSTS.astype("u1"), tags={42113: ("s", "255")}),
    "rounded NoData": lambda: geotiff(
        np.where(COSTS < 0, -0.1, COSTS).astype("f4"), tags={42113: ("s", "-0.1")}
    ),
    "unstated NoData": lambda: geotiff(LOWEST, tags={42113: None}),
    "alpha": lambda: geotiff(
        np.dstack([COSTS.clip(0), 255 * (COSTS > 0)]).astype("u1"), extrasamples=[2]
    ),
    "scaled": lambda: geotiff(2 * COSTS, tags={42112: ("s", SCALED), 42113: ("s", "-2")}),
    "point": lambda: geotiff(keys=UTM | {1025: 2}, corner=(WEST + 5, NORTH - 5)),
    "south up": lambda: geotiff(COSTS[::-1], corner=(WEST, NORTH - 30), size=(10, -10)),
    "turned": lambda: geotiff(
        COSTS.T,
        tags={33550: None, 33922: None}
        | {34264: ("d", (0, 10, 0, WEST, -10, 0, 0, NORTH, *[0] * 7, 1))},
    ),
}


@pytest.mark.parametrize("kind", GEOTIFFS)
def test_geotiff_in_its_forms(kind):
    instance = read(GEOTIFFS[kind]())
    assert instance.node_count == 14 and instance.geography.system.name == "EPSG:32632"
    assert instance.geography.coordinates[:2].tolist() == [
        [500_005, 5_400_025],
        [500_045, 5_400_025],
    ]
    assert pcst.solve(instance).objective == pytest.approx(AROUND)


def test_cells_need_not_be_square():
    sites = table(("x", "y"), [(1, -1), (4, -5)])
    assert cost(geotiff(np.full((2, 2), 2), {}, (0, 0), (3, 4)), sites) == 10


def test_steps_in_degrees_are_kilometres_at_their_own_latitude():
    raster = geotiff(np.ones((61, 100)), DEGREES, (200, 60.5), (0.01, 1))
    for latitude in (0, 60):
        sites = table(("lon", "lat"), [(-159.995, latitude), (-159.005, latitude)])
        along = 0.99 * 111.195 * math.cos(math.radians(latitude))
        assert cost(raster, sites) == pytest.approx(along, 1e-4)
    assert cost(raster, sites, unit="m") == pytest.approx(1000 * along, 1e-4)


def test_web_mercator_is_measured_on_the_ground():
    pytest.importorskip("pyproj")
    raster = geotiff(np.ones((1, 101)), {1024: 1, 3072: 3857}, (0, 8_399_743))  # at 60° north
    sites = table(("x", "y"), [(5, 8_399_738), (1005, 8_399_738)])
    assert cost(raster, sites) == pytest.approx(500, 0.005)


def lon_lat(crs="EPSG:32632"):
    pyproj = pytest.importorskip("pyproj")
    to_degrees = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    return [to_degrees.transform(x, 5_400_025) for x in (500_005, 500_045)]


def test_a_prj_beside_the_grid_lets_sites_be_in_another_system(tmp_path):
    points = [{"type": "Point", "coordinates": each} for each in lon_lat()]
    features = [{"type": "Feature", "geometry": each, "properties": {}} for each in points]
    files = tmp_path / "cost.asc", tmp_path / "sites.geojson"
    files[0].write_text(HEADER + CELLS)
    files[1].write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    with pytest.raises(InputError, match=r"\.prj"):
        pcst.read(*files)
    wkt = pytest.importorskip("pyproj").CRS(32632).to_wkt("WKT1_ESRI")
    (tmp_path / "cost.prj").write_text(wkt)
    assert pcst.solve(pcst.read(*files, unit="km")).objective == pytest.approx(AROUND / 1000)
    assert pcst.solve(pcst.read(tmp_path)).objective == pytest.approx(AROUND)


def test_a_system_without_a_code_and_a_mask(tmp_path):
    rasterio = pytest.importorskip("rasterio")
    crs = "+proj=tmerc +lon_0=10.5 +x_0=500000 +datum=WGS84"
    place = rasterio.Affine(10, 0, WEST, 0, -10, NORTH)
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 5, 3, 1, crs, place, "uint8") as file:
        file.write(COSTS.clip(0).astype("u1"), 1)
        file.write_mask(COSTS > 0)
    sites = table(("lon", "lat"), lon_lat(crs))
    assert cost((tmp_path / "a.tif").read_bytes(), sites) == pytest.approx(AROUND)


@pytest.mark.parametrize(
    ("raster", "cause"),
    [
        (HEADER + CELLS[:-4], "announces 3 × 5 cells, but 13 follow"),
        (HEADER + CELLS.replace("90", "wall"), "line 8: 'wall' is not a number"),
        (HEADER.replace("cellsize 10\n", "") + CELLS, "no cellsize"),
        (HEADER.replace("ncols 5", "ncols 99999999") + CELLS, "resample it"),
        (HEADER + CELLS.replace("90", "-90"), "row 2, column 3 has the negative cost -90"),
        (HEADER + "-1 " * 15, "every cell"),
        (geotiff()[:-20], "damaged or cut short"),
        (geotiff(tags={33922: None}), "export it as GeoTIFF"),
        (geotiff(np.ones((3, 5, 3), "u1"), photometric="rgb"), "holds colours"),
    ],
    ids=lambda each: each if len(each) < 50 else "",
)
def test_a_bad_raster_is_named(raster, cause):
    with pytest.raises(InputError, match=f"^cost.*{cause}"):
        read(raster)


def test_a_raster_needs_sites_with_coordinates():
    with pytest.raises(InputError, match="add the sites"):
        pcst.read(Source("cost.tif", geotiff()))
    with pytest.raises(InputError, match=r"^sites\.csv: .* need rows of coordinates"):
        read(geotiff(), "name,prize\nfarm,3\n")
    with pytest.raises(InputError, match=r"no site lies on cost.*swapped"):
        read(geotiff(), SITES.replace("x,y", "y,x"))


def test_sites_without_a_cell_are_moved_or_left_out_on_request():
    sites = with_sites(("boat", 500_021, 5_400_025), ("far", 500_005, 5_400_045))
    cause = "the site far is outside the raster and the site boat is on NoData"
    found = remedies(geotiff(), sites, match=cause)
    moved, rest = found["--snap 21"], found["--skip-unreachable"]
    assert moved.geography.coordinates[2:4].tolist() == [[500_015, 5_400_025], [500_005, 5_400_025]]
    assert "moved 2 sites (boat, far)" in doubts(moved) and cause in doubts(rest)
    assert pcst.solve(rest).objective == pytest.approx(AROUND)


def test_sites_in_one_cell_keep_their_names_and_prizes():
    rows = [
        ("a", 500_001, 5_400_021, 50),
        ("r3c3", 500_009, 5_400_029, 50),
        ("c", 500_050, NORTH, 90),
    ]
    instance = read(geotiff(), table(("name", "x", "y", "prize"), rows))
    solution = pcst.solve(instance, "auto")
    assert {"a", "r3c3", "c", "cell r3c3"} <= set(solution.nodes)
    assert solution.objective == pytest.approx(AROUND)
    assert any("2 sites (a, r3c3) share cells" in note for note in instance.notes)


def test_sites_that_nodata_cuts_off_are_named():
    walled = geotiff(np.where(COSTS == 1, 1, -1))
    sites = with_sites(("hut", 500_005, 5_400_005))
    assert "NoData cuts the site mill off" in doubts(read(walled, sites))
    with pytest.raises(InfeasibleError, match="mill is cut off"):
        cost(walled, sites)
    assert cost(walled, sites, skip_unreachable=True) == 20
    assert pcst.solve(read(walled, sites), tree_cost=0, sources=["farm", "mill"]).objective == 20


def test_a_map_has_one_line_from_each_site_or_fork_to_the_next(tmp_path):
    cross = np.array([[2, 0, 0, 0, 2], *[[-1, -1, 2, -1, -1]] * 3])
    rows = [("west", 500_005, NORTH, 70), ("east", 500_045, NORTH, 90)]
    sites = table(("name", "x", "y", "prize"), [*rows, ("well", 500_025, NORTH - 35, 0)])
    pcst.write(pcst.solve(read(geotiff(cross), sites), root="well"), tmp_path / "tree.geojson")
    content = json.loads((tmp_path / "tree.geojson").read_text())
    assert content["crs"]["properties"]["name"].endswith("32632")
    found = [(each["properties"], each["geometry"]["coordinates"]) for each in content["features"]]
    assert {own["id"] for own, _ in found if "id" in own} == {"west", "east", "well", "r1c3"}
    names = ("source", "cost", "length", "load", "distance")
    lines = {own["target"]: [*map(own.get, names)] for own, _ in found if "target" in own}
    assert lines == {
        "r1c3": ["well", 50, 30, 160, 30],
        "west": ["r1c3", 10, 20, 70, 50],
        "east": ["r1c3", 10, 20, 90, 50],
    }
    assert [[500_025, NORTH - y] for y in (35, 25, 15, 5)] in [course for _, course in found]


def test_in_a_batch_each_raster_is_solved_with_the_sites_beside_it(tmp_path):
    (tmp_path / "dry.tif").write_bytes(geotiff())
    files = {"wet.asc": HEADER + CELLS.replace("3", "6"), "wet.prj": "EPSG:32632", "a.csv": SITES}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    found = {case.name: pcst.read(*case.loaded().files) for case in find_cases([tmp_path])}
    costs = {name: pcst.solve(instance).objective for name, instance in found.items()}
    # A dearer ford is crossed straight, in two steps of 35.
    assert costs == pytest.approx({"dry": AROUND, "wet": 90 + 20 * math.sqrt(2)})
    assert found["wet"].geography.system.name == "EPSG:32632"
