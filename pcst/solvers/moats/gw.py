"""`gw`: the primal-dual algorithm of Goemans and Williamson, grown fast and then pruned.

Each active cluster of nodes widens a moat, which is its variable in the dual linear program. An
edge joins two clusters once the moats across it have paid its cost, and a cluster dies once the
moats inside it have used up its prizes. No edge is ever overpaid and no set overspends, so the
moats stay a feasible dual solution. They give the lower bound, and after pruning they pay for at
least half of the objective. `fast/` grows the moats, and `finish` prunes and bounds.

With pairs, a cluster is active while it separates one, and `forest/` finishes the run.
"""

from dataclasses import replace

import numpy as np

from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.moats.fast.events import grow
from pcst.solvers.moats.finish import finish
from pcst.solvers.moats.forest.finish import finish_forest
from pcst.solvers.moats.pruning import prune_dead_clusters
from pcst.solvers.moats.scaled import as_scaled

_MOST_EDGES_WITH_SPLIT_POINTS = 20_000  # beyond that nobody could see them


def solve(
    instance: Instance,
    monitor: Monitor,
    *,
    trace: bool = False,
    pruning: str = "strong",
    trees: int = 1,
) -> Outcome:
    """Grow moats until `trees` clusters are left, and prune their trees."""
    scaled = as_scaled(instance, trees)
    with_splits = trace and instance.edge_count <= _MOST_EDGES_WITH_SPLIT_POINTS
    # Half-grown moats join no terminals, so with terminals there is no answer to stop with.
    stop = Monitor().flag if len(instance.terminals) or instance.pairs else monitor.flag
    growth = grow(scaled, stop, 4 * instance.edge_count if with_splits else 0)
    if instance.pairs:
        outcome = finish_forest(instance, scaled, growth, pruning, trace)
    else:
        outcome = finish(instance, scaled, growth, pruning, prune_dead_clusters, trace)
    events = {
        "edge_events": growth.edge_events,
        "events_per_edge": growth.edge_events / max(1, instance.edge_count),
    }
    return replace(outcome, stats={**outcome.stats, **events})


def warm_up() -> None:
    instance = Instance(np.array([(0, 1)]), np.ones(1), np.ones(2))
    for pruning in ("gw", "strong"):
        solve(instance, Monitor(), pruning=pruning, trace=True)
    solve(replace(instance, prizes=np.zeros(2), pairs=((0, 1),)), Monitor())
