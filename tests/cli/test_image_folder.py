"""`pcst image FOLDER --table`."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from pcst.batch.picture_table import PictureTable
from pcst.cli import main
from tests.images.test_learning import SAVED, line, two_colours

STORED = Path(__file__).with_name("picture-table-1.csv")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("day/later").mkdir(parents=True)
    Image.fromarray(two_colours(20, 60)).save("day/=a.png")
    Image.fromarray(line(20) | line(60)).save("day/=a-mask.png")
    noise = np.random.default_rng(0).normal(100, 9, (90, 200)).astype(np.uint8)
    Image.fromarray(noise).save("day/later/b.png")
    Path("day/cut.jpg").write_bytes(b"\xff\xd8\xff")
    Path("day/phone.HEIC").write_bytes(b"\0\0\0\x18ftypheic" + bytes(30))
    Path("day/notes.txt").write_text("rain")


def invoke(*words):
    return CliRunner().invoke(main, ["image", *map(str, words)])


def rows():
    with open("day/out.csv", encoding="utf-8") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


def test_a_row_a_picture_and_resuming(folder):
    words = ["day", "--table", "day/out.csv", "--overlays", "day/seen", "--jobs", 1]
    result = invoke(*words, "--pixel-size", "0.5mm")
    assert result.stdout == "4 pictures: 1 clear, 0 doubtful, 1 none, 2 failed\n"
    first = rows()
    assert list(first) == ["day/=a.png", "day/cut.jpg", "day/later/b.png", "day/phone.HEIC"]
    assert float(first["day/=a.png"]["scaled_length"]) == pytest.approx(180, rel=0.03)
    assert float(first["day/=a.png"]["f1"]) > 0.95
    assert "damaged" in first["day/cut.jpg"]["error"]
    assert "export it as JPEG" in first["day/phone.HEIC"]["error"]
    assert Image.open("day/seen/later/b.png-overlay.png").size == (200, 90)

    with open("day/out.csv", "a") as file:
        file.write("day/torn.png,cle")
    shutil.copy("day/=a.png", "day/later/b.png")
    assert "resumed: 1 of 4" in invoke(*words, "--pixel-size", "0.5mm").stderr
    assert list(rows()) == list(first)
    assert rows()["day/=a.png"] == first["day/=a.png"]
    assert rows()["day/later/b.png"]["verdict"] == "clear"

    assert "resumed" not in invoke(*words, "--strokes", SAVED).stderr
    assert (rows()["day/=a.png"]["pieces"], rows()["day/=a.png"]["unit"]) == ("1", "px")


def test_evidence_by_name_on_a_dask_cluster(folder):
    distributed = pytest.importorskip("distributed")
    Path("maps").mkdir()
    np.save("maps/b.npy", line(40))
    settings = {"n_workers": 1, "processes": False, "dashboard_address": None}
    with distributed.LocalCluster(protocol="tcp", host="127.0.0.1", **settings) as cluster:
        address = cluster.scheduler_address
        invoke("day", "--table", "day/out.csv", "--evidence", "maps", "--scheduler", address)
    assert rows()["day/later/b.png"]["pixels"] == "900"
    assert "no evidence named =a" in rows()["day/=a.png"]["error"]


def test_a_stored_table_is_read_whole(tmp_path):
    table = PictureTable(shutil.copy(STORED, tmp_path), restart=False)
    table.write()
    assert len(table.rows) == 2
    assert (tmp_path / STORED.name).read_text("utf-8") == STORED.read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "several pictures need --table"),
        (["--table", "t.csv", "--overlay", "o.png"], "use --overlays"),
        (["--table", "t.csv", "--pixel-size", "3"], "a positive number and a unit"),
        (["--table", "mine.csv"], "no table of `pcst image`"),
    ],
)
def test_bad_requests_lose_nothing(folder, words, message):
    Path("mine.csv").write_text("a,b\n1,2\n")
    result = invoke("day", *words)
    assert result.exit_code == 2
    assert message in result.stderr
    assert Path("mine.csv").read_text() == "a,b\n1,2\n"
