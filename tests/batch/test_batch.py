import math
import operator
import os
import threading
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

import numpy as np
import pytest

import pcst
from pcst.batch import attempts, charts, tables
from pcst.batch.attempts import COMPARING
from pcst.batch.cases import ReadingOptions, find_cases, generated_cases
from pcst.batch.journal import Journal
from pcst.batch.rows import Row, profile, summarise, with_gaps
from pcst.batch.settings import Setting
from pcst.formats.text.sources import Source
from pcst.model.generators import generate
from pcst.parallel.cores import TaskRunner, on_cores
from pcst.solvers import running
from pcst.solvers.transformations.forcing import Restriction
from pcst.view.charts.paper import paper_file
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
            for task in attempts.tasks_for(cases, settings, [ReadingOptions()], None)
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
    assert all("<img" not in str(figure.to_dict()) for figure in charts.batch_charts(rows).values())
    latex = tables.latex(tables.shown_summaries(summarise(rows)))
    assert r"\textless{}img src=x\textgreater{} \textbackslash{}input\{a\}\_50\%" in latex


def test_a_table_of_version_one_resumes_and_keeps_other_batches(tmp_path):
    (path := tmp_path / "rows.csv").write_text(VERSION_ONE)
    journal = Journal(str(path))
    assert journal.is_done(Row(instance="=1", algorithm="gw", question="q1"))
    assert not journal.is_done(Row(instance="=1", algorithm="gw", question="q1", time_limit=5))
    journal.add(new := run("q2", "gw", 1))
    assert journal.settle([new]) == [new]
    header, old, _ = path.read_text().splitlines()
    assert header.startswith(VERSION_ONE.splitlines()[0])
    assert old.startswith(VERSION_ONE.splitlines()[1])
    assert list(Journal(str(path)).rows.values())[1] == new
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
    result = attempts.attempt(Restriction(instance), Setting("dual-ascent"), blank)
    released.set()
    assert (result.row.status, result.row.objective) == ("time_limit", None)
    assert result.still_running


class Fatal:
    """Ends the worker process that receives it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (9,)


def test_a_process_that_dies_costs_one_row():
    cases = generated_cases("grid", [20], 2)
    first, second = attempts.tasks_for(cases, [Setting("gw")], [ReadingOptions()], None)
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


def test_a_ratio_leads_and_says_what_is_proven():
    rows = [run("q", "far", 80), run("q", "near", 10.29), run("q", "exact", 10, 10)]
    rows += [run("r", "gw", 15, 10), run("s", "gw", 3, 0), run("t", "gw", 9, 12, problem="mwcs")]
    rows = with_gaps(rows)
    assert [row.ratio for row in rows] == pytest.approx([8, 1.029, 1, 1.5, None, 0.75])
    assert rows[0].gap == 0.875
    shown = tables.shown_rows(rows)
    assert list(shown).index("Ratio") < list(shown).index("Gap")
    assert shown["Ratio"][:3] == ["8.0 × the optimum", "2.9% above", "optimal"]
    assert shown["Ratio"][3:] == ["at most 50% above", "", "at most 25% below"]


def test_the_newer_columns_have_a_stored_form():
    line = VERSION_ONE.splitlines()[1] + ',2.0,1.5,,,,3,0.5,100,7,,,abc,"{""merges"": 4}"'
    row = tables.parse_row(line)
    assert (row.ratio, row.peak_mb, row.lambda_, row.stats) == (2, 1.5, 0.5, {"merges": 4})
    assert tables.rows_csv([row], header=False) == line + "\n"


def test_masks_score_their_pictures_and_are_no_cases():
    names = ["a.jpg", "a-mask.png", "b-noisy.png", "b_gt.png", "b-2.png", "lone-mask.png"]
    found = find_cases(Source(name, b"") for name in names)
    assert {case.name: case.truth and case.truth.name for case in found} == {
        "a": "a-mask.png",
        "b-noisy": "b_gt.png",
        "b-2": None,
        "lone-mask": None,
    }


@pytest.mark.skipif(not os.path.exists("/proc/self/clear_refs"), reason="needs Linux's own peak")
def test_peak_memory_is_that_of_the_run_alone():
    sizes = iter([200, 0])

    @pcst.algorithm("mine")
    def hungry(instance):
        np.ones(next(sizes) * 2**17)
        return [0], []

    subject, blank = Restriction(generate("grid", 9)), Row(instance="a", algorithm="mine")
    first, second = (attempts.attempt(subject, Setting("mine"), blank).row for _ in "12")
    assert first.peak_mb == pytest.approx(200, abs=60)
    assert second.peak_mb < 30


def test_the_lines_of_a_profile_differ_in_colour_and_in_dash():
    rows = [run("q", f"algorithm {number}", 1 + number) for number in range(14)]
    lines = [trace.line for trace in charts.performance_profile(rows, "objective").data]
    assert len({x.color for x in lines[:7]}) == len({x.dash for x in lines[:7]}) == 7
    assert len({(x.color, x.dash) for x in lines}) == 14


def test_a_mean_over_the_easy_queries_alone_is_not_plotted():
    rows = [run(f"{n}{q}", "quick", n + q, groups=n) for n in (2, 3) for q in (0, 2)]
    rows += [replace(row, algorithm="slow") for row in rows[:3]]
    rows += [run("32", "slow", None, groups=3, status="error")]
    quick, slow = charts.batch_charts(rows)["weight-by-groups"].data
    assert (quick.x, quick.y, slow.x, slow.y) == ((2, 3), (3, 4), (2,), (3,))


def test_every_chart_draws_for_a_paper():
    name, figures = "$x_1$ <b>", {"graph_edges": 3, "events_per_edge": 1.0, "edge_cost": 2.0}
    rows = with_gaps([run("q", each, 2, 1, set=name, **figures) for each in ("gw", "milp")])
    every = [*charts.batch_charts(rows).values(), charts.objective_parts(rows)]
    every += [charts.quality_against_time(rows), charts.sweep_sizes("λ", [0, 1], {"a": [1, None]})]
    pictures = [ElementTree.fromstring(paper_file(chart, ".svg")) for chart in every]
    assert {picture.get("width") for picture in pictures} == {"239.76pt"}
    assert name in [text for picture in pictures for text in picture.itertext()]
    assert paper_file(every[0], ".pdf").startswith(b"%PDF")


def test_a_death_in_a_chunk_costs_one_task_and_the_rest_are_done_once():
    runner = TaskRunner(operator.call, lambda task, why: None)
    tasks = [partial(int, number) for number in range(60)]
    tasks[40] = partial(os._exit, 9)
    assert list(on_cores(tasks, 1, runner)) == [*range(40), None, *range(41, 60)]
