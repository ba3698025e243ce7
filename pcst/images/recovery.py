"""Recover a sparse, connected signal from few linear measurements.

CoSaMP (Needell and Tropp) goes in rounds. It correlates the residual with each column of the
matrix, adds the most promising entries to its support, fits the measurements on those by least
squares, and cuts the fit back to the sparsity. Both choices keep the largest entries. Hegde, Indyk
and Schmidt make them by a prize-collecting Steiner forest instead, with the squared entries as
prizes. There are far fewer connected supports than arbitrary ones, so fewer measurements tell them
apart. Our search for a size stands in for their projections, so their guarantee is not claimed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, aslinearoperator, cg

from pcst.model.arrays import Floats, Indices
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers import running
from pcst.solvers.transformations.size_search import search_cost

# From prizes, a size and the factor by which it may be exceeded, to the entries to keep.
Projection = Callable[[Floats, int, float], Indices]

EXACT = 1e-6  # a residual this small, as a share of the measurements, ends the rounds
_MOST_ROUNDS, _PATIENCE = 50, 6  # more of either rescues borderline cases, and slows hopeless ones
_FITTED_SHARE = 0.6  # unknowns for each measurement; nearer to 1, least squares amplifies errors
_ROUGH_STEPS, _FINE_STEPS = 8, 200  # of conjugate gradients; the next round mends a rough fit
_GROWN, _CUT = 1.25, 1.12  # a support may be this much too large; less takes more solves to hit
_HOPS = 2  # a forest keeps this near to the prizes; more crosses longer gaps, and takes longer


class Round(NamedTuple):
    entries: Indices
    values: Floats
    residual: float


@dataclass(frozen=True, eq=False, repr=False)
class Recovery:
    """`values` is the signal. `residual` is the share of the measurements' norm that it leaves
    unexplained: near 0 if the recovery worked, or near the share of noise if there was any."""

    values: Floats
    residual: float
    rounds: tuple[Round, ...]

    def __repr__(self) -> str:
        return f"Recovery({np.count_nonzero(self.values)} entries, residual={self.residual:.2g})"


def largest(prizes: Floats, size: int, _slack: float = 1.0) -> Indices:
    """The projection of plain CoSaMP."""
    return np.argpartition(-prizes, min(size, len(prizes)) - 1)[:size].astype(np.int32)


class ForestProjection:
    """A forest of at least the wanted size, and little more, that holds most of the prizes."""

    def __init__(self, edges: Indices, pieces: int) -> None:
        self._edges, self._pieces = edges, pieces
        # The last good cost, over the prize at the size's rank. It changes slowly.
        self._factor = 1.0

    def __call__(self, prizes: Floats, size: int, slack: float) -> Indices:
        is_near = prizes > 0
        for _ in range(0 if is_near.all() else _HOPS):
            is_near[self._edges[is_near[self._edges[:, 0]] | is_near[self._edges[:, 1]]]] = True
        near = np.flatnonzero(is_near).astype(np.int32)
        if not len(near):
            return near
        inside = is_near[self._edges[:, 0]] & is_near[self._edges[:, 1]]
        edges = (np.cumsum(is_near, dtype=np.int32) - 1)[self._edges[inside]]
        return near[self._forest(edges, prizes[near] / prizes.max(), size, slack)]

    def _forest(self, edges: Indices, prizes: Floats, size: int, slack: float) -> Indices:
        at_rank = max(1e-12, prizes[largest(prizes, size)].min())
        aim, trials = size * math.sqrt(slack), []

        def size_at(cost: float, _: float) -> float | None:
            instance = Instance(edges, np.full(len(edges), cost), prizes)
            nodes = running.run(instance, "gw", trees=min(self._pieces, len(prizes))).node_indices
            trials.append((cost, nodes))
            holds_all = prizes[nodes].sum() >= (1 - 1e-9) * prizes.sum()
            is_good = len(nodes) <= slack * size and (len(nodes) >= size or holds_all)
            return None if is_good else max(1, len(nodes))

        search_cost(size_at, aim, self._factor * at_rank, 1.0)
        fitting = [trial for trial in trials if len(trial[1]) <= slack * size]
        cost, nodes = max(fitting or trials[-1:], key=lambda trial: prizes[trial[1]].sum())
        self._factor = min(10.0, max(0.01, cost / at_rank))
        return nodes


def cosamp(
    matrix: Any,
    measurements: np.ndarray,
    sparsity: int,
    projection: Callable[[], Projection],
    monitor: Monitor,
) -> Recovery:
    """`projection` makes one for growing the support, and one for cutting it back."""
    whole, grow, cut = aslinearoperator(matrix), projection(), projection()
    norm, size = float(np.linalg.norm(measurements)), whole.shape[1]
    equations = len(measurements) * (2 if np.iscomplexobj(measurements) else 1)
    added = min(2 * sparsity, max(sparsity // 2 + 1, int(_FITTED_SHARE * equations) - sparsity))
    signal, entries, residual = np.zeros(size), np.empty(0, np.int32), measurements
    best, stale, rounds = Round(entries, signal[entries], 1.0 if norm else 0.0), 0, list[Round]()
    while best.residual > EXACT and stale < _PATIENCE and len(rounds) < _MOST_ROUNDS:
        if rounds and monitor.should_stop:
            break
        promise = whole.rmatvec(residual).real ** 2
        promise[entries] = promise.max()  # so the new entries branch off from the support
        # After a round without progress, another size leads away from the fixed point.
        wanted = min(size, len(entries) + math.ceil(added / (1 + stale % 3)))
        merged = np.union1d(entries, grow(promise, wanted, _GROWN))
        if not len(merged):  # no column has anything in common with the measurements
            break
        columns, fit = _columns(matrix, merged), np.zeros(size)
        fit[merged] = _fitted(columns, measurements, signal[merged], _ROUGH_STEPS)
        entries = np.intersect1d(cut(fit**2, sparsity, _CUT), merged)
        signal = np.zeros(size)
        signal[entries] = fit[entries]
        residual = measurements - columns @ signal[merged]
        if (
            np.linalg.norm(residual) < 0.1 * norm
        ):  # the support may be right, and only the fit rough
            kept = _columns(columns, np.searchsorted(merged, entries))
            signal[entries] = _fitted(kept, measurements, signal[entries], _FINE_STEPS)
            residual = measurements - kept @ signal[entries]
        rounds.append(Round(entries, signal[entries], float(np.linalg.norm(residual)) / norm))
        stale = 0 if rounds[-1].residual < 0.98 * best.residual else stale + 1
        best = min(best, rounds[-1], key=lambda each: each.residual)
        monitor.report(f"round {len(rounds)} leaves {best.residual:.2%} unexplained")
    signal = np.zeros(size)
    is_set = abs(best.values) > 1e-7 * abs(best.values).max(initial=0)
    signal[best.entries] = best.values * is_set
    return Recovery(signal, best.residual, tuple(rounds))


def _columns(matrix: Any, chosen: np.ndarray) -> Any:
    if isinstance(matrix, np.ndarray):
        return matrix.take(chosen, axis=1)
    if not isinstance(matrix, LinearOperator):
        return matrix[:, chosen]

    def apply(values: Floats) -> Any:
        signal = np.zeros(matrix.shape[1])
        signal[chosen] = values
        return matrix.matvec(signal)

    shape = matrix.shape[0], len(chosen)
    return LinearOperator(shape, apply, lambda y: matrix.rmatvec(y)[chosen], dtype=matrix.dtype)


def _fitted(columns: Any, measurements: np.ndarray, start: Floats, steps: int) -> Floats:
    """Least squares for real unknowns, by conjugate gradients on the normal equations."""
    given = aslinearoperator(columns)
    normal = LinearOperator(
        (len(start), len(start)), lambda x: given.rmatvec(given.matvec(x)).real, dtype=float
    )
    fit: Floats = cg(normal, given.rmatvec(measurements).real, start, rtol=1e-10, maxiter=steps)[0]
    return fit
