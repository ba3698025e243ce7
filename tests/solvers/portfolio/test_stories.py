"""The traces tell what the solvers did."""

from dataclasses import replace

import numpy as np
import pytest

import pcst
from pcst.model.generators import generate
from pcst.model.instance import Instance
from pcst.model.words import precise
from pcst.solvers.portfolio import solver
from pcst.solvers.portfolio.search import scheduler
from pcst.view.scenes.search_tree import search_scene
from sample_data.make_cubes import hypercube
from sample_data.make_graphs import wires
from tests.solvers.ascent.oracle import assert_tree, seeded


def shown(trace, target, role, time):
    return {
        int(item)
        for marks in trace.marks
        if (marks.target, marks.role) == (target, role)
        for item in marks.items[(marks.start <= time) & (time < marks.end)]
    }


def test_an_ascent_that_can_be_followed_on_paper():
    path = Instance([(0, 1), (1, 2), (1, 3)], [4, 1, 5], [0, 0, 7, 2], root=0, labels="RABC")
    trace = pcst.solve(path, "dual-ascent", trace=True).trace
    sentences = [step.sentence for step in trace.steps]
    raises = {sentence.partition(". ")[0] for sentence in sentences if sentence.startswith("Raise")}
    assert raises == {
        "Raise the cut by 2: C has spent its prize",
        "Raise the cut by 1: A→B is saturated, and B has 6 of its prize left",
        "Raise the cut by 4: R→A is saturated, and B has 2 of its prize left",
    }
    assert sentences[-1].endswith("a tree of 7. It meets the bound, so it is optimal.")
    time = next(step.time for step in trace.steps if "reach terminal B from A" in step.sentence)
    assert shown(trace, "nodes", "active", time) == {1, 2}
    assert shown(trace, "arcs", "cut", time) == {0, 5}  # R→A and C→A
    assert shown(trace, "arcs", "tight", time) == {2}


def test_the_replayed_raises_add_up_to_the_bound():
    for seed in range(20):
        solution = pcst.solve(seeded("rooted", seed), "dual-ascent", trace=True)
        raises = [step.sentence for step in solution.trace.steps if "Raise" in step.sentence]
        total = sum(float(sentence.split()[4].rstrip(":")) for sentence in raises)
        assert total == solution.stats["first_bound"]


def test_a_long_ascent_is_shown_in_batches():
    trace = pcst.solve(generate("grid", 1500, 1), "dual-ascent", trace=True, subgraphs=False).trace
    batches = [step for step in trace.steps if step.sentence.startswith("Many raises later")]
    assert 1 < len(batches) < len(trace.steps) < 100
    for step in batches:
        assert f" {len(shown(trace, 'arcs', 'tight', step.time)):,} arcs" in step.sentence


def test_the_shrinking_graph_ends_on_the_answer():
    solution = pcst.solve(generate("grid", 60, 2), "branch-and-bound", trace=True)
    trace, last = solution.trace, solution.trace.steps[-1].time
    sizes = np.array([row[1:] for row in trace.details["sizes"]])
    assert len(sizes) > 2 and (np.diff(sizes, axis=0) <= 0).all()
    assert shown(trace, "edges", "hidden", last - 1)
    assert shown(trace, "edges", "hidden", last) == set()
    assert shown(trace, "edges", "tree", last) == set(solution.edge_indices)


def test_stars_and_extension_have_steps_of_their_own():
    solution = pcst.solve(wires(), "branch-and-bound", trace=True)
    trace, instance = solution.trace, solution.instance
    steps = {step.sentence.split(":")[0]: step for step in trace.steps}
    star, extension = steps["Stars of degree 3 to 5"], steps["Extension along paths"]
    centres = shown(trace, "nodes", "cut", star.time)
    assert f" {len(centres)} nodes and " in star.sentence
    assert not centres & set(instance.terminals)
    rays = instance.edges[list(shown(trace, "edges", "cut", star.time))]
    assert len(rays) and np.isin(rays, list(centres)).any(axis=1).all()
    assert shown(trace, "edges", "removed", extension.time)
    plain = pcst.solve(instance, "branch-and-bound", without=["star", "extension"])
    assert (solution.status, solution.objective) == ("optimal", plain.objective)


def test_the_search_tree_of_the_lp_is_whole_where_roots_were_chosen(monkeypatch):
    monkeypatch.setattr(solver, "HEAD_START", 0)
    monkeypatch.setattr(scheduler, "_SPARSE_SHARES", (1e9, 1e9))
    solution = pcst.solve(hypercube(5), "branch-and-bound", trace=True, threads=1)
    visits = solution.trace.details["visits"]
    assert solution.stats["lp_rounds"] > 0 and visits[1]["chooses_root"]
    assert len({visit["number"] for visit in visits}) == len(visits)
    for visit in visits:
        children = [child for child in visits if child["parent"] == visit["number"]]
        assert len(children) == (2 if visit["fate"] == "branched" else 0)


def test_the_search_tree_is_whole_and_plays_back():
    cube = hypercube(5)
    solution = pcst.solve(cube, "branch-and-bound", trace=True, threads=1)
    visits = solution.trace.details["visits"]
    assert len(visits) == solution.stats["subproblems"] > 1
    for visit in visits:
        children = [child for child in visits if child["parent"] == visit["number"]]
        assert len(children) == (2 if visit["fate"] == "branched" else 0)
    played = search_scene(visits, cube.labels).narration
    assert len(played.steps) == len(visits) + 1
    (hidden,) = (x for x in played.marks if (x.target, x.role) == ("nodes", "hidden"))
    assert hidden.end.tolist() == pytest.approx([step.time for step in played.steps[:-1]])


def test_a_long_search_shows_each_better_tree_whole(monkeypatch):
    monkeypatch.setattr(solver, "HEAD_START", 0)
    bare = {"perturbations": 0, "subgraphs": False, "threads": 1}
    solution = pcst.solve(hypercube(6, 2), "branch-and-bound", trace=True, **bare)
    trace, values = solution.trace, []
    for step in (step for step in trace.steps if " finds a tree of " in step.sentence):
        nodes, edges = (
            np.concatenate(
                [
                    mark.items[(mark.start <= step.time) & (step.time < mark.end)]
                    for mark in trace.marks
                    if mark.target == target
                ]
            )
            for target in ("nodes", "edges")
        )
        shown = replace(solution, node_indices=nodes, edge_indices=edges)
        assert_tree(shown)
        assert precise(shown.objective) in step.sentence
        values.append(shown.objective)
    assert values == sorted(values, reverse=True) and values[-1] == solution.objective
    assert any(step.sentence.startswith("Annealing") for step in trace.steps)
