"""The figures of one run, and what follows from several: gaps, summaries, profiles."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, geometric_mean
from typing import Literal

from pcst.model.solution import Solution

FAILED = "error"
_ROUNDING = 1e-9
_CLOCK_TICK = 1e-6


@dataclass(frozen=True, kw_only=True)
class Row:
    """The fields are the columns of the CSV file, in order."""

    set: str = ""
    instance: str
    algorithm: str  # with its options
    status: str = FAILED
    objective: float | None = None
    bound: float | None = None  # the run's own
    gap: float | None = None  # to `best_bound`, as a share of the larger in size
    best_bound: float | None = None  # of all runs on the instance
    gap_to: str = ""  # "optimum" where a run attains `best_bound`, else "bound"
    seconds: float | None = None
    edge_cost: float | None = None
    lost_prizes: float | None = None
    node_cost: float | None = None
    tree_nodes: int | None = None
    tree_edges: int | None = None
    problem: str = ""
    graph_nodes: int | None = None
    graph_edges: int | None = None
    events_per_edge: float | None = None
    pixels: int | None = None
    pixel_edge_cost: float | None = None
    guarantee: str = ""
    time_limit: float | None = None
    message: str = ""  # why it failed, or the reader's notes
    question: str = ""  # a digest that runs on the very same instance share
    version: int = 1

    @property
    def key(self) -> tuple[str, str, float | None]:
        """Equal for runs that need not be made twice."""
        return self.question, self.algorithm, self.time_limit

    def with_solution(self, solution: Solution) -> "Row":
        parts = solution.parts
        return replace(
            self,
            status=solution.status,
            objective=solution.objective,
            bound=solution.bound,
            seconds=solution.seconds,
            edge_cost=parts.get("edge_cost"),
            lost_prizes=parts.get("lost_prizes"),
            node_cost=parts.get("node_cost"),
            tree_nodes=len(solution.node_indices),
            tree_edges=len(solution.edge_indices),
            events_per_edge=solution.stats.get("events_per_edge"),
        )


def by_question(rows: Iterable[Row]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.question].append(row)
    return groups


def with_gaps(rows: Sequence[Row]) -> list[Row]:
    """Measure each answer against the best bound that any run proved for its instance."""
    groups = by_question(rows)
    return [with_gap(row, groups[row.question]) for row in rows]


def with_gap(row: Row, peers: Sequence[Row]) -> Row:
    bounds = [peer.bound for peer in peers if peer.bound is not None]
    if not bounds or row.objective is None:
        return row
    best = min(bounds) if row.problem == "mwcs" else max(bounds)
    attained = any(
        peer.objective is not None and not gap_between(peer.objective, best) for peer in peers
    )
    gap_to = "optimum" if attained else "bound"
    return replace(row, gap=gap_between(row.objective, best), best_bound=best, gap_to=gap_to)


def gap_between(objective: float, bound: float) -> float:
    """The one gap that is shown anywhere: their distance, as a share of the larger in size."""
    share = abs(objective - bound) / (max(abs(objective), abs(bound)) or 1)
    return share if share > _ROUNDING else 0.0


@dataclass(frozen=True)
class Summary:
    """One algorithm on one set."""

    set: str
    algorithm: str
    instances: int
    answered: int
    proven: int
    mean_gap: float | None
    worst_gap: float | None
    gap_to: str  # "optimum" only where all the gaps are to one
    seconds: float | None  # the geometric mean


def summarise(rows: Iterable[Row]) -> list[Summary]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.set, row.algorithm].append(row)
    summaries = []
    for (name, algorithm), group in groups.items():
        gaps = [row.gap for row in group if row.gap is not None]
        times = [max(row.seconds, _CLOCK_TICK) for row in group if row.seconds is not None]
        summaries.append(
            Summary(
                name,
                algorithm,
                len(group),
                sum(row.objective is not None for row in group),
                sum(row.status == "optimal" for row in group),
                fmean(gaps) if gaps else None,
                max(gaps, default=None),
                min((row.gap_to for row in group if row.gap_to), default=""),
                geometric_mean(times) if times else None,
            )
        )
    return summaries


def profile(
    rows: Sequence[Row], measure: Literal["seconds", "objective"]
) -> dict[str, list[float]]:
    """Dolan and Moré's ratios: for each algorithm and instance, its figure over the best one's.

    A run without an answer has an infinite ratio, and so has the time of one that was cut short.
    """
    ratios: dict[str, list[float]] = {row.algorithm: [] for row in rows}
    for group in by_question(rows).values():
        costs = [_cost(row, measure) for row in group]
        best = min(costs)
        for row, cost in zip(group, costs, strict=True):
            if cost == math.inf:
                ratio = math.inf
            elif not gap_between(cost, best):
                ratio = 1.0
            else:
                ratio = max(cost / best, best / cost) if cost * best > 0 else math.inf
            ratios[row.algorithm].append(ratio)
    return {name: sorted(values) for name, values in ratios.items()}


def _cost(row: Row, measure: str) -> float:
    if row.objective is None or row.seconds is None:
        return math.inf
    if measure == "objective":
        return -row.objective if row.problem == "mwcs" else row.objective
    return max(row.seconds, _CLOCK_TICK) if row.status in ("optimal", "feasible") else math.inf
