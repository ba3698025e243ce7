"""TIFFs as microscopes and maps have them, and real units."""

import io
import json

import numpy as np
import pytest
import tifffile
from click.testing import CliRunner
from PIL import Image

import pcst
from pcst import InputError
from pcst.cli import main
from pcst.formats.images.reading import read_picture
from pcst.formats.text.sources import Source
from tests.formats.test_reading_images import GREY, tiff

STACK = np.random.default_rng(0).integers(0, 4000, (5, 2, 24, 40), np.uint16)
FORK = np.full((120, 200), 20, np.uint8)
FORK[58:63, 20:180] = FORK[60:110, 98:103] = 220


@pytest.mark.parametrize(
    "file",
    [
        tiff(STACK, imagej=True, metadata={"axes": "ZCYX"}),
        tiff(STACK, imagej=True, metadata={"axes": "ZCYX"}, truncate=True, byteorder=">"),
        tiff(STACK.swapaxes(0, 1), ome=True, metadata={"axes": "CZYX"}),
    ],
    ids=["imagej", "one IFD", "ome"],
)
def test_channels_are_apart_from_slices(file):
    plain = read_picture(file)
    assert (plain.frames, plain.channels) == (5, 2)
    assert "the channel can be 1 to 2" in plain.notes[1]
    assert np.array_equal(plain.values, STACK[0].mean(axis=0))
    assert np.array_equal(read_picture(file, 5, 2).values, STACK[4, 1])
    support = pcst.find_support(io.BytesIO(file.data), 50, frame="max", channel=1)
    assert np.array_equal(support.prize_map.seen, STACK[:, 0].max(axis=0))
    with pytest.raises(InputError, match="channel must be 1 to 2"):
        read_picture(file, 1, 3)


def test_channels_without_slices_are_not_called_frames():
    file = tiff(STACK[0], imagej=True, metadata={"axes": "CYX"})
    assert "has 2 channels, and the first is used" in read_picture(file).notes[0]
    assert np.array_equal(read_picture(file, 2).values, STACK[0, 1])
    assert np.array_equal(read_picture(file, None, 2).values, STACK[0, 1])


def test_a_stack_with_one_ifd_that_is_cut_short_is_refused():
    data = tiff(STACK[:, 0], imagej=True, metadata={"axes": "ZYX"}, truncate=True).data
    with pytest.raises(InputError, match="cut short"):
        read_picture(Source("cut.tif", data[:-900]), "max")


@pytest.mark.parametrize("how", [{"subfiletype": 1}, {}, {"subfiletype": 1, "subifds": 1}])
def test_a_thumbnail_in_front_is_skipped(how):
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as writer:
        writer.write(GREY[::4, ::4], **how)
        writer.write(GREY)
    picture = read_picture(Source("two.tif", file.getvalue()))
    assert np.array_equal(picture.values, GREY)
    assert picture.frames == 1


@pytest.mark.parametrize(("dtype", "nodata"), [("i2", -9999), ("u1", 0), ("f4", -3.4028235e38)])
def test_nodata_is_no_line(dtype, nodata):
    values = (255 - FORK).astype(dtype)
    values[20:26] = nodata
    file = tiff(values, extratags=[(42113, "s", 0, str(nodata), True)])
    support = pcst.find_support(read_picture(file))
    assert "NoData" in support.notes[0]
    assert support.scores(FORK > 20)["support"]["f1"] > 0.95


GEO_KEYS = (1, 1, 0, 2, 1024, 0, 1, 1, 3076, 0, 1, 9001)


@pytest.mark.parametrize(
    ("how", "size"),
    [
        ({"imagej": True, "resolution": (4, 4), "metadata": {"unit": "um"}}, "0.25 µm"),
        ({"ome": True, "metadata": {"PhysicalSizeX": 0.3, "PhysicalSizeY": 0.3}}, "0.3 µm"),
        ({"resolution": (20, 20), "resolutionunit": "CENTIMETER"}, "0.5 mm"),
        ({"extratags": [(33550, "d", 3, (30, 30, 0)), (34735, "H", 12, GEO_KEYS)]}, "30 m"),
        ({"resolution": (72, 72), "resolutionunit": "INCH"}, "1 px"),
        ({"imagej": True, "resolution": (4, 2), "metadata": {"unit": "um"}}, "1 px"),
        ({"imagej": True, "metadata": {"unit": "pixel"}}, "1 px"),
        ({}, "1 px"),
    ],
)
def test_the_calibration_is_read(how, size):
    assert str(read_picture(tiff(GREY, **how)).pixel_size) == size


@pytest.mark.parametrize("size", ["0.5", "0mm", "-1mm", "mm", "2 parsec", "1e999m", 0.5])
def test_a_bad_pixel_size_is_refused(size):
    with pytest.raises(InputError, match="a positive number and a unit"):
        pcst.find_support(FORK, pixel_size=size)


def test_real_units_and_swc(tmp_path):
    ring = FORK.copy()
    ring[105:110, 100:160] = ring[60:110, 155:160] = 220
    Image.fromarray(ring).save(tmp_path / "ring.png")
    words = ["image", tmp_path / "ring.png", "--lines", tmp_path / "ring.swc", "--json"]
    result = CliRunner().invoke(main, [*map(str, words), "--pixel-size", "0.5mm"])
    answer = json.loads(result.stdout)
    assert answer["length"] == pytest.approx(313, rel=0.04)
    assert (answer["unit"], answer["scaled_length"]) == ("mm", answer["length"] / 2)
    rows = np.loadtxt(tmp_path / "ring.swc")
    parents = rows[:, 6].astype(int)
    assert parents[0] == -1 and (parents[1:] > 0).all() and (parents < rows[:, 0]).all()
    steps = rows[1:, 2:4] - rows[parents[1:] - 1, 2:4]
    assert np.hypot(*steps.T).sum() == pytest.approx(answer["scaled_length"], rel=0.01)
    assert np.median(rows[:, 5]) == pytest.approx(1.25, abs=0.1)
