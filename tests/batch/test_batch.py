import math
import os
import threading
from dataclasses import replace

import pytest

import pcst
from pcst.batch import attempts, charts, tables
from pcst.batch.attempts import COMPARING
from pcst.batch.cases import ReadingOptions, find_cases, generated_cases
from pcst.batch.journal import Journal
from pcst.batch.rows import Row, profile, summarise, with_gaps
from pcst.batch.settings import Setting
from pcst.formats.text.sources import Source
from pcst.parallel.cores import on_cores
from pcst.solvers import running
from pcst.solvers.transformations.forcing import Restriction
from tests.formats.files import EDGE_CSV, NODE_CSV, STP, read_files

POINTS = "x,y,prize\n0,0,1\n1,1,2\n"
VERSION_ONE = (
    "set,instance,algorithm,status,objective,bound,gap,best_bound,gap_to,seconds,edge_cost,"
    "lost_prizes,node_cost,tree_nodes,tree_edges,problem,graph_nodes,graph_edges,events_per_edge,"
    "pixels,pixel_edge_cost,guarantee,time_limit,message,question,version\n"
    "s,'=1,gw,feasible,8.0,4.0,0.5,4.0,bound,0.25,7.0,1.0,,3,2,pcst,5,6,1.5,,,none,,,q1,1\n"
)


def run(question, algorithm, objective, bound=None, seconds=1.0, status="feasible", **more):
    figures = {"objective": objective, "bound": bound, "seconds": seconds, "status": status}
    return Row(instance=question, question=question, algorithm=algorithm, **figures, **more)


def test_every_option_of_the_registry_survives_its_label():
    for entry in pcst.ALGORITHMS.values():
        for option in entry.options:
            other = {
                "choice": option.choices[-1:] and option.choices[-1],
                "subset": option.choices[:2],
                "flag": not option.default,
            }.get(option.kind, min(option.most, max(option.least, 2)))
            setting = Setting.of(entry.name, {option.name: other})
            assert Setting.parse(setting.label) == setting


@pytest.mark.parametrize(
    ("files", "cases"),
    [
        ({"a.stp": STP, "b.txt": STP, "d/a.stp": STP}, [["a.stp"], ["b.txt"], ["d/a.stp"]]),
        ({"roads.csv": EDGE_CSV, "towns.csv": NODE_CSV}, [["roads.csv", "towns.csv"]]),
        ({"p.csv": POINTS, "q.csv": POINTS}, [["p.csv"], ["q.csv"]]),
        (
            dict.fromkeys(["a_edges.csv", "a_prizes.tsv", "nodes-b.csv", "edges-b.csv"], "?"),
            [["a_edges.csv", "a_prizes.tsv"], ["nodes-b.csv", "edges-b.csv"]],
        ),
        ({"a.gml": "?", "a.json": "?", "b.png": "?"}, [["b.png"], ["a.gml"], ["a.json"]]),
    ],
)
def test_files_are_grouped_into_instances(files, cases):
    found = find_cases(Source(name, text.encode()) for name, text in files.items())
    assert [[file.name for file in case.files] for case in found] == cases
    assert len({(case.set, case.name) for case in found}) == len(found)


def test_other_content_or_a_forest_is_another_question():
    def questions(text):
        cases = find_cases([Source("a.stp", text.encode())])
        settings = map(Setting.parse, ["gw", "gw-polish", "gw:trees=2"])
        return [
            task.blank.question
            for task in attempts.tasks_for(cases, settings, ReadingOptions(), None)
        ]

    tree, polished, forest = questions(STP)
    assert tree == polished != forest
    assert tree not in questions(STP.replace("1.5", "1.6"))


