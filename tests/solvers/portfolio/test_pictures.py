"""The worked examples of docs/algorithms/reductions.md."""

import numpy as np
import pytest

from pcst.model.instance import Instance
from pcst.solvers.ascent.dual_ascent import dual_ascent
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, packed, rooted_at
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.reductions.dominators import find_dominators
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rules import ReductionContext
from pcst.solvers.ascent.search.decomposition import label_components, reattach_to_root
from pcst.solvers.portfolio.extended.reach import fix_in_reach
from tests.solvers.ascent.oracle import only
from tests.solvers.portfolio.test_extension_properties import FLAG, one_pass


class Picture:
    """Edges are written as "AB5". R is the root."""

    def __init__(self, edges, fixed="", directed=False, **prizes):
        edges = edges.split()
        self.labels = sorted({end for edge in edges for end in edge[:2]})
        number = self.labels.index
        instance = Instance(
            [(number(edge[0]), number(edge[1])) for edge in edges],
            [int(edge[2:]) for edge in edges],
            [prizes.get(label, 0) for label in self.labels],
            root=number("R") if "R" in self.labels else None,
            terminals=[number(label) for label in fixed],
            directed=directed,
        )
        self.problem = transform(instance)
        graph = self.problem.graph
        if instance.root is not None:
            graph = packed(rooted_at(graph, instance.root))
        self.reducer = Reducer.of(graph)

    def after(self, *names, cutoff=INFINITE):
        self.reducer.reduce(only(*names), cutoff)
        return self

    def _names(self):
        return np.array(self.labels)[self.reducer.graph.nodes["origin"]]

    def by_arc(self, numbers):
        graph, names, amount = self.reducer.graph, self._names(), self.problem.scale.to_float
        return {
            names[graph.arcs["tail"][arc]] + names[graph.heads[arc]]: amount(int(numbers[arc]))
            for arc in np.flatnonzero(graph.arcs["cost"] < INFINITE)
        }

    @property
    def arcs(self):
        return self.by_arc(self.reducer.graph.arcs["cost"])

    @property
    def prizes(self):
        amounts = map(self.problem.scale.to_float, self.reducer.graph.nodes["prize"].tolist())
        return dict(zip(self._names(), amounts, strict=True))

    @property
    def fixed(self):
        return "".join(self._names()[self.reducer.graph.nodes["status"] == FIXED])


def test_by_the_bound():
    picture = Picture("RA2 AT2 RT5 RB3 BT3", "T")
    dual = dual_ascent(picture.reducer.graph, FLAG)
    reduced = picture.by_arc(dual.slack.clip(0))
    assert picture.problem.objective(dual.bound) == 4
    assert [reduced[arc] for arc in ("RA", "AT", "RT", "RB", "BT")] == [0, 0, 1, 2, 0]
    cutoff = int(5 * picture.problem.scale.factor)
    picture.reducer.apply_bounds(only("bound-arc", "bound-node"), dual, cutoff)
    assert set(picture.arcs) == {"RA", "AT"}


@pytest.mark.parametrize(("leaf", "merged"), [(5, 4), (1, 1)])
def test_degree_one(leaf, merged):
    prizes = Picture("RA9 RS9 SA9 AL2", "S", A=1, L=leaf).after("degree-one").prizes
    assert prizes == {"R": 0, "S": 0, "A": merged}


def test_degree_two():
    assert Picture("AV3 VB4", "AB", V=1).after("degree-two").arcs == {"AB": 6, "BA": 6}


def test_minimum_adjacency():
    prizes = Picture("RA9 RB9 AB2", A=4, B=5).after("min-adjacency").prizes
    assert sorted(prizes.values()) == [0, 7]


def test_cost_shifting():
    picture = Picture("RV3 RA9 AV5", V=4).after("cost-shift")
    assert (picture.arcs["RV"], picture.prizes["V"], picture.arcs["AV"]) == (0, 1, 2)


def test_by_dominators():
    edges = "RA1 AB1 BT1 AC1 CT1 TA1"
    picture = Picture(edges, "T", directed=True)
    context = ReductionContext.of(
        only("min-successor", "single-successor"), picture.reducer.history, 0
    )
    find_dominators(picture.reducer.graph, context)
    assert picture.fixed == "ART"
    assert set(picture.arcs) == {"RA", "AB", "BT", "AC", "CT"}


@pytest.mark.parametrize(("name", "stays"), [("least-cost", True), ("special-distance", False)])
def test_by_another_path(name, stays):
    assert ("AB" in Picture("AB5 AP3 PB4", P=2).after(name).arcs) == stays


def test_bottleneck():
    arcs = Picture("AB5 AS2 BT2 ST4", "ST").after("bottleneck").arcs
    assert set(arcs) == {"AS", "SA", "BT", "TB", "ST", "TS"}


def test_short_link():
    picture = Picture("SA1 AT2 ST6", "ST").after("short-link")
    assert (picture.fixed, picture.arcs["AT"]) == ("AST", 0)


def test_by_decomposition():
    picture = Picture("RX1 RV1 XS1 VS1 SY1 SW1 YT1 WT1", "ST")
    reducer = picture.reducer
    find_dominators(
        reducer.graph, ReductionContext.of(only("single-successor"), reducer.history, 0)
    )
    assert label_components(packed(reducer.graph))[1] == 1
    assert reattach_to_root(reducer.graph) == 2
    reducer.graph = packed(reducer.graph)
    assert {arc for arc in picture.arcs if arc[0] == "R"} == {"RX", "RV", "RY", "RW"}
    assert label_components(reducer.graph)[1] == 2


@pytest.mark.parametrize(
    ("name", "depth", "stays"),
    [("star", 0, False), ("extension", 0, True), ("extension", 1, False)],
)
def test_extended_tests(name, depth, stays):
    picture = Picture("AB4 BC4 AV3 BV3 CV3", "ABC")
    one_pass(picture.reducer, only(name), INFINITE, depth)
    assert ("AV" in picture.arcs) == stays
    assert name != "star" or set(picture.arcs) == {"AB", "BA", "BC", "CB"}


def test_prizes_within_reach():
    picture = Picture("SP2 PQ2", "S", P=3, Q=3)
    fix_in_reach(picture.reducer.graph)
    assert picture.fixed == "PQS"
