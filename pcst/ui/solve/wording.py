"""An answer in the user's own terms. The texts are Markdown."""

import numpy as np

from pcst.model.arrays import Flags
from pcst.model.claims import controls_of, why_empty
from pcst.model.instance import Instance
from pcst.model.solution import Solution
from pcst.model.spanning import edges_among
from pcst.model.words import counted, number, percent, precise
from pcst.ui.controls.ranges import typical_amount
from pcst.ui.sources.terms import Terms
from pcst.ui.widgets.text import plain
from pcst.view.scenes.answer_look import wanted_nodes

_LEAST_HUB = 10  # edges


def headline(solution: Solution, terms: Terms) -> str:
    """`48 genes, 45 of them significant`, or `5 of 8 houses for 5.79 km of 6`."""
    instance, nodes = solution.instance, solution.node_indices
    assert isinstance(instance, Instance)
    trees = solution.tree_count
    if not trees:
        return why_empty(solution).capitalize()
    if len(nodes) == 1:
        return f"One {terms.node} alone: {plain(solution.nodes[0])}"
    size, parts = counted(len(nodes), terms.node), f" in {trees:,} trees" * (trees > 1)
    cost = _cost(solution, instance, terms)
    if instance.pairs:
        forest = f"a forest of {counted(trees, 'tree')}"
        return f"{counted(len(instance.pairs), 'pair')} connected by {forest}{cost}"
    are, kind = wanted(instance, terms)
    if terms.significant is not None or instance.maximise:
        text = f"{size}{parts}, {_of_them(are[nodes], kind)}"
        return text + cost * (instance.controls.budget is not None)
    if terms.site or instance.problem == "steiner":
        are[instance.terminals] = True
        total, reached = int(are.sum()), int(are[nodes].sum())
        share = "All " * (total > 1) if reached == total else f"{reached:,} of "
        noun = counted(total, terms.site or "terminal")
        which = f" {kind}" * (total < terms.site_count and instance.problem != "steiner")
        return f"{share}{noun}{which}{parts}{',' * bool(which)}{cost}"
    return f"{size}{parts}, {_of_them(are[nodes], kind)},{cost}"


def wanted(instance: Instance, terms: Terms) -> tuple[Flags, str]:
    """As `wanted_nodes`, unless p-values tell which nodes are significant."""
    if terms.significant is not None and not instance.pairs:
        return terms.significant, "significant"
    return wanted_nodes(instance)


def _of_them(are: Flags, what: str) -> str:
    return f"{'all' if are.all() else f'{are.sum():,}' if are.any() else 'none'} of them {what}"


def _cost(solution: Solution, instance: Instance, terms: Terms) -> str:
    """A budget covers the penalties too, which have no unit."""
    paid = {name: x for name, x in solution.parts.items() if not name.startswith("lost")}
    own, budget = paid.get("edge_cost", 0.0) + paid.get("node_cost", 0.0), instance.controls.budget
    amount = f"{own:.3g}" if 0.1 <= own < 100 else number(own)
    text = f" for {amount} {terms.unit}" if terms.unit else f" for a cost of {amount}"
    if budget is None:
        return text
    if instance.controls.adds_terms:
        return f"{text} ({number(sum(paid.values()))} of {number(budget)} with the penalties)"
    return f"{text} of {number(budget)}"


def detail(solution: Solution, terms: Terms) -> str:
    """What the headline's words mean, or how much of the prize the answer has."""
    instance = solution.instance
    assert isinstance(instance, Instance)
    if instance.pairs:
        return counted(len(solution.node_indices), terms.node)
    if terms.significant is not None:
        total, size = np.count_nonzero(terms.significant), counted(instance.node_count, terms.node)
        column = plain(terms.prize or "p")
        return f"{total:,} of the network's {size} have {column} below {terms.threshold:g}"
    prizes = instance.prizes.clip(0)
    if instance.maximise or not prizes.any():
        return ""
    share = f"prize {number(prizes[solution.node_indices].sum())} of {number(prizes.sum())}"
    return share + f" ({plain(terms.prize)})" * (terms.prize not in ("", "prize"))


def objective(solution: Solution) -> str:
    """What was minimised or maximised, and how much better an answer might be."""
    meaning = "cost plus prizes left out" if solution.parts.get("lost_prizes") else "cost"
    is_maximised = solution.instance.problem == "mwcs"
    text = f"objective {precise(solution.objective)} ({'total score' if is_maximised else meaning})"
    if solution.status == "optimal" or solution.bound is None:
        return text
    side = "above" if is_maximised else "below"
    limit = f"none is {side} {precise(solution.bound)}, a gap of {percent(solution.gap or 0)}"
    return f"{text}; a better answer may exist, but {limit}"


def arbitrary_edges(solution: Solution) -> str:
    """Where edges tie, a reader must not take the tree's shape for a finding."""
    instance = solution.instance
    assert isinstance(instance, Instance)
    among = edges_among(instance.node_count, instance.edges, solution.node_indices)
    has_choice = len(among) > len(solution.edge_indices) and solution.tree_count == 1
    if instance.directed or instance.edge_prizes is not None or not has_choice:
        return ""
    costs = instance.charged_costs[among]
    if costs.min() < costs.max():
        return ""
    return f"the {len(among):,} edges among them cost the same, so this tree is one of several"


def dominant_hub(solution: Solution) -> str:
    """A pointer to the control that breaks a star up, where the answer is one."""
    instance, edges = solution.instance, solution.edge_indices
    degrees = np.bincount(instance.edges[edges].ravel(), minlength=1)
    if solution.instance.problem == "steiner-forest":  # which takes no hub penalty
        return ""
    if controls_of(solution).hub_penalty or degrees.max() < max(_LEAST_HUB, len(edges) / 3):
        return ""
    name = plain(instance.labels[int(degrees.argmax())])
    return f"{name} alone has {degrees.max():,} of the {len(edges):,} edges: try *Avoid hubs*"


def extreme(solution: Solution, terms: Terms) -> str:
    """Why the answer is a lone node or leaves no prize out, if it is so and nobody asked for it."""
    instance, nodes = solution.instance, solution.node_indices
    assert isinstance(instance, Instance)
    prized, controls, is_lone = instance.prizes > 0, instance.controls, len(nodes) <= 1
    if controls.nodes is not None or instance.edge_prizes is not None or not prized.any():
        return ""
    prize = f"a typical prize of {number(typical_amount(instance.prizes))}"
    cost = f"{number(typical_amount(instance.charged_costs))} {terms.unit}".strip()
    cost = f"{cost} for a typical edge" + ", with the hub penalty" * bool(
        instance.controls.hub_penalty
    )
    if instance.maximise and not instance.charged_costs.any():
        prize = f"a typical score of +{number(typical_amount(instance.prizes))}"
        cost = f"−{number(typical_amount(-instance.prizes))} for a {terms.node} on the way"
    if controls.budget is not None:
        return f"**The budget reaches no second prize:** it stands against {cost}." * is_lone
    if is_lone and np.union1d(np.flatnonzero(prized), instance.required).size == 1:
        return f"**Only one {terms.node} has a prize,** so there is nothing to join it to."
    if is_lone:
        return f"**Nothing is worth joining:** the search weighs {prize} against {cost}."
    has_all = prized[nodes].sum() == prized.sum() > 2 and not instance.maximise
    if has_all or len(nodes) == instance.node_count > 2:
        return f"**Every prize is worth reaching:** the search weighs {prize} against {cost}."
    return ""