def test_gaps_summaries_and_profiles():
    rows = with_gaps(
        [
            run("a", "quick", 10, 5),
            run("a", "exact", 8, 8, seconds=4, status="optimal"),
            run("b", "quick", 6, 12, problem="mwcs"),
            run("b", "exact", 9, 10, seconds=9, status="time_limit", problem="mwcs"),
            run("c", "quick", 3, seconds=8),
            run("c", "exact", None, seconds=None, status="error"),
        ]
    )
    assert [row.gap for row in rows] == pytest.approx([0.2, 0, 0.4, 0.1, None, None])
    assert [row.gap_to for row in rows] == ["optimum"] * 2 + ["bound"] * 2 + [""] * 2
    quick, exact = summarise(rows)
    assert (quick.mean_gap, quick.worst_gap, quick.seconds) == pytest.approx((0.3, 0.4, 2))
    assert (exact.instances, exact.answered, exact.proven) == (3, 2, 1)
    assert profile(rows, "seconds") == {"quick": [1, 1, 1], "exact": [4, math.inf, math.inf]}
    assert profile(rows, "objective") == {"quick": [1, 1.25, 1.5], "exact": [1, 1, math.inf]}


def test_names_stay_text_in_charts_and_latex():
    name = r"<img src=x> \input{a}_50%"
    rows = with_gaps([run(name, "gw", 2, 1, set=name, graph_edges=3, events_per_edge=1.0)])
    assert all("<img" not in str(figure.to_dict()) for figure in charts.batch_charts(rows))
    latex = tables.latex(tables.shown_summaries(summarise(rows)))
    assert r"\textless{}img src=x\textgreater{} \textbackslash{}input\{a\}\_50\%" in latex


def test_a_table_of_version_one_resumes_and_keeps_other_batches(tmp_path):
    (path := tmp_path / "rows.csv").write_text(VERSION_ONE)
    journal = Journal(str(path))
    assert journal.is_done(Row(instance="=1", algorithm="gw", question="q1"))
    assert not journal.is_done(Row(instance="=1", algorithm="gw", question="q1", time_limit=5))
    journal.add(new := run("q2", "gw", 1))
    assert journal.settle([new]) == [new]
    assert path.read_text() == VERSION_ONE + tables.rows_csv([new], header=False)
    path.write_text(VERSION_ONE.replace("q1,1", "q1,2"))
    with pytest.raises(pcst.InputError, match="newer format"):
        Journal(str(path))


def test_a_solver_that_fails_or_hangs_gets_its_row(monkeypatch):
    instance, blank = read_files(STP), Row(instance="a", algorithm="gw", time_limit=0.01)
    monkeypatch.setattr(running, "run", lambda *_, **__: 1 / 0)
    row = attempts.attempt(Restriction(instance), Setting("gw"), blank).row
    assert (row.status, "ZeroDivisionError" in row.message) == ("error", True)

    released = threading.Event()
    monkeypatch.setattr(running, "run", lambda *_, **__: released.wait())
    monkeypatch.setattr(attempts, "_GRACE_SECONDS", 0.01)
    result = attempts.attempt(Restriction(instance), Setting("gw"), blank)
    released.set()
    assert (result.row.status, result.row.objective) == ("time_limit", None)
    assert result.still_running


class Fatal:
    """Ends the worker process that receives it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (9,)


def test_a_process_that_dies_costs_one_row():
    cases = generated_cases("grid", [20], 2)
    first, second = attempts.tasks_for(cases, [Setting("gw")], ReadingOptions(), None)
    rows = [
        result.row for result in on_cores([replace(first, reading=Fatal()), second], 1, COMPARING)
    ]
    assert [row.status == "error" for row in rows] == [True, False]
    assert "its process died (status 9)" in rows[0].message


def test_a_gap_is_shown_beside_the_bound_that_it_refers_to():
    rows = [run("q", "gw", 8550, 4331), run("q", "exact", 6787, 6787), run("r", "gw", 10, 5)]
    shown = tables.shown_rows(with_gaps(rows))
    assert shown["Gap"] == ["20.6%", "0%", "50%"]
    assert shown["Gap to"] == ["optimum 6,787", "optimum 6,787", "best bound 5"]
    assert shown["Own bound"] == ["4,331", "6,787", "5"]
