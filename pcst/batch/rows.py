"""The figures of one run, and what follows from several: gaps, summaries, profiles."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean, geometric_mean
from typing import Any, Literal

from pcst.model.solution import Solution
from pcst.model.words import percent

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
    # Newer columns come last, so that programs find the older ones in their places.
    ratio: float | None = None  # the objective over `best_bound`
    peak_mb: float | None = None
    precision: float | None = None  # these three against the mask beside an image
    recall: float | None = None
    f1: float | None = None
    groups: int | None = None
    lambda_: float | None = None
    subgraph: int | None = None
    smallest_group: int | None = None
    budget: float | None = None
    wanted_nodes: int | None = None
    code: str = ""  # a digest of a user's own algorithm
    stats: Mapping[str, Any] = field(default_factory=dict)

    @property
    def key(self) -> tuple[str, str, float | None]:
        """Equal for runs that need not be made twice."""
        return self.question, self.algorithm, self.time_limit

    @property
    def excess(self) -> float | None:
        """How far the objective lies from the best bound, as a share of that bound."""
        return None if self.ratio is None else abs(self.ratio - 1)

    def changed(self, **values: Any) -> "Row":
        """`dataclasses.replace`, which on so many fields would take longer than a small run."""
        assert values.keys() <= vars(self).keys()
        row = object.__new__(Row)
        vars(row).update(vars(self), **values)
        return row

    def with_solution(self, solution: Solution, **more: Any) -> "Row":
        parts = solution.parts
        return self.changed(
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
            stats=solution.stats,
            **more,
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
    gap, gap_to = gap_between(row.objective, best), "optimum" if attained else "bound"
    return row.changed(gap=gap, best_bound=best, gap_to=gap_to, ratio=ratio_to(row.objective, best))


def ratio_to(objective: float, bound: float) -> float | None:
    """None where a bound of 0 or less leaves a ratio without meaning."""
    if not gap_between(objective, bound):
        return 1.0
    return objective / bound if bound > 0 else None


def ratio_in_words(ratio: float, is_optimum: bool) -> str:
    """Measured against a mere bound, an answer may be better than its ratio says.

    >>> [ratio_in_words(ratio, True) for ratio in (8.04, 1.029, 1, 0.75)]
    ['8.0 × the optimum', '2.9% above', 'optimal', '25% below']
    >>> ratio_in_words(1.5, False)
    'at most 50% above'
    """
    if ratio == 1:
        return "optimal"
    share = float(f"{abs(ratio - 1):.2g}")
    text = f"{percent(share)} {'above' if ratio > 1 else 'below'}"
    text = f"{ratio:,.1f} × the optimum" if ratio >= 2 else text
    return text if is_optimum else f"at most {text.removeprefix('<')}"


def gap_between(objective: float, bound: float) -> float:
    """Their distance, as a share of the larger in size."""
    share = abs(objective - bound) / (max(abs(objective), abs(bound)) or 1)
    return share if share > _ROUNDING else 0.0


@dataclass(frozen=True)
class Summary:
    """One algorithm on one set; for group queries, at one value of each thing that varies."""

    set: str
    algorithm: str
    instances: int
    answered: int
    proven: int
    mean_gap: float | None
    worst_gap: float | None
    gap_to: str  # "optimum" only where all the gaps are to one
    seconds: float | None  # the geometric mean
    mean_ratio: float | None
    worst_ratio: float | None
    mean_objective: float | None
    mean_seconds: float | None
    mean_peak_mb: float | None
    mean_f1: float | None
    groups: int | None
    lambda_: float | None
    subgraph: int | None


def mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def summarise(rows: Iterable[Row]) -> list[Summary]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.set, row.groups, row.lambda_, row.subgraph, row.algorithm].append(row)
    return list(map(_summary, groups.values()))


def _summary(rows: Sequence[Row]) -> Summary:
    first, gaps = rows[0], [row.gap for row in rows if row.gap is not None]
    times = [max(row.seconds, _CLOCK_TICK) for row in rows if row.seconds is not None]
    # A mean that left out the rows without a ratio would flatter the algorithm.
    ratios = [row.ratio for row in rows if row.ratio is not None]
    ratios = ratios if len(ratios) == len(gaps) else []
    return Summary(
        set=first.set,
        algorithm=first.algorithm,
        instances=len(rows),
        answered=sum(row.objective is not None for row in rows),
        proven=sum(row.status == "optimal" for row in rows),
        mean_gap=mean(gaps),
        worst_gap=max(gaps, default=None),
        gap_to=min((row.gap_to for row in rows if row.gap_to), default=""),
        seconds=geometric_mean(times) if times else None,
        mean_ratio=mean(ratios) if len({r < 1 for r in ratios if r != 1}) < 2 else None,
        worst_ratio=max(ratios, key=lambda ratio: abs(ratio - 1), default=None),
        mean_objective=mean(row.objective for row in rows),
        mean_seconds=mean(times),
        mean_peak_mb=mean(row.peak_mb for row in rows),
        mean_f1=mean(row.f1 for row in rows),
        groups=first.groups,
        lambda_=first.lambda_,
        subgraph=first.subgraph,
    )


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
    if measure == "objective" and row.budget is not None:
        return row.lost_prizes or 0.0
    if measure == "objective":
        return -row.objective if row.problem == "mwcs" else row.objective
    return max(row.seconds, _CLOCK_TICK) if row.status in ("optimal", "feasible") else math.inf
