"""The lessons compute their numbers; these tests hold what their words claim besides."""

import html
import itertools
import re
import shutil

import numpy as np
import pytest
from scipy.optimize import linprog

from pcst import InputError
from pcst.course import contents
from pcst.course.contents import COURSE, lesson
from pcst.course.exercises.kinds import KINDS
from pcst.course.paths import PATHS
from tests.support import brute_force

# These have an everyday sense too, or stand in the very first paragraph.
PLAIN_WORDS = {"Contract", "Cost", "Event", "Leaves", "Prize", "Tree"}


def final_nodes(scene):
    marks = next(m for m in scene.narration.marks if (m.target, m.role) == ("nodes", "tree"))
    return "".join(sorted(str(scene.graph.labels[node]) for node in marks.items))


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", markup)).split())


def text_of(name):
    return words(" ".join(step.html for step in lesson(name).steps))


@pytest.mark.parametrize("name", COURSE)
def test_each_lesson_is_typeset_on_a_small_graph(name):
    assert not re.search(r"[$\\*]|\{\{|\]\(|\d\.\d{5}", text_of(name))
    assert all(3 <= scene.graph.node_count <= 12 for scene in lesson(name).example.scenes)


def defined_late(names):
    """The terms that these lessons use before a step has them in bold."""
    steps = [step.html for name in names for step in lesson(name).steps]
    for term in contents.glossary():
        used = re.compile(rf"(?<![\w-]){re.escape(term.name)}s?(?![\w-])", re.I)
        first = next((step for step in steps if used.search(words(step))), None)
        bold = [words(each) for each in re.findall("<strong>(.*?)</strong>", first or "", re.S)]
        if first and term.name not in PLAIN_WORDS and not any(map(used.fullmatch, bold)):
            yield term.name


def test_each_term_is_defined_in_the_step_that_first_uses_it():
    assert all(term.lesson for term in contents.glossary())
    assert list(defined_late(COURSE)) == []


def test_the_lecture_on_forests_needs_no_lesson_on_prizes():
    assert list(defined_late(PATHS["forest"].first)) == []


@pytest.mark.parametrize("path", PATHS.values(), ids=list(PATHS))
def test_a_path_has_all_lessons_and_a_lecture_of_80_minutes(path):
    assert sorted(path.order) == sorted(COURSE) and path.order[-1] == [*COURSE][-1]
    assert sum(segment.minutes for segment in path.lecture) == 80
    places = [path.order.index(name) for segment in path.lecture for name in segment.lessons]
    assert places == sorted(places) and set(path.homework) <= set(KINDS)


def test_no_bound_is_quoted_before_its_lesson():
    for name in itertools.takewhile("bound".__ne__, COURSE):
        told = [
            step.sentence for scene in lesson(name).example.scenes for step in scene.narration.steps
        ]
        assert not re.search("bound|can beat", " ".join([text_of(name), *told]))
        assert "Charts" not in lesson(name).tabs


def test_the_first_lesson_knows_the_optimum():
    example = lesson("problem").example
    graph, optimum = example.scenes[0].graph, example.options["optimum"]
    assert optimum["objective"] == pytest.approx(brute_force(graph))
    assert "".join(graph.labels[node] for node in optimum["nodes"]) == "ABCSF"


@pytest.mark.parametrize(
    ("name", "trees"),
    [
        ("moats", ["ABCD"]),
        ("prizes", ["ABC"]),
        ("pruning", ["ABCE", "ABE"]),
        ("root", ["BC", "AR"]),
        ("bound", ["ABR"]),
        ("dual", ["ABR"]),
        ("proof", ["ABCDER"]),
        ("unrooted", ["ABC"]),
        ("factor-two", ["ABCDEFGH"]),
        ("splitting", ["ABD"]),
        ("images", ["ABEHIL", "ABEHIL"]),
        ("groups", ["CDEF"]),
    ],
)
def test_the_trees_are_those_that_the_text_describes(name, trees):
    assert [final_nodes(scene) for scene in lesson(name).example.scenes] == trees


def test_the_programs_have_the_values_that_the_text_gives():
    graph = lesson("program").example.scenes[0].graph
    sets = [set(s) for size in (1, 2, 3) for s in itertools.combinations((1, 2, 3), size)]
    rows = [[(u in s) != (v in s) for u, v in graph.edges] + [s <= x for x in sets] for s in sets]
    prices = [*graph.costs, *(graph.prizes[list(x)].sum() for x in sets)]
    program = prices, -np.array(rows, float), -np.ones(len(sets))
    relaxed, whole = linprog(*program).fun, linprog(*program, integrality=1).fun
    assert whole == brute_force(graph)
    assert f"costs only {relaxed:g}, against the optimum of {whole:g}" in text_of("program")
    assert f"the LP, {relaxed:g}, and the optimum is {whole:g}" in text_of("dual")


def test_the_examples_make_their_points():
    unrooted = lesson("unrooted").example.facts["run"]
    assert unrooted.total > unrooted.optimum
    assert unrooted.edge_cost + 2 * unrooted.lost == pytest.approx(2 * unrooted.bound)
    assert "300 4.02 1.98" in text_of("factor-two")
    assert "proves it optimal" in text_of("dual-ascent")
    overlap = next(step for step in lesson("dual-ascent").steps if step.light)
    first, second = map(set, lesson("dual-ascent").highlights[overlap.light][1]["sets"])
    assert first & second and first - second and second - first
    planes = lesson("cutting-planes").example
    *rounds, last = planes.facts["rounds"]
    assert last.value == pytest.approx(brute_force(planes.scenes[0].graph))
    assert not last.fractions and any(each.fractions for each in rounds)


@pytest.fixture
def rewrite(tmp_path, monkeypatch):
    """Edit a copy of a lesson, as a lecturer would, and read it again."""
    shutil.copytree(contents.FOLDER, tmp_path / "lessons")
    monkeypatch.setattr(contents, "FOLDER", tmp_path / "lessons")

    def write(text):
        (tmp_path / "lessons" / "moats.md").write_bytes(text.encode("utf-8-sig"))
        return lesson("moats")

    return write


def test_a_lecturers_text_gets_the_solvers_numbers(rewrite):
    mine = rewrite(
        "# Mine\r\n\r\n## One\r\nplay: run.tight('AB')\r\n\r\n"
        "<b>[It](edge:BA)</b> costs {{ run.cost('AB') }}: $\\light{moat:A}{y_A}$\r\n"
    )
    [step] = mine.steps
    assert (mine.title, step.title, step.plays) == ("Mine", "One", True)
    assert words(step.html) == "<b>It</b> costs 6: yA"
    assert mine.highlights["edge:BA"] == [{"edges": [0]}] and mine.highlights["moat:A"] == [
        {"moats": [0]}
    ]


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("\n{{ run.cots('AB') }}", "moats.md, line 5: .*cots"),
        ("\n{{ run.cost('AB' }}", "moats.md, line 5: "),
        ("\n{{ run.cost('AD') }}", "line 5: there is no edge AD"),
        ("at: run.death('A')", "under 'One': A never dies"),
        ("at: 7", "7 is no moment"),
        ("lihgt: tree", "no setting 'lihgt'"),
        ("show: Charts", "not among this lesson's tabs"),
        ("\n[it](moat:AD)", "AD is never a cluster"),
        ("\n$\\frak_x \\nosuch$", "formula"),
    ],
)
def test_a_slip_in_the_text_is_named_with_its_place(rewrite, step, message):
    with pytest.raises(InputError, match=message):
        rewrite(f"# Mine\n\n## One\n{step}\n")
