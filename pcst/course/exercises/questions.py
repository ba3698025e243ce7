"""The questions on a run with prizes."""

from random import Random

from pcst.course.exercises import reasons
from pcst.course.exercises.by_hand import Moment, WorkedRun, spending
from pcst.course.exercises.exercise import (
    Amount,
    Choice,
    ExerciseQuestion,
    Illustration,
    Part,
    SheetTable,
)
from pcst.course.exercises.figure import Emphasis, figure, moment_figure
from pcst.course.exercises.reasons import added, event_name, forecast
from pcst.course.small_trees import all_trees

_ENDS = "Growth ends"
_OTHER_SETS = "Any other set can overspend only if one of these inside it does."


def _event_part(now: Moment, prompt: str, may_end: bool) -> Part:
    graph = now.graph
    if now.is_last:
        # It has a field for the time like any other part, whose absence would give it away.
        options = [Choice(event_name(graph, each), False, "") for each in now.candidates]
        options.append(Choice(_ENDS, True, ""))
        return Part(prompt, reasons.ending(now), options, amount=Amount("At t =", now.time, []))
    event = now.next_event
    options = [
        Choice(event_name(graph, each), each == event, "" if each == event else forecast(now, each))
        for each in now.candidates
    ]
    wait = event.time - now.time
    slips = [(wait, "That is how long it takes; add the time that has passed.")]
    if event.speed == 2:
        slips.append((now.time + 2 * wait, "Both ends pay, so the slack shrinks twice as fast."))
    elif event.edge is not None:
        slips.append((now.time + wait / 2, "Only one end is active, and it pays all the slack."))
    return Part(
        prompt,
        f"{forecast(now, event)} Nothing comes sooner. {reasons.outcome(now, event)}".strip(),
        options + [Choice(_ENDS, False, reasons.ending(now))] * may_end,
        amount=Amount("At t =", event.time, slips),
    )


def next_event(run: WorkedRun, level: int, random: Random) -> ExerciseQuestion | None:
    """At the higher levels, the event is the death or the revival, or comes right after it."""
    telling = [
        place
        for place, (now, event) in enumerate(zip(run.moments, run.events, strict=False))
        if (now.revived_by(event) if level == 3 else event.edge is None)
    ]
    moments = [
        now
        for place, now in enumerate(run.moments)
        if place and len(now.active) > 1 and (level == 1 or {place, place - 1} & {*telling})
    ]
    if not moments:
        return None
    now = random.choice(moments)
    graph, event = run.graph, now.next_event
    rows = [
        (
            graph.name(cluster),
            f"{now.widths.get(cluster, 0):g}",
            now.status(cluster) if cluster in now.clusters else "merged",
        )
        for cluster in dict.fromkeys([*now.widths, *now.clusters])
    ]
    answer = f"{event_name(graph, event)} at t = {event.time:g}."
    return ExerciseQuestion(
        f"The clock stands at t = {now.time:g}. What is the next event, and when does it come?",
        moment_figure(now),
        SheetTable(("Cluster", "Moat", "Now"), rows),
        SheetTable(("Next event", "Time"), [("", "")]),
        [_event_part(now, "The next event", may_end=False)],
        answer,
        [forecast(now, each) for each in sorted(now.candidates, key=lambda each: each.time)],
        [Illustration(moment_figure(now), f"t = {now.time:g}"), _after(now, explained=False)],
    )


def _after(now: Moment, explained: bool = True) -> Illustration:
    event = now.next_event
    return Illustration(
        moment_figure(now.after(event), marked=[] if event.edge is None else [event.edge]),
        f"t = {event.time:g}: {event_name(now.graph, event)}",
        f"{forecast(now, event) if explained else ''} {reasons.outcome(now, event)}".strip(),
    )


def _events_table(run: WorkedRun) -> SheetTable:
    return SheetTable(
        ("Time", "Event"), [(f"{e.time:g}", event_name(run.graph, e)) for e in run.events]
    )


def whole_run(run: WorkedRun, _level: int, _random: Random) -> ExerciseQuestion:
    # Rows for any run on this many nodes would be too many, and the exact count is a hint.
    rows = max(len(run.events) + 1, 2 * len(run.graph.nodes) - 2)
    return ExerciseQuestion(
        "Run the growth from start to end. List each event with its time.",
        figure(run.graph),
        None,
        SheetTable(("Event", "Time"), [("", "")] * rows),
        [_event_part(now, f"Event {n}", may_end=True) for n, now in enumerate(run.moments, 1)],
        "; ".join(f"{event} at {time}" for time, event in _events_table(run).rows) + ".",
        [reasons.ending(run.last)],
        [_after(now) for now in run.moments[:-1]],
    )


