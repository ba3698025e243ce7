"""Turn confidences into costs and p-values into prizes, and add what the user says of the nodes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NoReturn

import numpy as np

from pcst.formats.hints import USUAL_P_THRESHOLD, Goal, Hints
from pcst.formats.simple_edges import Fail
from pcst.model.arrays import Floats
from pcst.model.errors import InputError, Note, WarningNote
from pcst.model.instance import NO_QUESTION, Instance
from pcst.model.questions import Choice
from pcst.model.terminals import settle_terminals
from pcst.model.words import counted

NO_QUESTION_NOTE = Note(
    f"{NO_QUESTION}; add a node table",
    Choice("name terminals", needs="terminals"),
    Choice("give every node a prize", needs="prize_all"),
)
_STRING_SCALE = 1000
_WITHOUT_COLUMNS = (
    *("cost_from", "prize_from", "p_threshold", "prize_all"),
    *("terminals", "skip_unreachable", "encoding"),
)


def costs_from(values: Floats, how: str, title: str, fail: Fail, notes: list[str]) -> Floats:
    """Costs from strengths. NaN stays, and an edge of no strength at all may cost infinity."""
    if how == "unit":
        return np.ones(len(values))
    if (values < 0).any():
        row = int(np.argmax(values < 0))
        fail(f"the {how} needs values of 0 or more, not {values[row]:g} (in {title})", row)
    shown = "x"
    if how != "inverse" and (values > 1).any():
        known = values[~np.isnan(values)]
        # STRING lists no pair below 150, so smaller whole numbers are on some other scale.
        if (known % 1).any() or not 100 < known.max() <= _STRING_SCALE:
            row = int(np.nanargmax(values))
            fail(
                f"the {how} needs values from 0 to 1, or STRING's 0 to 1000, not "
                f"{values[row]:g} (in {title})",
                row,
                Choice("make the costs 1/x", {"cost_from": "inverse"}),
            )
        values, shown = values / _STRING_SCALE, f"x/{_STRING_SCALE}"
    with np.errstate(divide="ignore", over="ignore"):
        if how == "complement":
            costs, formula = (1 - values).round(15), f"1 - {shown}"
        elif how == "inverse":
            costs, formula = 1 / values, "1/x"
        else:
            costs, formula = np.abs(np.log(values)), f"-ln({shown})"
    notes.append(f"edge costs are {formula} of {title}")
    if endless := int(np.isinf(costs).sum()):
        notes.append(f"left out {counted(endless, 'edge')} whose {title} is 0")
    return costs


def prizes_from(values: Floats, hints: Hints, title: str, fail: Fail, notes: list[str]) -> Floats:
    """Prizes, or MWCS scores, as `hints.prize_from` says. NaN stays."""
    if hints.prize_from == "absolute":
        notes.append(f"prizes are the absolute values of {title}")
        return np.abs(values)
    if (wrong := (values < 0) | (values > 1)).any():
        row = int(np.argmax(wrong))
        fail(f"{values[row]:g} is no p-value, which lies between 0 and 1 (in {title})", row)
    if zeros := int((values == 0).sum()):
        least = values[values > 0].min(initial=1)
        least = least if least < 1e-16 else 1e-16  # so small that it was rounded to 0
        values = np.where(values == 0, least, values)
        notes.append(WarningNote(f"read {counted(zeros, 'p-value')} of 0 as {least:.3g}"))
    if hints.prize_from == "minus-log10":
        notes.append(f"prizes are -log10 of {title}")
    else:
        threshold = hints.p_threshold or USUAL_P_THRESHOLD
        other = Choice("set another threshold", needs="p_threshold")
        notes.append(Note(f"scores are log10({threshold:g}/p) of {title}", other))
    return missing_prize(hints) - np.log10(values)


def missing_prize(hints: Hints) -> float:
    """What a node without a value gets. Without a p-value, it counts as p = 1."""
    scored = hints.prize_from == "p-values"
    return float(np.log10(hints.p_threshold or USUAL_P_THRESHOLD)) if scored else 0.0


def converted(instance: Instance, hints: Hints) -> Instance:
    """The conversions, for a format that has no columns and gives an instance at once."""

    def fail(cause: str, _: int, *choices: Choice) -> NoReturn:
        raise InputError.asking(cause, choices)

    notes = list(instance.notes)
    stated = (name for name, value in vars(hints).items() if value is not None)
    if idle := [name for name in stated if name not in _WITHOUT_COLUMNS]:
        notes.append(
            WarningNote(
                f"this format has no columns to correct, so these did nothing: {', '.join(idle)}"
            )
        )
    if hints.prize_from or hints.prize_all is not None:
        if hints.prize_from:
            prizes = prizes_from(instance.prizes, hints, "the nodes' values", fail, notes)
        else:
            prizes = np.full(instance.node_count, hints.prize_all)
        if instance.maximise and not instance.costs.any() and hints.prize_from != "p-values":
            instance = replace(instance, costs=np.ones(instance.edge_count))
            notes.append("there are no costs, so each edge got the cost 1")
        instance = replace(instance, prizes=prizes, maximise=hints.prize_from == "p-values")
    if hints.cost_from:
        costs = costs_from(instance.costs, hints.cost_from, "the file's cost", fail, notes)
        kept = np.isfinite(costs)
        gains = None if instance.edge_prizes is None else instance.edge_prizes[kept]
        edges = instance.edges[kept]
        instance = replace(instance, edges=edges, costs=costs[kept], edge_prizes=gains)
    return instance if len(notes) == len(instance.notes) else replace(instance, notes=tuple(notes))


def with_node_hints(
    instance: Instance,
    hints: Hints,
    goal: Goal,
    other_names: Mapping[str, int] | None = None,
    absent: Sequence[Hashable] = (),
) -> Instance:
    """The last step of every reading: add the named terminals, and say if nothing is asked.

    `absent` are the terminals of tables that the graph lacks.
    """
    if hints.terminals or goal.root is not None:
        own = {label: node for node, label in enumerate(instance.labels)}
        texts = {**(other_names or {}), **{str(label): node for label, node in own.items()}}
        found = {n: own.get(n, texts.get(str(n))) for n in (*(hints.terminals or ()), goal.root)}
        if goal.root is not None and found[goal.root] is None:
            raise InputError(f"the root {goal.root!r} is not a node of the graph")
        absent = [*absent, *(name for name in hints.terminals or () if found[name] is None)]
        named = [found[name] for name in hints.terminals or () if found[name] is not None]
        root = instance.root if goal.root is None else found[goal.root]
        instance = replace(instance, terminals=[*instance.terminals, *named], root=root)  # type: ignore[arg-type]
    absent = list(dict.fromkeys(absent))
    instance = settle_terminals(instance, absent, hints.skip_unreachable, goal.forest)
    if instance.poses_no_question:
        return replace(instance, notes=(*instance.notes, NO_QUESTION_NOTE))
    return instance
