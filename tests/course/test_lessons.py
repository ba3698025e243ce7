"""The lessons compute their numbers; these tests hold what their words claim besides."""

import pytest

from pcst.course.contents import COURSE, lesson
from tests.support import brute_force


def final_nodes(scene):
    marks = next(m for m in scene.story.marks if (m.target, m.role) == ("nodes", "tree"))
    return "".join(sorted(str(scene.graph.labels[node]) for node in marks.items))


@pytest.mark.parametrize("name", COURSE)
def test_cues_run_in_order_on_a_small_graph(name):
    places = [at for at, _ in lesson(name).cues]
    assert places == sorted(set(places))
    assert (places[0], places[-1]) == (0, 1)
    assert all(3 <= scene.graph.node_count <= 12 for scene in lesson(name).scenes)


def test_the_first_lesson_knows_the_optimum():
    graph, optimum = lesson("problem").scenes[0].graph, lesson("problem").options["optimum"]
    assert optimum["objective"] == pytest.approx(brute_force(graph))
    assert graph.index_of("S") in optimum["nodes"]


@pytest.mark.parametrize(
    ("name", "trees"),
    [
        ("moats", ["ABCD"]),
        ("prizes", ["ABC"]),
        ("pruning", ["ABCE", "ABE"]),
        ("bound", ["ABR"]),
        ("root", ["BC", "AR"]),
        ("splitting", ["ABD"]),
        ("images", ["ABEHIL", "ABEHIL"]),
    ],
)
def test_the_trees_are_those_that_the_text_describes(name, trees):
    assert [final_nodes(scene) for scene in lesson(name).scenes] == trees


def test_the_wheel_approaches_two_and_dual_ascent_closes_the_gap():
    assert "with 300 it is 1.95" in lesson("factor-two").cues[-1][1]
    assert "proves it optimal" in lesson("dual-ascent").cues[-1][1]
