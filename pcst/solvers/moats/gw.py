"""`gw`: fast Goemans-Williamson growth, then pruning."""

from dataclasses import replace

import numpy as np

from pcst.model.instance import Instance
from pcst.model.runs.control import Control
from pcst.model.solution import Outcome
from pcst.solvers.moats.fast.events import grow
from pcst.solvers.moats.finish import finish
from pcst.solvers.moats.pruning import prune_dead_clusters
from pcst.solvers.moats.task import as_task

_MOST_EDGES_WITH_SPLIT_POINTS = 20_000  # beyond that nobody could see them


def solve(
    instance: Instance,
    control: Control,
    *,
    trace: bool = False,
    pruning: str = "strong",
    trees: int = 1,
) -> Outcome:
    """Grow moats until `trees` clusters are left, and prune their trees."""
    task = as_task(instance, trees)
    with_splits = trace and instance.edge_count <= _MOST_EDGES_WITH_SPLIT_POINTS
    # Half-grown moats join no terminals, so with terminals there is no answer to stop with.
    stop = Control().flag if len(instance.terminals) else control.flag
    growth = grow(task, stop, 4 * instance.edge_count if with_splits else 0)
    outcome = finish(instance, task, growth, pruning, prune_dead_clusters, trace)
    events = {
        "edge_events": growth.edge_events,
        "events_per_edge": growth.edge_events / max(1, instance.edge_count),
    }
    return replace(outcome, stats={**outcome.stats, **events})


def warm_up() -> None:
    instance = Instance(np.array([(0, 1)]), np.ones(1), np.ones(2))
    for pruning in ("gw", "strong"):
        solve(instance, Control(), pruning=pruning, trace=True)
