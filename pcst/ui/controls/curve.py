"""Answers from the smallest to the largest, for the chart of prize against cost."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pcst.model.claims import prize_and_cost
from pcst.model.errors import InputError
from pcst.model.instance import LARGEST_NUMBER, Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Solution
from pcst.solvers import running
from pcst.solvers.transformations.controls import with_controls
from pcst.view.charts.controls import Point

_POINTS = 14
_SECONDS_A_POINT = 3.0


def point_of(solution: Solution, setting: float = math.nan) -> Point:
    prize, cost = prize_and_cost(solution)
    return Point(cost, prize, len(solution.node_indices), setting)


def curve_of(
    instance: Instance, algorithm: str, options: Mapping[str, Any], monitor: Monitor
) -> list[Point]:
    """Each point is the answer to a budget, or in MWCS to a size, so that setting it gives the
    very same answer. Of equal answers only the first is kept."""
    name = "nodes" if instance.maximise else "budget"

    def solved(setting: float) -> Point:
        controlled, own = with_controls(instance, **{name: setting}), Monitor()
        found = running.run(
            controlled, algorithm, time_limit=_SECONDS_A_POINT, monitor=own, **options
        )
        return point_of(found, setting)

    largest = solved(instance.node_count if instance.maximise else LARGEST_NUMBER)
    points: dict[tuple[float, float], Point] = {}
    for turn, share in enumerate(np.linspace(0, 1, _POINTS + 1)[1:] ** 1.6):
        if monitor.stopped:
            break
        monitor.report(f"point {turn + 1} of {_POINTS}", share=turn / _POINTS)
        try:
            if instance.maximise:
                point = solved(math.ceil(share * max(1, largest.nodes)))
            else:
                point = solved(_rounded_up(share * largest.cost))
        except InputError:
            continue  # the terminals alone cost more
        points.setdefault((point.cost, point.prize), point)
    return sorted(points.values())


def _rounded_up(amount: float) -> float:
    """To three digits, since it will stand in a field."""
    unit = 10.0 ** (math.floor(math.log10(amount)) - 2) if amount > 0 else 1.0
    return float(f"{math.ceil(amount / unit) * unit:.3g}")