def pruned_tree(run: WorkedRun, level: int, _random: Random) -> ExerciseQuestion | None:
    if level > 1 and not run.pruned:
        return None
    graph, objective = run.graph, run.edge_cost + run.lost
    options = [Choice(graph.edge_name(e), e in run.tree, reasons.fate(run, e)) for e in graph.edges]
    lost = sorted(set(graph.nodes) - run.kept)
    loss = f"{graph.name(lost)} is left out, with {run.lost:g}" if lost else "No prize is lost"
    sums = (
        f"The edges cost {added(graph.costs[edge] for edge in sorted(run.tree))}. {loss}. "
        f"The objective is {objective:g}."
    )
    tree = ", ".join(option.text for option in options if option.right)
    slips = [(run.edge_cost, "That is the edges alone; add the lost prizes.")]
    gone = [edge for edge in run.last.taken if edge not in run.tree]
    return ExerciseQuestion(
        "Growth had these events. Which edges are left after GW pruning, and what is the objective "
        "of that tree?",
        figure(graph),
        _events_table(run),
        SheetTable(("Edges of the tree", "Objective"), [("", "")]),
        [
            Part("The edges of the tree", f"The tree is {tree}.", options, several=True),
            Part("Its objective", sums, amount=Amount("Objective", objective, slips)),
        ],
        f"{tree}, with the objective {objective:g}.",
        [*(options[edge].reason for edge in reversed(run.last.taken)), sums],
        [
            Illustration(moment_figure(run.last), "When growth ends"),
            Illustration(figure(graph, Emphasis(run.tree, gone, lost=lost)), "After pruning"),
        ],
    )


def bound(run: WorkedRun, _level: int, _random: Random) -> ExerciseQuestion:
    graph, widths, end = run.graph, run.last.widths, run.last.time
    working = []
    for cluster, width in widths.items():
        born = next(now.time for now in run.moments if cluster in now.clusters)
        working.append(f"{graph.name(cluster)} grows from {born:g} to {born + width:g}: {width:g}.")
    sums = f"The moats add up to {added(widths.values())}."
    if graph.root is None:
        sums += f" With no root, the widest nest of {end:g} is subtracted, leaving {run.bound:g}."
        slips = [(run.total, "That is all moats. With no root, subtract the widest nest.")]
    else:
        slips = [(run.total - end, "With a root, nothing is subtracted.")]
    around_nodes = sum(width * len(cluster) for cluster, width in widths.items())
    slips.append((around_nodes, "A moat counts once, however many nodes it surrounds."))
    best = all_trees(graph.sketch.instance())[0]
    lost = set(graph.nodes) - set(best.nodes)
    return ExerciseQuestion(
        "Growth had these events. What lower bound on the optimum do its moats prove?",
        figure(graph),
        _events_table(run),
        SheetTable(("Moats and their widths", "Bound"), [("", "")] * 2),
        [Part("The lower bound", sums, amount=Amount("Bound", run.bound, slips))],
        f"{run.bound:g}.",
        [*working, sums],
        [
            Illustration(moment_figure(run.last), "When growth ends"),
            Illustration(
                figure(graph, Emphasis(best.edges, lost=lost)),
                "A best tree, for comparison",
                f"The optimum is {best.objective:g}.",
            ),
        ],
    )


def feasible(run: WorkedRun, level: int, random: Random) -> ExerciseQuestion | None:
    """The run's own moats, nudged until none or just one constraint fails."""
    graph, wanted = run.graph, random.choice(["neither", "edge", "prize" if level > 1 else "edge"])
    for _ in range(100):
        widths = {
            c: w + random.choice([-1, -0.5, 0, 0, 0.5, 1]) for c, w in run.last.widths.items()
        }
        overpaid = [e for e in graph.edges if sum(graph.payments(e, widths)) > graph.costs[e]]
        overspent = [c for c in widths if sum(spending(c, widths)) > graph.prize(c)]
        faults = [("edge", graph.payments(edge, widths)) for edge in overpaid]
        faults += [("prize", spending(cluster, widths)) for cluster in overspent]
        fault, terms = faults[0] if faults else ("neither", list(widths.values()))
        fits = fault == wanted and len(faults) <= 1 and (fault != "edge" or len(terms) >= level)
        if fits and min(widths.values()) > 0 and widths != run.last.widths:
            break
    else:
        return None
    options = [
        Choice(
            f"{graph.edge_name(e)} is overpaid", e in overpaid, reasons.edge_check(graph, widths, e)
        )
        for e in graph.edges
    ] + [
        Choice(f"{graph.name(c)} overspends", c in overspent, reasons.prize_check(graph, widths, c))
        for c in widths
    ]
    failed = "".join(option.reason for option in options if option.right)
    answer = f"No. {failed}" if failed else "Yes. No edge is overpaid, and no set overspends."
    choices = [each._replace(reason="") if each.right else each for each in options]
    return ExerciseQuestion(
        "Someone proposes these moats. Are they feasible? If not, name a constraint that fails.",
        figure(graph),
        SheetTable(("Set", "Moat"), [(graph.name(c), f"{width:g}") for c, width in widths.items()]),
        SheetTable(("The constraint that fails", "Feasible?"), [("", "")]),
        [Part("Your verdict", answer, [Choice("They are feasible", not failed, ""), *choices])],
        answer,
        [*(option.reason for option in options), _OTHER_SETS],
        [Illustration(figure(graph, Emphasis(marked=overpaid), widths), "The proposed moats")],
    )
