"""Instances for the tests of the MILP and of local search."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

import pcst
from tests.support import instances


@st.composite
def pinned_mwcs(draw):
    instance = draw(instances("mwcs"))
    nodes = st.integers(0, instance.node_count - 1)
    return replace(instance, terminals=draw(st.lists(nodes, min_size=1, max_size=2)))


MWCS = st.one_of(instances("mwcs"), pinned_mwcs())
ANY = st.one_of(instances("pcst"), instances("steiner"), MWCS)


def loss_of(instance, objective):
    return instance.prizes.clip(0).sum() - objective if instance.maximise else objective


def random_instance(problem, size, seed):
    """Near-equal costs and prizes, on which heuristics fail and LPs are fractional."""
    rng = np.random.default_rng(seed)
    path = np.column_stack([np.arange(size - 1), np.arange(1, size)])
    edges = np.unique(np.sort([*path, *rng.integers(0, size, (2 * size, 2))], axis=1), axis=0)
    edges = edges[edges[:, 0] != edges[:, 1]]
    prized = rng.permutation(size) < size // 3 + 1
    costs = rng.integers(90, 110, len(edges)) * (1.0 + prized[edges].sum(axis=1))
    if problem == "mwcs":
        weights = np.where(prized, 1.0, -1.0) * rng.uniform(1, 3, size)
        return pcst.Instance(edges, 0 * costs, weights, maximise=True)
    if problem == "steiner":
        return pcst.Instance(edges, costs, np.zeros(size), terminals=np.flatnonzero(prized))
    prizes = prized * rng.uniform(100, 900, size)
    return pcst.Instance(edges, costs, prizes, root=0 if problem == "rooted" else None)


PROBLEMS = ["pcst", "rooted", "mwcs", "steiner"]
