"""Why an event comes when it does, an edge stays or goes, and a constraint holds or fails."""

from collections.abc import Iterable

from pcst.course.exercises.by_hand import (
    Cluster,
    ExerciseGraph,
    GrowthEvent,
    Moment,
    Widths,
    WorkedRun,
    spending,
)


def added(amounts: Iterable[float]) -> str:
    """`2 + 1.5 = 3.5`, or just the number."""
    terms = list(amounts)
    total = f"{sum(terms):g}"
    return f"{' + '.join(f'{term:g}' for term in terms)} = {total}" if len(terms) > 1 else total


def pairs_named(graph: ExerciseGraph) -> str:
    """`A with C, and B with E`."""
    labels = [[graph.sketch.nodes[node].label for node in pair] for pair in graph.sketch.pairs]
    return ", and ".join(map(" with ".join, labels))


def event_name(graph: ExerciseGraph, event: GrowthEvent) -> str:
    if event.edge is None:
        return f"{graph.name(event.cluster)} dies"
    return f"{graph.edge_name(event.edge)} goes tight"


def forecast(now: Moment, event: GrowthEvent) -> str:
    graph, wait = now.graph, event.time - now.time
    if event.edge is None:
        name, prize = graph.name(event.cluster), graph.prize(event.cluster)
        left = f"{name} has {wait:g} of its {prize:g} left"
        return f"{left}, which lasts until t\u00a0=\u00a0{event.time:g}."
    name, (u, v) = graph.edge_name(event.edge), graph.ends[event.edge]
    if v in now.cluster_of(u):
        return f"{name} lies inside one cluster, so no moat pays for it."
    if not event.speed:
        return f"Neither end of {name} is growing."
    return (
        f"{name} has {wait * event.speed:g} of its {graph.costs[event.edge]:g} unpaid, and "
        f"{'both ends pay' if event.speed == 2 else 'one end pays'}: "
        f"tight at t\u00a0=\u00a0{event.time:g}."
    )


def outcome(now: Moment, event: GrowthEvent) -> str:
    """What an event changes; nothing needs saying of a death."""
    if event.edge is None:
        return ""
    graph, then = now.graph, now.after(event)
    made = then.cluster_of(graph.ends[event.edge][0])
    if graph.sketch.pairs:
        state = "a pair, so it grows" if graph.separates(made) else "no pair, so it is inactive"
        return f"{graph.name(made)} separates {state}."
    if graph.root in made:
        return f"{graph.name(made)} holds the root, and does not grow."
    surplus = graph.prize(made) - sum(spending(made, then.widths))
    revived = now.revived_by(event)
    revival = f"{graph.name(revived)} is revived. " if revived else ""
    return f"{revival}{graph.name(made)} has {surplus:g} left."


def ending(now: Moment) -> str:
    """Whether growth goes on."""
    names = ", ".join(map(now.graph.name, now.active))
    if not now.is_last:
        return f"Growth goes on, since {names} {'are' if now.active[1:] else 'is'} still active."
    return (
        f"Only {names} is active, so growth ends."
        if names
        else "No cluster is active, so growth ends."
    )


def fate(run: WorkedRun, edge: int) -> str:
    graph, name = run.graph, run.graph.edge_name(edge)
    if edge not in run.last.taken:
        return f"{name} was never taken."
    if not run.grown.issuperset(graph.ends[edge]):
        return f"{name} lies in a dead cluster that nobody reached."
    for cluster, hung_on in run.pruned:
        if edge == hung_on:
            return f"{graph.name(cluster)} once died and hangs on {name} alone, so both go."
        if cluster.issuperset(graph.ends[edge]):
            return f"{name} goes with {graph.name(cluster)}, which is pruned whole."
    for cluster in run.last.died:
        if graph.leaves(edge, cluster):
            count = len(run.leaving(cluster))
            return (
                f"{name} stays: {graph.name(cluster)} once died, but {count} tree edges leave it."
            )
    return f"{name} stays: no cluster that once died hangs on it."


def edge_check(graph: ExerciseGraph, widths: Widths, edge: int) -> str:
    paid = _against(graph.payments(edge, widths), "cost", graph.costs[edge])
    return f"{graph.edge_name(edge)} is paid {paid}."


def prize_check(graph: ExerciseGraph, widths: Widths, cluster: Cluster) -> str:
    spent = _against(spending(cluster, widths), "prize", graph.prize(cluster))
    return f"{graph.name(cluster)} spends {spent}."


def _against(amounts: list[float], what: str, limit: float) -> str:
    how = "more than" if sum(amounts) > limit else "exactly" if sum(amounts) == limit else "within"
    return f"{added(amounts)}, {how} its {what} of {limit:g}"
