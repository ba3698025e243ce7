import bz2
import gzip
import tracemalloc
import zipfile
from io import BytesIO

import pytest

import pcst
from pcst.formats import limits
from tests.formats.files import EDGE_CSV, STP, read_files, workbook, zipped

ENTITIES = '<!DOCTYPE g [<!ENTITY a "aaaaaaaa"><!ENTITY b "&a;&a;&a;&a;">]>'
ZEROS = bytes(8 * limits.MEGABYTE)


def workbook_with(change):
    with zipfile.ZipFile(BytesIO(workbook(edges=[("from", "to"), ("A", "B")]))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    return zipped(parts | {sheet: change(parts[sheet])})


OVERSIZED = {
    "nodes": (lambda: STP.replace("Nodes 3", "Nodes 1000000000000"), "more than the limit"),
    "edges": (lambda: STP.replace("Edges 2", "Edges 1000000000000"), "more than the limit"),
    "zip": (lambda: zipped(dict.fromkeys("abcde", ZEROS)), "200 times its size"),
    "gzip": (lambda: gzip.compress(ZEROS) * 1000, "200 times its size"),
    "gzip in zip": (lambda: zipped({"a": gzip.compress(ZEROS) * 1000}), "200 times its size"),
    "nesting": (lambda: zipped({"a": zipped({"b": zipped({"c": zipped({"d": "x"})})})}), "nested"),
    "entities": (lambda: ENTITIES + "<graphml>&b;</graphml>", "entities are not allowed"),
    "workbook entities": (
        lambda: workbook_with(lambda sheet: ENTITIES.encode() + sheet),
        "entities are not allowed",
    ),
    "workbook": (lambda: workbook_with(lambda sheet: sheet + ZEROS * 4), "200 times its size"),
    "columns": (lambda: "a," * 5000, "columns are more than the limit"),
    "json depth": (lambda: '{"nodes":' + "[" * 100_000, "nested too deeply"),
}


@pytest.mark.parametrize("kind", OVERSIZED)
def test_refusal_takes_little_memory(kind):
    make, message = OVERSIZED[kind]
    content = make()
    read_files(workbook(edges=[("from", "to"), ("A", "B")]))  # imports are not what is measured
    tracemalloc.start()
    try:
        with pytest.raises(pcst.InputError, match=message):
            read_files(content)
        assert tracemalloc.get_traced_memory()[1] < 30 * limits.MEGABYTE + 2 * len(content)
    finally:
        tracemalloc.stop()


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + limits.MEGABYTE)  # sparse
    with pytest.raises(pcst.InputError, match="has 2,001 MB; the limit is 2,000 MB"):
        pcst.read(tmp_path / "large.csv")


@pytest.mark.parametrize(("pack", "most_megabytes"), [(gzip.compress, 5), (bz2.compress, 14)])
def test_packed_markup_is_refused_before_it_is_held(pack, most_megabytes, monkeypatch):
    monkeypatch.setattr(limits, "MARKUP_BYTES", 6 * limits.MEGABYTE)
    content = pack(b"<graphml>" + ZEROS * 2)
    read_files(EDGE_CSV)  # imports are not what is measured
    tracemalloc.start()
    try:
        with pytest.raises(pcst.InputError, match="unpacks to at least 6 MB; the limit is 6 MB"):
            read_files(content)
        assert tracemalloc.get_traced_memory()[1] < most_megabytes * limits.MEGABYTE
    finally:
        tracemalloc.stop()


def test_a_gzip_file_that_is_cut_short_is_not_called_too_large():
    stored = gzip.compress(b"<graphml>" + b"\xff" * 3 * limits.MEGABYTE, compresslevel=0)
    with pytest.raises(pcst.InputError, match="cut short"):
        read_files(stored[:-100])  # its last bytes read as a size of 4 GB


@pytest.mark.parametrize("limit", ["NODES", "EDGES"])
def test_tables_have_the_same_limits(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(pcst.InputError, match="more than the limit of 3"):
        read_files(EDGE_CSV)
