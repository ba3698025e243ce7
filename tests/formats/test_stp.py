import gzip
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcst
from benchmarks import reference
from pcst.formats.graphs.stp import write_stp
from pcst.model.generators import generate
from tests.formats.files import STP, described, read_files
from tests.support import instances, needs_reference

SMALL = ({(frozenset((1, 2)), 1.5), (frozenset((2, 3)), 2)}, {1: 4, 2: 0, 3: 5})
SAVED = {
    "clean": STP,
    "lower case": STP.lower(),
    "byte-order mark": STP.encode("utf-8-sig"),
    "utf-16": STP.replace("\n", "\r\n").encode("utf-16"),
    "code page": STP.replace('"small"', "“größer”").encode("cp1252"),
    "old mac": STP.replace("\n", "\r"),
    "decimal comma": STP.replace("1.5", "1,5"),
    "title": "My network, second try\n" + STP,
    "no head": STP[STP.index("SECTION Graph") :],
    "loose": STP.replace(" ", " \t").replace("\n", " \n\n# note\n  "),
    "no EOF": STP.removesuffix("EOF\n"),
    "gzip": gzip.compress(STP.encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them_read_alike(way):
    assert described(read_files(SAVED[way])) == SMALL


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"TP 1 4": "T 1", "TP 3 5": "T 3"}, "steiner"),
        ({"TP 1 4": "T 1 -4", "TP": "T", " 1.5": "", "3 2": "3"}, "mwcs"),
        ({"TP 1 4": "Root 1", "TP 3 5": "T 3", "\nE ": "\nA ", "Edges": "Arcs"}, "arborescence"),
        ({"TP 1 4": "T 1", "TP 3 5": "T 3\nNW 0\nNW 2\nNW 0"}, "node-weighted"),
        ({"1.5": "-1.5"}, "asymmetric"),
        ({"TP 1 4": "RootP 2\nTP 1 4"}, "pcst"),
    ],
)
def test_the_content_decides_the_problem(changes, problem):
    text = STP
    for old, new in changes.items():
        text = text.replace(old, new)
    instance = read_files(text)
    again = read_files(write_stp(instance))
    assert instance.problem == again.problem == problem
    assert (described(again), again.root) == (described(instance), instance.root)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Edges 2", "Edges 3", "line 8: the header announces 3 edges, but 2 follow"),
        ("Terminals 2", "Terminals 9", "line 14: the header announces 9 terminals, but 2 follow"),
        ("E 2 3 2", "E 2 4 2", "line 10: node 4 is unknown"),
        ("E 2 3 2", "E 2 3", "line 10: the edge has no cost"),
        ("E 2 3 2", "E 2 3 nan", "line 10: 'nan' is not a finite number"),
        ("E 2 3 2", "E 2 2.5 2", "line 10: '2.5' is not a node number"),
        ("E 2 3 2", "E 2 3 1,234", "line 10: the comma in 1,234 may mark decimals or thousands"),
        ("TP 3 5", "TP 1 5", "line 16: node 1 has a value already, in line 15"),
        ("TP 3 5", "XX 3 5", "line 16: 'XX' is not an STP keyword"),
        ("Nodes 3", "Nodes 1000000000000", "line 7: 1,000,000,000,000 nodes are more than"),
        ("EOF", "SECTION MaximumDegrees", "line 19: problems with degree limits"),
        ("EOF\n", "EOF\n" + STP, "line 20: the file goes on after EOF"),
    ],
    ids=lambda value: value[:12],
)
def test_errors_name_file_line_and_cause(old, new, message):
    with pytest.raises(pcst.InputError, match=f"a, {message}"):
        read_files(STP.replace(old, new))


def test_a_file_cut_anywhere_is_refused():
    for end in range(STP.rindex("END") + 2):
        with pytest.raises(pcst.InputError):
            read_files(STP[:end], suffix=".stp")


@pytest.mark.parametrize("bad", ["E 1 2 x", "E 1 999 1", "E 1 2", "E 1 2 inf", "E 1 2 3 4"])
@pytest.mark.parametrize("large_from", [0, 10**9], ids=["arrow", "numpy"])
def test_long_runs_read_exactly_and_errors_in_them_have_their_line(bad, large_from, monkeypatch):
    monkeypatch.setattr("pcst.formats.graphs.stp_lines._WORTH_ARROW_BYTES", large_from)
    instance = generate("geometric", 100)
    lines = write_stp(instance).decode().split("\n")
    assert described(read_files("\n".join(lines))) == described(instance)
    lines[149] = bad
    with pytest.raises(pcst.InputError, match="a, line 150: "):
        read_files("\n".join(lines))


@given(st.sampled_from(["pcst", "mwcs", "steiner", "node-weighted"]).flatmap(instances), st.data())
def test_what_is_written_reads_back(instance, data):
    size = instance.node_count
    labels = data.draw(
        st.lists(st.text() | st.integers(), min_size=size, max_size=size, unique=True)
    )
    positions = np.arange(2 * size).reshape(-1, 2) / 7
    first = read_files(write_stp(replace(instance, labels=labels, positions=positions)))
    assert first.labels == labels or labels == list(range(1, size + 1))
    assert (first.root, first.maximise) == (instance.root, instance.maximise)
    np.testing.assert_array_equal(first.positions, positions)
    for name in ("prizes", "terminals", "node_costs"):
        np.testing.assert_array_equal(getattr(first, name), getattr(instance, name))
    cheapest = {}
    for (u, v), cost in zip(instance.edges.tolist(), instance.costs.tolist(), strict=True):
        pair = frozenset((labels[u], labels[v]))
        cheapest[pair] = min(cost, cheapest.get(pair, cost))
    assert described(first)[0] == {item for item in cheapest.items() if len(item[0]) == 2}


@needs_reference
def test_one_reference_file_of_each_set_reads_without_notes():
    for row in {(row.problem, row.set): row for row in reference.rows()}.values():
        instance = pcst.read(row.path)
        assert (instance.problem, instance.notes) == (row.problem, ())
