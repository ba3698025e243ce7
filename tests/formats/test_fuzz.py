"""Whatever the bytes, a reader returns an instance or raises our error."""

import contextlib
import gzip
import io
import json
import re
import tarfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcst
from pcst.formats.graphs.stp import write_stp
from pcst.formats.hints import CHOICES, Hints
from pcst.formats.results.trees import tree_dimacs
from pcst.formats.text.sources import Source
from pcst.formats.tree_reading import read_tree
from pcst.model.generators import generate
from tests.formats.files import (
    EDGE_CSV,
    EDGES,
    NODE_CSV,
    STP,
    graph_files,
    read_files,
    workbook,
    zipped,
)
from tests.formats.test_maps import LANE, ROAD, collection

pytestmark = pytest.mark.filterwarnings("error", "ignore::pcst.model.errors.InputWarning")

WORDS = [
    *"\n\r\t ,;|\"'#%-.[]{}<>&:=\\\0\x01\x1c\x85\u2028é−٣",
    "",
    "0",
    "1",
    "2",
    "-1",
    "1,5",
    "1.234",
    "1e308",
    "-1e150",
    "1e-400",
    "9" * 30,
    "nan",
    "inf",
    "NA",
    "null",
    "true",
    "E",
    "A",
    "T",
    "TP",
    "NW",
    "DD",
    "Root",
    "END",
    "EOF",
    "Nodes",
    "source",
    "target",
    "id",
    "x",
    "y",
    "lat",
    "lon",
    "prize",
    "cost",
    "score",
    "root",
    "terminal",
    "directed",
    "node",
    "edge",
    "graph",
    "name",
    "source_prize",
    "target_prize",
    "A (pp) B",
    "\\ud800",
    "&#xD800;",
    "#pcst-labels 1\n",
]
TEXTS = graph_files() | {
    ".stp": STP,
    ".gr": write_stp(generate("geometric", 12)).decode(),
    ".csv": EDGE_CSV,
    ".tsv": "name\tlat\tlon\tprize\troot\na\t1.5\t2\t3\t1\nb\t2\t3\t4\t0\nc\t3\t3\t0\t0\n",
    ".txt": "source,target,cost,source_prize,target_prize\n7,NA,1,2,3\nq,,,4,\n",
    ".dist": ",7,NA,007\n7,0,1,2\nNA,1,0,3\n007,2,3,0\n",
    ".mtx": "%%MatrixMarket matrix coordinate real general\n7 7 2\n1 2 1.5\n7 1 2\n",
    ".net": '*Vertices 3\n1 "7" 0 1\n2 NA 1 1\n*Arcs\n1 2 3\n*Matrix\n0 1 0\n1 0 2\n0 2 0\n',
    ".tsp": "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF\n",
    ".or": "3 2\n1 2 1\n2 3 1\n2\n1 3\n",
    ".stp-A": "node\n1 0 0 1\n2 0 1 2\nlink\n1 1 2 3\n",
    ".edgelist": "7 NA {'weight': 1}\nNA 007 {}\n",
    ".geojson": collection(ROAD, LANE, ("Point", [0, 0.001], {"id": 7, "prize": 1})),
    ".sif": "007 pp 7 NA\nNA pp Zürich\nalone\n",
}


def fit_together(hints):
    with contextlib.suppress(pcst.InputError):
        return Hints(**hints)


COLUMN = st.sampled_from([1, 2, 3, "none", "id", "x"])
HINTS = (
    st.lists(
        st.tuples(
            st.sampled_from(["source", "target", "cost", "id", "prize", "terminal", "x", "y"]),
            COLUMN,
        )
        | st.tuples(st.sampled_from(["header", "directed", "lengths", "lone_nodes"]), st.booleans())
        | st.tuples(st.sampled_from(["edge_prize", "direction", "z"]), COLUMN)
        | st.sampled_from(
            [(n, each) for n in ("cost_from", "prize_from", "edges_as") for each in CHOICES[n]]
        )
        | st.sampled_from([("prize_all", 2), ("terminals", ["7"])])
        | st.sampled_from(
            [("decimal", ","), ("problem", "mwcs"), ("separator", " "), ("edge_table", "b")]
        ),
        max_size=2,
    )
    .map(dict)
    .filter(fit_together)
)


def survives(*contents, **keywords):
    try:
        assert read_files(*contents, **keywords).node_count > 0
    except pcst.InputError as error:
        assert error.file or "there is no table" in error.cause


@st.composite
def edited(draw, text):
    tokens = re.findall(r"\w+|\W", text)
    for _ in range(draw(st.integers(0, 4))):
        place = draw(st.integers(0, len(tokens)))
        tokens[place : place + draw(st.sampled_from([0, 1, 1, 3, 9]))] = [
            draw(st.sampled_from(WORDS))
        ]
    return "".join(tokens)


@pytest.mark.parametrize("suffix", TEXTS)
@given(data=st.data())
def test_edited_files(suffix, data):
    texts = [data.draw(edited(TEXTS[suffix]))]
    if suffix not in (".stp", ".gr") and data.draw(st.booleans()):
        texts.append(data.draw(edited(NODE_CSV)))
    survives(*texts, suffix=suffix, **data.draw(HINTS))


ROWS = st.lists(st.lists(st.sampled_from(WORDS), max_size=5), max_size=6)


@given(st.lists(ROWS, min_size=1, max_size=3), st.sampled_from(",; \t"), HINTS)
def test_random_tables(tables, separator, hints):
    survives(*("\n".join(map(separator.join, rows)) for rows in tables), **hints)


KEYS = st.sampled_from(
    ["id", "source", "target", "data", "position", "pos", "x", "y", "prize", "name"]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(0, 2) | st.floats() | st.sampled_from(WORDS),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=8,
)


@given(st.lists(VALUES, max_size=3), st.lists(VALUES, max_size=3), VALUES, st.booleans())
def test_random_json(nodes, edges, other, nested):
    content = {"nodes": nodes, "edges": edges, "graph": other, "node_attributes": other}
    survives(json.dumps({"elements": content} if nested else content))


@given(st.binary(max_size=60), st.sampled_from(list(TEXTS)))
def test_random_bytes(content, suffix):
    survives(content, suffix=suffix)


def tarred(content):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as archive:
        entry = tarfile.TarInfo("edges.csv")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return file.getvalue()[:1024]


PACKED = [
    gzip.compress(STP.encode(), mtime=0),
    zipped({"e.csv": EDGE_CSV, "n.csv": NODE_CSV}),
    workbook(edges=EDGES),
    tarred(EDGE_CSV.encode()),
]


@given(
    st.sampled_from(range(len(PACKED))), st.integers(0, 9999), st.binary(max_size=3), st.booleans()
)
def test_damaged_archives(which, place, damage, cut):
    content = PACKED[which]
    place %= len(content)
    survives(content[:place] + (b"" if cut else damage + content[place + len(damage) :]))


@given(st.data())
def test_edited_solutions(data):
    instance = read_files(STP)
    text = data.draw(edited(tree_dimacs(pcst.solve(instance)).decode()))
    with contextlib.suppress(pcst.InputError):
        assert read_tree(Source("a.sol", text.encode()), instance).objective >= 3.5
