"""What may be said of an answer, in the terms of the question that it answers.

Without a size or a budget, the question is the objective. A budget asks for the most prize and then
the least cost. A size asks for the objective with the prizes multiplied, by a factor that each
algorithm finds for itself. In those two cases the plain objective ranks nothing, and has no bound.
"""

import statistics
from collections.abc import Callable, Mapping, Sequence

from pcst.model.controls import NO_CONTROLS, Controls
from pcst.model.instance import Instance
from pcst.model.solution import Graph, Solution
from pcst.model.words import counted, number, precise


def answer_noun(graph: Graph) -> str:
    """What sentences and legends call an answer."""
    return "forest" if graph.problem == "steiner-forest" else "tree"


def controls_of(solution: Solution) -> Controls:
    return solution.instance.controls if isinstance(solution.instance, Instance) else NO_CONTROLS


def prize_and_cost(solution: Solution) -> tuple[float, float]:
    assert isinstance(solution.instance, Instance)
    return solution.instance.prize_and_cost(solution.node_indices, solution.edge_indices)


def multiplier_of(solution: Solution) -> float:
    """What the prizes were multiplied by, to give the size that was asked for. Otherwise 1."""
    is_sized = controls_of(solution).nodes is not None
    return float(solution.stats.get("prize_multiplier", 1.0)) if is_sized else 1.0


def objective_at(solution: Solution, multiplier: float) -> float:
    """The objective if the prizes are multiplied."""
    if not isinstance(solution.instance, Instance):
        return solution.objective
    scaled = solution.instance.with_scaled_prizes(multiplier)
    return sum(scaled.objective_parts(solution.node_indices, solution.edge_indices).values())


def common_multiplier(solutions: Sequence[Solution]) -> float:
    """Where answers of one size are compared: at a multiplier with a proof, else at their mean."""
    proven = [each for each in solutions if each.stats.get("scaled_optimal")]
    return statistics.geometric_mean(map(multiplier_of, proven[:1] or solutions))


def ranks(solutions: Sequence[Solution]) -> list[tuple[float, ...]]:
    """A key for each of several answers to one question. The least marks the best."""
    if controls_of(solutions[0]).budget is not None:
        return [(-prize, cost) for prize, cost in map(prize_and_cost, solutions)]
    multiplier = common_multiplier(solutions)
    sign = -1 if solutions[0].instance.problem == "mwcs" else 1
    return [(sign * objective_at(each, multiplier),) for each in solutions]


def as_sum(
    parts: Mapping[str, float], write: Callable[[float], str] = precise, unit: str = ""
) -> str:
    """The terms of an objective. `unit` is that of the edge costs.

    >>> as_sum({"weight": -5.0, "edge_score": 9.0, "tree_cost": -1.0})
    'weight -5 + edge score 9 - tree cost 1'
    """
    paid = {"hub_cost": "hub cost", "tree_cost": "tree cost", "edge_score": "edge cost"}
    terms = (
        f"- {paid[key]} {write(-x)}"
        if x < 0 and key in paid
        else f"+ {key.replace('_', ' ')} {write(x)}" + f" {unit}".rstrip() * (key == "edge_cost")
        for key, x in parts.items()
    )
    return " ".join(terms).removeprefix("+ ")


def cost_unit(solution: Solution, unit: str) -> str:
    """What follows an answer's whole cost: the edges' unit, unless penalties are part of it."""
    return f" {unit}" if unit and not controls_of(solution).adds_terms else ""


def purchase(solution: Solution, write: Callable[[float], str] = precise, unit: str = "") -> str:
    """`prize 12 for a cost of 9`, with the budget if there is one."""
    (prize, cost), budget = prize_and_cost(solution), controls_of(solution).budget
    if solution.instance.problem == "mwcs":
        return (
            f"positive scores of {write(prize)} against costs and negative scores of {write(cost)}"
        )
    unit = cost_unit(solution, unit)
    limit = "" if budget is None else f" within the budget of {precise(budget)}{unit}"
    return f"prize {write(prize)} for a cost of {write(cost)}{unit}{limit}"


def what_is_proven(solution: Solution) -> str:
    """Under a size or a budget, one clause without a full stop. Otherwise it is empty."""
    controls, stats = controls_of(solution), solution.stats
    if controls.budget is not None and "prize_bound" in stats:
        if solution.status == "optimal":
            return "no answer within the budget collects more, or as much for less"
        if stats["prize_proven"]:
            return "no answer within the budget collects more, but one may collect as much for less"
        return f"no answer within the budget collects more than {precise(stats['prize_bound'])}"
    if controls.nodes is not None and "prize_multiplier" in stats:
        factor = number(stats["prize_multiplier"])
        scaled = f"to reach the size, the search multiplied the prizes by {factor}"
        if stats["scaled_optimal"]:
            return f"{scaled}, and for those no answer is better"
        return scaled + " and then fitted the answer" * stats["fitted"]
    return ""


def result_sentence(solution: Solution) -> str:
    if controls_of(solution).sets_size:
        proven = what_is_proven(solution)
        ending = f" {proven[0].upper()}{proven[1:]}." if proven else ""
        return f"{_shape(solution)}: {purchase(solution)}.{ending}"
    text = f"{_shape(solution)}: objective {precise(solution.objective)}"
    if len(solution.parts) > 1:
        text += f" = {as_sum(solution.parts)}"
    if solution.status == "optimal":
        return text + ". The bound proves it optimal."
    if solution.bound is None:
        return text + "."
    return f"{text}. Nothing can beat {precise(solution.bound)}."


def why_empty(solution: Solution) -> str:
    """Only a proof shows that no tree pays, and under a budget a tree need not pay."""
    is_proven = solution.status == "optimal" and not controls_of(solution).sets_size
    return "no tree is worth its price" if is_proven else "no tree was chosen"


def _shape(solution: Solution) -> str:
    nodes, pieces = len(solution.node_indices), solution.tree_count
    if nodes == 0:
        return why_empty(solution).capitalize()
    if solution.instance.problem == "steiner-forest":
        return f"A forest of {counted(pieces, 'tree')} and {counted(nodes, 'node')}"
    cycles = len(solution.edge_indices) - nodes + pieces
    noun = "connected subgraph" if cycles else "tree"
    size = counted(nodes, "node")
    text = f"A {noun} of {size}" if pieces == 1 else f"{counted(pieces, noun)} with {size} in all"
    return f"{text}, with {counted(cycles, 'cycle')}" if cycles else text
